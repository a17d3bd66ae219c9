/*
 * registry_reads.h
 *		Warning of an expression that reads the registry at run time.
 */
#ifndef JSONSCHEMA_REGISTRY_READS_H
#define JSONSCHEMA_REGISTRY_READS_H

#include "pg/constraint/usage.h"

extern void warn_of_lookup(Lookup lookup, const char *kind, const char *name);

#endif /* JSONSCHEMA_REGISTRY_READS_H */
