/*
 * module.c
 *		What marks the library as PostgreSQL's.
 *
 * There is no _PG_init(): each part sets itself up when it is first used.
 */
#include "postgres.h"

#include "fmgr.h"

PG_MODULE_MAGIC;
