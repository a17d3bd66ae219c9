/*
 * rows.h
 *		Returning a set of rows all at once.
 */
#ifndef JSONSCHEMA_ROWS_H
#define JSONSCHEMA_ROWS_H

#include "funcapi.h"

extern ReturnSetInfo *rows_begin(FunctionCallInfo fcinfo);

#endif /* JSONSCHEMA_ROWS_H */
