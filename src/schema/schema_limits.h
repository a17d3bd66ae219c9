/*
 * schema_limits.h
 *		How large a schema may be, as doc/reference/limits.md states.
 *
 * A release may raise these and never lower them: what was stored must open.
 */
#ifndef JSONSCHEMA_SCHEMA_LIMITS_H
#define JSONSCHEMA_SCHEMA_LIMITS_H

/* All of a schema's documents together, as jsonb and as minified text. */
#define MAX_SCHEMA_BYTES (32 * 1024 * 1024)

/* Text not yet parsed.  The output of any schema, spaces and all, fits. */
#define MAX_SCHEMA_TEXT_BYTES (2 * MAX_SCHEMA_BYTES)

/* Objects and arrays within one another, in one document. */
#define MAX_SCHEMA_DEPTH 2500

/* Subschemas, each counted once for every dynamic scope that reaches it. */
#define MAX_SUBSCHEMAS 500000

/* References and applicators in a row that all apply to the same value. */
#define MAX_REFERENCE_CHAIN 2500

/* Meta-schemas in a row, each the $schema of the one before. */
#define MAX_METASCHEMA_CHAIN 32

/* Memory taken to link one schema, and again to compile it. */
#define MAX_COMPILE_BYTES ((Size) 512 * 1024 * 1024)

extern void schema_check_size(Size bytes, Size limit);
extern void schema_check_text(const char *text, Size length);
extern void schema_check_memory(void);
extern void schema_check_subschemas(int count);

#endif /* JSONSCHEMA_SCHEMA_LIMITS_H */
