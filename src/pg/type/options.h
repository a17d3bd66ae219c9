/*
 * options.h
 *		The arguments that jsonschema_compile() and jsonschema_register() share.
 */
#ifndef JSONSCHEMA_OPTIONS_H
#define JSONSCHEMA_OPTIONS_H

#include "fmgr.h"
#include "schema/bundle.h"

/* In this order, from whichever argument is the schema. */
enum
{
	ARG_SCHEMA,
	ARG_DIALECT,
	ARG_ASSERT_FORMATS,
	ARG_KEYWORDS,
	ARG_RESOURCES,
	NUM_SCHEMA_ARGS
};

/* Those from ARG_DIALECT to ARG_KEYWORDS, which jsonschema_load() has too. */
#define NUM_OPTION_ARGS (ARG_RESOURCES - ARG_DIALECT)

extern SchemaOptions options_from_arguments(const NullableDatum *dialect);
extern SchemaBundle *bundle_from_arguments(const NullableDatum *args,
										   JsonValue *resources);
extern Datum schema_text_to_jsonb(Datum text);

#endif /* JSONSCHEMA_OPTIONS_H */
