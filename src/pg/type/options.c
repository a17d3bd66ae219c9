/*
 * options.c
 *		Reading a schema and its options from SQL arguments.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "json/print.h"
#include "pg/type/check.h"
#include "pg/type/options.h"
#include "utils/array.h"
#include "utils/builtins.h"

static int
read_keyword_sets(ArrayType *names)
{
	ArrayIterator iterator = array_create_iterator(names, 0, NULL);
	int sets = 0;
	Datum name;
	bool is_null;

	while (array_iterate(iterator, &name, &is_null))
	{
		if (is_null)
			ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
							errmsg("keywords cannot contain a null")));
		sets |= keyword_set_by_name(TextDatumGetCString(name));
	}
	array_free_iterator(iterator);
	return sets;
}

static JsonValue
read_resources(NullableDatum argument)
{
	JsonValue resources;

	if (argument.isnull)
		return JSON_ABSENT;
	resources = json_root(DatumGetJsonbP(argument.value));
	if (resources.kind != KIND_OBJECT)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("resources must be an object of URI to document, not %s",
					json_excerpt(resources))));
	return resources;
}

/* From three arguments in a row.  A null one means its default. */
SchemaOptions
options_from_arguments(const NullableDatum *dialect)
{
	const NullableDatum *formats = dialect + (ARG_ASSERT_FORMATS - ARG_DIALECT);
	const NullableDatum *keywords = dialect + (ARG_KEYWORDS - ARG_DIALECT);
	SchemaOptions options = DEFAULT_SCHEMA_OPTIONS;

	if (!dialect->isnull)
		options_set_dialect(&options, TextDatumGetCString(dialect->value));
	if (!formats->isnull)
		options.formats = DatumGetBool(formats->value) ? FORMATS_ASSERTED :
														 FORMATS_NOT_ASSERTED;
	if (!keywords->isnull)
		options.keyword_sets =
			read_keyword_sets(DatumGetArrayTypeP(keywords->value));
	return options;
}

/* The schema is a jsonb that is not null. */
SchemaBundle *
bundle_from_arguments(const NullableDatum *args, JsonValue *resources)
{
	SchemaOptions options = options_from_arguments(&args[ARG_DIALECT]);

	*resources = read_resources(args[ARG_RESOURCES]);
	return bundle_create(json_root(DatumGetJsonbP(args[ARG_SCHEMA].value)),
						 options);
}

/* For a schema given as text or as json. */
Datum
schema_text_to_jsonb(Datum text)
{
	const struct varlena *string = PG_DETOAST_DATUM_PACKED(text);

	return PointerGetDatum(
		parse_schema_text(VARDATA_ANY(string), VARSIZE_ANY_EXHDR(string)));
}
