/*
 * surprises.h
 *		Telling where a load's verdicts do not follow from the files alone.
 */
#ifndef JSONSCHEMA_SURPRISES_H
#define JSONSCHEMA_SURPRISES_H

#include "schema/files/file_set.h"

/* What one load has told of.  Each kind has a limit of its own. */
typedef struct Surprises
{
	SchemaFileSet *files;
	List *missing_files; /* of strings, which tell one message from another */
	List *lenient_files; /* the same */
	bool has_told_of_formats;
} Surprises;

extern void warn_of_other_files(const SchemaFileSet *files);
extern void warn_of_missing_files(Surprises *told, const SchemaGraph *graph);
extern void tell_of_openapi_formats(Surprises *told, const SchemaGraph *graph);
extern void tell_of_leniency(Surprises *told, const SchemaGraph *graph);

#endif /* JSONSCHEMA_SURPRISES_H */
