/*
 * filter.h
 *		The test behind jsonschema_audit_filter().
 */
#ifndef JSONSCHEMA_AUDIT_FILTER_H
#define JSONSCHEMA_AUDIT_FILTER_H

#include "fmgr.h"
#include "run/program.h"

extern const Program *filter_program(FunctionCallInfo fcinfo);

/* False also if the document cannot be read, or validation reaches a limit. */
extern bool is_surely_valid(const Program *program,
							const struct varlena *document, bool is_json);

#endif /* JSONSCHEMA_AUDIT_FILTER_H */
