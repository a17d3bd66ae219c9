/*
 * asyncapi.c
 *		AsyncAPI documents, whose components are named as OpenAPI's are.
 *
 * A schema in one is draft-07, unless a "schemaFormat" says otherwise.  That
 * stands beside "schema" in version 3's multi-format schema, and beside
 * "payload" in version 2's message, which may refer to a component:
 *
 *	Order: {schemaFormat: application/vnd.apache.avro, schema: {...}}
 *	Placed: {schemaFormat: ..., payload: {$ref: "#/components/schemas/Order"}}
 *
 * Release 1.1 took such a document for a plain file, and what it registered
 * beside one must not change.  So AsyncAPI's way of reading files holds only
 * within its components, and any other schema keeps its name, $id and draft.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "schema/files/file_set.h"
#include "utils/builtins.h"

#define COMPONENTS "/components/schemas"

/* A longer chain of references is taken for a circle. */
#define MAX_HOPS 32

typedef struct FilePlace
{
	SchemaFile *file;
	const char *pointer;
	JsonValue value;
} FilePlace;

/* A value that the survey has yet to look into. */
typedef struct Unsurveyed
{
	const char
		*data; /* the value's; with the next, the key of FormatSurvey.seen */
	const char *format; /* that it inherits, or NULL */
	FilePlace place;
} Unsurveyed;

typedef struct FormatSurvey
{
	SchemaFileSet *set;
	bool is_version_2;
	List *pending; /* of Unsurveyed */
	Map *seen;
} FormatSurvey;

static bool
starts_with(const char *text, const char *start)
{
	return pg_strncasecmp(text, start, strlen(start)) == 0;
}

/* The dialect for a "schemaFormat", or NULL for Avro, Protobuf and the like. */
static const char *
dialect_of_format(const char *format)
{
	if (starts_with(format, "application/vnd.oai.openapi"))
		return strstr(format, "=3.1") != NULL ? "openapi-3.1" : "openapi-3.0";
	if (starts_with(format, "application/vnd.aai.asyncapi"))
		return "draft-07";
	if (!starts_with(format, "application/schema+"))
		return NULL;
	for (Draft draft = DRAFT_03; draft <= DRAFT_2020; draft++)
	{
		if (strstr(format, draft_name(draft)) != NULL)
			return draft_name(draft);
	}
	return "draft-07";
}

/* Moves to where the value's $ref leads, if it has one that leads to a file. */
static bool
follow_reference(const SchemaFileSet *set, FilePlace *place)
{
	JsonValue reference = json_field(place->value, "$ref");
	FilePlace target;
	int length;

	if (reference.kind != KIND_STRING)
		return false;
	target.file = file_set_find(
		set, schema_absolute_uri(place->file->uri, json_cstring(reference),
								 &target.pointer));
	target.pointer = schema_decode_escapes(target.pointer);
	length = (int) strlen(target.pointer);
	if (target.file == NULL || !json_pointer_is_valid(target.pointer, length))
		return false;
	target.value =
		json_pointer_find(target.file->value, target.pointer, length);
	if (json_is_present(target.value))
		*place = target;
	return json_is_present(target.value);
}

/* The object's "schemaFormat", which a message may have from a trait. */
static const char *
stated_format(const SchemaFileSet *set, SchemaFile *file, JsonValue object)
{
	JsonValue format = json_field(object, "schemaFormat");
	JsonValue traits = json_field(object, "traits");

	for (int i = 0; traits.kind == KIND_ARRAY && i < json_count(traits); i++)
	{
		FilePlace trait = {.file = file, .value = json_child(traits, i)};

		CHECK_FOR_INTERRUPTS();
		follow_reference(set, &trait);
		if (!json_is_present(format))
			format = json_field(trait.value, "schemaFormat");
	}
	return format.kind == KIND_STRING ? json_cstring(format) : NULL;
}

static void
survey_later(FormatSurvey *survey, FilePlace place, const char *format)
{
	Unsurveyed *next = palloc(sizeof(Unsurveyed));

	*next = (Unsurveyed){place.value.data, format, place};
	if (map_get(survey->seen, next, offsetof(Unsurveyed, place)) != NULL)
		return;
	map_put(survey->seen, next, offsetof(Unsurveyed, place), next);
	survey->pending = lappend(survey->pending, next);
}

/* Notes the format of a value and of all within it.  The first one counts. */
static void
survey_value(FormatSurvey *survey, SchemaFile *file, JsonValue value,
			 const char *format)
{
	Map *formats = survey->set->formats;
	FilePlace target = {.file = file, .value = value};
	const char *stated;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (format != NULL)
	{
		if (map_get(formats, &value.data, sizeof(value.data)) != NULL)
			return;
		map_put(formats,
				memcpy(palloc(sizeof(char *)), &value.data, sizeof(char *)),
				sizeof(char *), unconstify(char *, format));
	}

	/* In version 3, a component can state its own dialect. */
	if (follow_reference(survey->set, &target))
	{
		target.file->is_asyncapi_piece = true;
		survey_later(survey, target,
					 format != NULL && (survey->is_version_2 ||
										dialect_of_format(format) == NULL) ?
						 format :
						 NULL);
	}

	stated = stated_format(survey->set, file, value);
	for (int i = 0; json_is_container(value) && i < json_count(value); i++)
	{
		bool is_stated =
			stated != NULL && (json_is_string(json_key(value, i), "payload") ||
							   json_is_string(json_key(value, i), "schema"));

		if (json_is_container(json_child(value, i)))
			survey_value(survey, file, json_child(value, i),
						 is_stated ? stated : format);
	}
}

/* Marks the AsyncAPI documents and their pieces, and fills in set->formats. */
void
asyncapi_survey(SchemaFileSet *set)
{
	FormatSurvey survey = {.set = set, .seen = map_create()};
	ListCell *cell;

	foreach(cell, set->files)
	{
		SchemaFile *file = lfirst(cell);
		const char *version = stated_version(file->value, "asyncapi");

		file->is_asyncapi = version != NULL && file->components == NULL &&
							!is_plainly_schema(file->value, &set->options);
		if (!file->is_asyncapi)
			continue;
		survey.is_version_2 = version[0] <= '2';
		survey.pending = NIL;
		survey_later(&survey, (FilePlace){file, "", file->value}, NULL);
		for (int i = 0; i < list_length(survey.pending); i++)
		{
			const Unsurveyed *next = list_nth(survey.pending, i);

			survey_value(&survey, next->place.file, next->place.value,
						 next->format);
		}
	}
}

static const char *
noted_format(const SchemaFileSet *set, JsonValue value)
{
	return json_is_container(value) ?
			   map_get(set->formats, &value.data, sizeof(value.data)) :
			   NULL;
}

/*
 * Moves from a multi-format schema to the schema in it.  Returns the format of
 * what is at the place if that is no JSON Schema, and otherwise NULL.
 */
static const char *
unwrap(const SchemaFileSet *set, FilePlace *place)
{
	JsonValue inner = json_field(place->value, "schema");
	const char *format = NULL;

	if (json_is_present(inner) &&
		!is_plainly_schema(place->value, &set->options))
	{
		format = stated_format(set, place->file, place->value);
		place->pointer = psprintf("%s/schema", place->pointer);
		place->value = inner;
	}
	if (format == NULL)
		format = noted_format(set, place->value);
	if (format == NULL &&
		json_is_string(json_field(place->value, "type"), "record"))
		format = "application/vnd.apache.avro";
	return format != NULL && dialect_of_format(format) == NULL ? format : NULL;
}

static FilePlace
step_to(FilePlace place, const char *token, int length)
{
	StringInfoData pointer;

	initStringInfo(&pointer);
	appendStringInfoString(&pointer, place.pointer);
	json_pointer_append(&pointer, token, length);
	place.pointer = pstrdup(pointer.data);
	place.value = json_pointer_step(place.value, token, length);
	pfree(pointer.data);
	return place;
}

static void
name_component(SchemaFileSet *set, FilePlace place, const char *name)
{
	const NamedSchema *other = map_get_string(
		set->schemas_by_name, psprintf("%s%s", set->prefix, name));
	const char *foreign = unwrap(set, &place);
	FilePlace target = place;

	for (int hops = 0;
		 foreign == NULL && hops < MAX_HOPS && follow_reference(set, &target);
		 hops++)
		foreign = unwrap(set, &target);

	if (foreign == NULL && other == NULL)
		file_set_name(set, place.file, place.pointer, name);
	else
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg(
				 "schema \"%s\" of AsyncAPI document \"%s\" is not registered",
				 name, place.file->path),
			 foreign != NULL ?
				 errdetail("Its format, %s, is not JSON Schema.", foreign) :
				 errdetail("The name belongs to %s.",
						   describe_place(other->file, other->pointer)),
			 foreign != NULL ?
				 0 :
				 errhint(
					 "Load the two files apart, each with its own prefix.")));
}

/* Call this once all other schemas have their names. */
void
asyncapi_name_components(SchemaFileSet *set, SchemaFile *file)
{
	FilePlace all = {
		file, COMPONENTS,
		json_pointer_find(file->value, COMPONENTS, (int) strlen(COMPONENTS))};

	if (all.value.kind != KIND_OBJECT || json_count(all.value) == 0 ||
		json_field(all.value, "$ref").kind == KIND_STRING)
	{
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg("AsyncAPI document \"%s\" has no schemas at %s", file->path,
					COMPONENTS),
			 errhint(
				 "Name each payload there, and have its message refer to it.")));
		return;
	}
	for (int i = 0; i < json_count(all.value); i++)
	{
		JsonValue name = json_key(all.value, i);

		CHECK_FOR_INTERRUPTS();
		name_component(set, step_to(all, name.data, (int) name.size),
					   json_cstring(name));
	}
}

/* Adjusts the options for a schema that is in, or is read for, AsyncAPI. */
void
asyncapi_choose_dialect(const SchemaFileSet *set, const SchemaFile *file,
						const char *pointer, SchemaOptions *options)
{
	const char *format = noted_format(
		set, json_pointer_find(file->value, pointer, (int) strlen(pointer)));

	if (format != NULL && dialect_of_format(format) != NULL)
		options_set_dialect(options, dialect_of_format(format));
	else if (file->is_asyncapi || options->draft == DRAFT_UNSTATED)
		options_set_dialect(options, "draft-07");
}

static bool
refers_to_components(JsonValue schema)
{
	JsonValue reference = json_field(schema, "$ref");
	ListCell *cell;

	check_stack_depth();
	if (reference.kind == KIND_STRING &&
		starts_with(json_cstring(reference), "#/components/"))
		return true;
	foreach(cell, likely_subschemas(schema))
	{
		if (refers_to_components(*(JsonValue *) lfirst(cell)))
			return true;
	}
	return false;
}

/*
 * To AsyncAPI's tools an $id is only a name, and "#/components/..." within it
 * still means the document's.  Such an $id is left out, as it would be a base.
 */
JsonValue
asyncapi_drop_naming_id(JsonValue schema)
{
	if (json_field(schema, "$id").kind != KIND_STRING ||
		!refers_to_components(schema))
		return schema;
	return json_root(DatumGetPointer(
		DirectFunctionCall2(jsonb_delete, PointerGetDatum(json_copy(schema)),
							CStringGetTextDatum("$id"))));
}

static FileAnswer
answer_with_place(SchemaFileSet *set, FilePlace place, const char *alias,
				  const SchemaOptions *options)
{
	const char *foreign = unwrap(set, &place);

	if (foreign != NULL)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("reference leads to %s, which is not a JSON Schema",
						describe_place(place.file, place.pointer)),
				 errdetail("Its format is %s.", foreign)));
	return (FileAnswer){
		file_set_document(set, place.file, place.pointer, options), alias};
}

/*
 * The part of a file that a pointer leads to, or into.  As in AsyncAPI's tools,
 * the pointer may pass through a $ref: "#/channels/a/messages/b/payload" is the
 * payload of whichever message "b" refers to.
 */
FileAnswer
asyncapi_answer(SchemaFileSet *set, SchemaFile *file, const char *uri,
				const char *pointer, const SchemaOptions *options)
{
	JsonPointerReader reader =
		json_pointer_reader(pointer, (int) strlen(pointer));
	FilePlace place = {file, "", file->value};
	int hops = 0;

	while (json_pointer_read(&reader))
	{
		CHECK_FOR_INTERRUPTS();
		while (!json_is_present(
			json_pointer_step(place.value, reader.token, reader.length)))
		{
			if (++hops > MAX_HOPS || !follow_reference(set, &place))
				return (FileAnswer){NULL, NULL};
		}
		place = step_to(place, reader.token, reader.length);
		if (hops == 0 &&
			(json_field(place.value, "$id").kind == KIND_STRING ||
			 map_get_string(set->schemas_by_place,
							psprintf("%s#%s", file->base, place.pointer))))
			return answer_with_place(
				set, place, psprintf("%s#%s", uri, place.pointer), options);
	}
	return answer_with_place(
		set, place, pointer[0] != '\0' ? psprintf("%s#%s", uri, pointer) : uri,
		options);
}
