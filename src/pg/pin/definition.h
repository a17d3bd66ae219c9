/*
 * definition.h
 *		Pins as the catalogs have them.
 */
#ifndef JSONSCHEMA_DEFINITION_H
#define JSONSCHEMA_DEFINITION_H

#include "nodes/pg_list.h"
#include "pg/type/stored.h"

#define PIN_LANGUAGE "jsonschema"

/* The functions of that language, which their arguments tell apart. */
typedef enum PinKind
{
	PIN_NONE,	  /* any other function, or one that is gone */
	PIN_PLAIN,	  /* f() holds one schema */
	PIN_ACCESSOR, /* f(tag) names maps: see accessor.c */
	PIN_MAP		  /* f(tag, tags) holds a schema for each tag */
} PinKind;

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

extern PinKind pin_kind(Oid function);

/* NULL if the function is gone. */
extern char *function_body(Oid function);

/* NULL if the function is gone, or is no pin or map.  Raises no error. */
extern SchemaChoice *read_pin(Oid function);

/* Between a schema and a line of a pin.  Neither reads the registry. */
extern char *write_schema_line(const Jsonschema *value);
extern Jsonschema *read_schema_line(const char *line);

/* "name@version", or NULL if the schema has no name. */
extern char *schema_line_label(const char *line);

/* What depends on a function: of one catalog, or of any if InvalidOid. */
extern List *find_dependents(Oid function, Oid catalog);

/* The functions that an object depends on. */
extern List *find_required_functions(Oid catalog, Oid object);

/* All the pins, maps and accessors in the database. */
extern List *find_language_functions(void);

/* The functions that have the name, whatever their arguments, oldest first. */
extern List *find_namesakes(Oid namespace, const char *name);

#endif /* JSONSCHEMA_DEFINITION_H */
