/*
 * definition.h
 *		Pins as the catalogs have them.
 */
#ifndef JSONSCHEMA_DEFINITION_H
#define JSONSCHEMA_DEFINITION_H

#include "nodes/pg_list.h"
#include "pg/type/stored.h"
#include "utils/snapshot.h"

#define PIN_LANGUAGE "jsonschema"

/* One schema, or several of which a tag picks one. */
typedef struct SchemaChoice
{
	bool is_tagged;
	Oid enum_type; /* of which the tags are labels, or InvalidOid */
	List *tags;	   /* of strings */
	List *schemas; /* as the type writes them: one for each tag, and one more */
} SchemaChoice;

/* False in a database that is still at 1.0. */
extern bool has_pins(void);

/* NULL if the function is gone, or is no pin.  Raises no error. */
extern SchemaChoice *read_pin(Oid function);

/* Between a schema and a line of a pin.  Neither reads the registry. */
extern char *write_schema_line(const Jsonschema *value);
extern Jsonschema *read_schema_line(const char *line);

/* "name@version", or NULL if the schema has no name. */
extern char *schema_line_label(const char *line);

/*
 * The objects that depend on a function: of one catalog, or of any if that is
 * InvalidOid.  With no snapshot, as things are now.
 */
extern List *find_dependents(Oid function, Oid catalog, Snapshot snapshot);

#endif /* JSONSCHEMA_DEFINITION_H */
