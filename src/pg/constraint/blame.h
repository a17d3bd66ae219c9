/*
 * blame.h
 *		Which constraint has refused a row.
 */
#ifndef JSONSCHEMA_BLAME_H
#define JSONSCHEMA_BLAME_H

#include "fmgr.h"

typedef struct Blame
{
	const char *constraint; /* NULL if the call gives no name */
	const char *tag_column; /* NULL if there is none, or it is not known */
} Blame;

/* For a call with a guard's arguments.  This reads the catalogs. */
extern Blame blame_constraint(FunctionCallInfo fcinfo);

#endif /* JSONSCHEMA_BLAME_H */
