/*
 * entry.h
 *		A cause as an object of jsonb_schema_report().
 */
#ifndef JSONSCHEMA_ENTRY_H
#define JSONSCHEMA_ENTRY_H

#include "report/cause.h"

/*
 * JSON text.  "program" is one for reports, and does not accept the instance.
 */
extern char *write_report(const Program *program, JsonValue instance,
						  int64 max_entries);

/* Equal for causes that find the same fault in the same value. */
extern uint64 cause_fingerprint(const Cause *cause, int max_listed);

#endif /* JSONSCHEMA_ENTRY_H */
