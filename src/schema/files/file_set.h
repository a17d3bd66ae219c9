/*
 * file_set.h
 *		Files that are loaded together, and the schemas that they name.
 */
#ifndef JSONSCHEMA_FILE_SET_H
#define JSONSCHEMA_FILE_SET_H

#include "json/map.h"
#include "schema/link.h"

/* How the OpenAPI documents among the files refer to another file. */
#define USED_AS_SCHEMA 0x1	 /* to all of it */
#define USED_FOR_SCHEMAS 0x2 /* to a schema in it */
#define USED_OTHERWISE 0x4	 /* to a path, a parameter, an example... */

typedef struct SchemaFile
{
	const char *path; /* as it was given */
	const char *uri;  /* made of the prefix and the path */
	const char *base; /* the same, unless OpenAPI's $self gives another */
	const char *id;	  /* its root's $id, with no base; or NULL */
	JsonValue value;
	SchemaOptions options; /* for the schemas in it */
	int uses;			   /* USED_AS_SCHEMA and so on */

	/* These are for an OpenAPI document. */
	const char *components; /* a pointer to its named schemas; else NULL */
	JsonValue metaschema;	/* a jsonSchemaDialect that is no draft */

	bool is_asyncapi;		/* is it an AsyncAPI document? */
	bool is_asyncapi_piece; /* does one refer to it, or into it? */
} SchemaFile;

/* A file, or a component of an OpenAPI or AsyncAPI document. */
typedef struct NamedSchema
{
	const char *name;
	SchemaFile *file;
	const char *pointer; /* "" for the whole file */
	const char *id;		 /* the URI that its $id gives it alone, or NULL */
	int version;		 /* for the caller to set; 0 if it is left out */
} NamedSchema;

struct SchemaFileSet
{
	MemoryContext context; /* of all this */
	const char *prefix;	   /* of the names */
	const char *folder;	   /* the prefix as it begins the URIs */
	SchemaOptions options; /* as they were given */
	List *files;		   /* of SchemaFile */
	List *schemas;		   /* of NamedSchema, in the order of their names */
	Map *files_by_uri;	   /* which is decoded */
	Map *schemas_by_name;
	Map *schemas_by_place; /* a document's URI to the NamedSchema that it is */
	Map *claims;		   /* see claims.c */
	Map *files_by_id;	   /* a root's $id, with no base, to a List of files */
	Map *documents_by_key; /* see file_set_document() */
	List *documents;	   /* the same */
	Map *met;			   /* see file_set_met_before() */
	Map *formats; /* a value's address to its "schemaFormat" in AsyncAPI */
	bool links_asyncapi; /* is the latest bundle a component of AsyncAPI? */
};

/* Where in the files a reference leads. */
typedef struct FileAnswer
{
	SchemaDocument *document; /* NULL if it leads to none */
	const char *alias;		  /* that must lead to it as well, or NULL */
} FileAnswer;

/* file_set.c */
extern SchemaFileSet *file_set_create(JsonValue files, const char *prefix,
									  SchemaOptions options);
extern SchemaFile *file_set_find(const SchemaFileSet *set, const char *uri);
extern void file_set_name(SchemaFileSet *set, SchemaFile *file,
						  const char *pointer, const char *name);
extern SchemaDocument *file_set_document(SchemaFileSet *set,
										 const SchemaFile *file,
										 const char *pointer,
										 const SchemaOptions *options);
extern SchemaBundle *file_set_bundle(SchemaFileSet *set,
									 const NamedSchema *schema);
extern bool file_set_met_before(SchemaFileSet *set, const SchemaNode *node);
extern void file_set_leave_out(SchemaFileSet *set, NamedSchema *schema);
extern void file_set_label_documents(SchemaFileSet *set);
extern char *describe_place(const SchemaFile *file, const char *pointer);

/* answer.c */
extern bool is_relative_path(const char *written);
extern bool has_file_ending(const char *written);
extern FileAnswer file_set_answer(SchemaFileSet *set, const char *uri,
								  const char *written,
								  const SchemaDocument *referrer);
extern List *file_set_spelt_as(const SchemaFileSet *set, const char *written,
							   const SchemaDocument *referrer);
extern FileAnswer file_set_answer_by_spelling(SchemaFileSet *set,
											  const char *uri,
											  const char *written,
											  const SchemaDocument *referrer);
extern SchemaBundle *file_set_ask_registry(const SchemaFileSet *set,
										   RegistryLookup registry,
										   const char *uri, const char *written,
										   const SchemaDocument *referrer);

/* claims.c */
extern void claims_collect(SchemaFileSet *set);
extern FileAnswer claims_answer(SchemaFileSet *set, const char *uri,
								const SchemaOptions *options);
extern List *likely_subschemas(JsonValue schema);

/* looks.c */
extern bool is_plainly_schema(JsonValue value, const SchemaOptions *options);
extern bool is_plainly_not_schema(JsonValue value,
								  const SchemaOptions *options);
extern bool only_holds_schemas(JsonValue value, const SchemaOptions *options);

/* asyncapi.c */
extern void asyncapi_survey(SchemaFileSet *set);
extern void asyncapi_name_components(SchemaFileSet *set, SchemaFile *file);
extern void asyncapi_choose_dialect(const SchemaFileSet *set,
									const SchemaFile *file, const char *pointer,
									SchemaOptions *options);
extern JsonValue asyncapi_drop_naming_id(JsonValue schema);
extern FileAnswer asyncapi_answer(SchemaFileSet *set, SchemaFile *file,
								  const char *uri, const char *pointer,
								  const SchemaOptions *options);

/* openapi.c */
extern const char *stated_version(JsonValue document, const char *member);
extern void openapi_recognize(SchemaFile *file);
extern void openapi_survey(SchemaFileSet *set);
extern void openapi_name_components(SchemaFileSet *set, SchemaFile *file);
extern bool openapi_rules_out(const SchemaFile *file);

#endif /* JSONSCHEMA_FILE_SET_H */
