/*
 * openapi.c
 *		OpenAPI documents, and the files that they are spread over.
 *
 * Those files do not say what they are.  So we follow a document's references
 * to learn which hold schemas, in its dialect, and which hold paths, parameters
 * or examples, and are not to be registered.
 */
#include "postgres.h"

#include "json/print.h"
#include "miscadmin.h"
#include "schema/files/file_set.h"
#include "schema/shape.h"

static const struct
{
	const char *member;
	const char *version; /* without the number of its patch */
	const char *dialect;
	const char *components;
} openapi_versions[] = {
	{"swagger", "2.0", "openapi-2.0", "/definitions"},
	{"openapi", "3.0", "openapi-3.0", "/components/schemas"},
	{"openapi", "3.1", "openapi-3.1", "/components/schemas"},
	{"openapi", "3.2", "openapi-3.1", "/components/schemas"},
};

/* A value that a reference has led to. */
typedef struct Reached
{
	const char *data; /* the value's; with the next, the key of Survey.seen */
	uintptr_t is_schema;
	JsonValue value;
	const SchemaFile *file;
} Reached;

typedef struct Survey
{
	SchemaFileSet *set;
	const SchemaFile *api;
	List *reached; /* of Reached; also the work list */
	Map *seen;
} Survey;

/* The version that a member states, or NULL.  YAML may make it a number. */
const char *
stated_version(JsonValue document, const char *member)
{
	JsonValue version = json_field(document, member);

	if (version.kind == KIND_NUMBER)
		return json_excerpt(version);
	if (version.kind == KIND_STRING && version.size > 0 &&
		version.data[0] >= '0' && version.data[0] <= '9')
		return json_cstring(version);
	return NULL;
}

static bool
is_release_of(const char *stated, const char *version)
{
	Size length = strlen(version);

	return stated != NULL && strncmp(stated, version, length) == 0 &&
		   (stated[length] == '\0' || stated[length] == '.');
}

/* $self and jsonSchemaDialect, which came with 3.2 and 3.1. */
static void
read_document_settings(SchemaFile *file)
{
	JsonValue self = json_field(file->value, "$self");
	JsonValue declared = json_field(file->value, "jsonSchemaDialect");
	const char *uri;
	Draft draft;

	if (self.kind == KIND_STRING)
		file->base = schema_absolute_uri(file->uri, json_cstring(self), NULL);
	if (declared.kind != KIND_STRING)
		return;

	uri = schema_absolute_uri("", json_cstring(declared), NULL);
	if (!draft_by_uri(uri, DRAFT_2020, &draft) &&
		!draft_by_extension_uri(uri, &draft))
		file->metaschema = declared;
	else if (draft < DRAFT_2020)
		options_set_dialect(&file->options, draft_name(draft));
}

/* If the file is an OpenAPI document, sets what its version decides. */
void
openapi_recognize(SchemaFile *file)
{
	const char *unknown = NULL;

	for (Size i = 0; i < lengthof(openapi_versions); i++)
	{
		const char *stated =
			stated_version(file->value, openapi_versions[i].member);

		if (is_release_of(stated, openapi_versions[i].version))
		{
			file->components = openapi_versions[i].components;
			options_set_dialect(&file->options, openapi_versions[i].dialect);
			if (file->options.openapi == VOCAB_OPENAPI_3_1)
				read_document_settings(file);
			return;
		}
		if (stated != NULL)
			unknown = stated;
	}
	if (unknown != NULL)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("file \"%s\" has the unknown OpenAPI version \"%s\"",
						file->path, unknown),
				 errhint("The versions are 2.0, 3.0, 3.1 and 3.2.")));
}

void
openapi_name_components(SchemaFileSet *set, SchemaFile *file)
{
	JsonValue components = json_pointer_find(file->value, file->components,
											 (int) strlen(file->components));

	if (components.kind != KIND_OBJECT || json_count(components) == 0)
	{
		ereport(WARNING, (errcode(ERRCODE_WARNING),
						  errmsg("OpenAPI document \"%s\" has no schemas at %s",
								 file->path, file->components)));
		return;
	}
	if (json_field(components, "$ref").kind == KIND_STRING)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg(
				 "OpenAPI document \"%s\" has a \"$ref\" in place of its schemas at %s",
				 file->path, file->components),
			 errhint(
				 "OpenAPI allows none there. Name each schema, as in \"Order\": {\"$ref\": \"schemas/Order.yaml\"}.")));
	for (int i = 0; i < json_count(components); i++)
	{
		JsonValue name = json_key(components, i);
		StringInfoData pointer;

		CHECK_FOR_INTERRUPTS();
		initStringInfo(&pointer);
		appendStringInfoString(&pointer, file->components);
		json_pointer_append(&pointer, name.data, (int) name.size);
		file_set_name(set, file, pstrdup(pointer.data), json_cstring(name));
		pfree(pointer.data);
	}
}

static void
note_use(Survey *survey, const SchemaFile *from, JsonValue reference,
		 bool is_schema)
{
	const char *pointer;
	SchemaFile *file = file_set_find(
		survey->set,
		schema_absolute_uri(from->base, json_cstring(reference), &pointer));
	Reached *target;

	if (file == NULL)
		file = file_set_find(
			survey->set,
			schema_absolute_uri(from->uri, json_cstring(reference), NULL));
	if (file == NULL || file->components != NULL)
		return;

	if (is_schema && (file->uses & ~USED_OTHERWISE) == 0)
		file->options = survey->api->options;
	file->uses |= !is_schema		? USED_OTHERWISE :
				  pointer[0] == '/' ? USED_FOR_SCHEMAS :
									  USED_AS_SCHEMA;

	pointer = schema_decode_escapes(pointer);
	target = palloc(sizeof(Reached));
	*target =
		(Reached){.is_schema = is_schema, .value = file->value, .file = file};
	if (json_pointer_is_valid(pointer, (int) strlen(pointer)))
		target->value =
			json_pointer_find(file->value, pointer, (int) strlen(pointer));
	target->data = target->value.data;
	if (map_get(survey->seen, target, offsetof(Reached, value)) != NULL)
		return;
	map_put(survey->seen, target, offsetof(Reached, value), target);
	survey->reached = lappend(survey->reached, target);
}

static void survey_outside_schemas(Survey *survey, const SchemaFile *file,
								   JsonValue value);

static void
survey_schema(Survey *survey, const SchemaFile *file, JsonValue schema)
{
	List *subschemas = likely_subschemas(schema);
	JsonValue reference = json_field(schema, "$ref");
	ListCell *cell;

	check_stack_depth();
	if (reference.kind == KIND_STRING)
		note_use(survey, file, reference, true);
	survey_outside_schemas(survey, file, json_field(schema, "example"));
	foreach(cell, subschemas)
		survey_schema(survey, file, *(JsonValue *) lfirst(cell));
	list_free_deep(subschemas);
}

static void
survey_outside_schemas(Survey *survey, const SchemaFile *file, JsonValue value)
{
	check_stack_depth();
	for (int i = 0; json_is_container(value) && i < json_count(value); i++)
	{
		JsonValue key =
			value.kind == KIND_OBJECT ? json_key(value, i) : JSON_ABSENT;
		JsonValue child = json_child(value, i);

		CHECK_FOR_INTERRUPTS();
		if (child.kind == KIND_STRING && (json_is_string(key, "$ref") ||
										  json_is_string(key, "externalValue")))
			note_use(survey, file, child, false);
		else if (json_is_string(key, "schema") ||
				 json_is_string(key, "itemSchema"))
			survey_schema(survey, file, child);
		else if (child.kind == KIND_OBJECT &&
				 (json_is_string(key, "schemas") ||
				  json_is_string(key, "definitions")))
		{
			for (int j = 0; j < json_count(child); j++)
				survey_schema(survey, file, json_child(child, j));
		}
		else
			survey_outside_schemas(survey, file, child);
	}
}

/*
 * Sets each file's "uses".  The first document to find a schema sets its
 * dialect.
 */
void
openapi_survey(SchemaFileSet *set)
{
	Survey survey = {.set = set, .seen = map_create()};
	ListCell *cell;

	foreach(cell, set->files)
	{
		survey.api = lfirst(cell);
		survey.reached = NIL;
		if (survey.api->components != NULL)
			survey_outside_schemas(&survey, survey.api, survey.api->value);
		for (int i = 0; i < list_length(survey.reached); i++)
		{
			const Reached *next = list_nth(survey.reached, i);

			if (next->is_schema)
				survey_schema(&survey, next->file, next->value);
			else
				survey_outside_schemas(&survey, next->file, next->value);
		}
	}
}

/*
 * Is the file a piece of an OpenAPI document that is no schema?  One that holds
 * schemas by name passes for one, unless a name is such as "title".
 */
bool
openapi_rules_out(const SchemaFile *file)
{
	Dialect dialect = dialect_of_options(&file->options);

	if (file->uses == 0 || (file->uses & USED_AS_SCHEMA) != 0)
		return false;
	if (file->uses == USED_OTHERWISE || file->value.kind != KIND_OBJECT)
		return true;

	for (int i = 0; i < json_count(file->value); i++)
	{
		KeywordId id = keyword_first_row(json_key(file->value, i));

		CHECK_FOR_INTERRUPTS();
		if (json_child(file->value, i).kind == KIND_OBJECT &&
			id != KW_UNKNOWN && keyword_is_active(id, &dialect) &&
			!shape_fits(id, json_child(file->value, i)))
			return true;
	}
	return false;
}
