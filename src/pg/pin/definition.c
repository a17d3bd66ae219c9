/*
 * definition.c
 *		What a pin is, and reading one.
 *
 * A pin is a function in the extension's own language, whose body is a schema
 * as the type writes it.  Any role can make one, pg_dump restores it before any
 * table, and it can be read without being run:
 *
 *		CREATE FUNCTION "order@3"() RETURNS jsonschema
 *			LANGUAGE jsonschema AS 'order@3 {...}'
 *
 * A map is a pin with a line for each tag, and a last one for all other tags:
 *
 *		CREATE FUNCTION f(tag text, tags text[] DEFAULT '{click,view}') ...
 *
 * The tags are a default because that is kept as a typed value.  An array of an
 * enum therefore follows ALTER TYPE ... RENAME VALUE, just as the rows do.
 *
 * Dumps hold both forms, so every later release must read them.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/indexing.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/proclang.h"
#include "json/scratch.h"
#include "nodes/primnodes.h"
#include "pg/common/catalog.h"
#include "pg/common/extension.h"
#include "pg/pin/definition.h"
#include "pg/registry/name.h"
#include "pg/type/check.h"
#include "pg/type/input.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

bool
has_pins(void)
{
	return OidIsValid(get_language_oid(PIN_LANGUAGE, true));
}

/* The value of a text column of pg_proc, which must not be null. */
static char *
function_text(HeapTuple tuple, AttrNumber column)
{
	bool is_null;

	return TextDatumGetCString(
		SysCacheGetAttr(PROCOID, tuple, column, &is_null));
}

/* The lines point into the text. */
static List *
split_lines(char *text)
{
	List *lines = NIL;
	char *rest;

	for (char *line = strtok_r(text, "\r\n", &rest); line != NULL;
		 line = strtok_r(NULL, "\r\n", &rest))
		lines = lappend(lines, line);
	return lines;
}

/*
 * False unless the value is a constant array of text or of an enum, with no
 * null.
 */
static bool
read_tags(SchemaChoice *choice, const Const *value)
{
	ArrayType *array;
	ArrayIterator tags;
	Datum tag;
	bool is_null;

	if (!IsA(value, Const) || value->constisnull ||
		!type_is_array(value->consttype))
		return false;
	array = DatumGetArrayTypeP(value->constvalue);
	if (type_is_enum(ARR_ELEMTYPE(array)))
		choice->enum_type = ARR_ELEMTYPE(array);
	else if (ARR_ELEMTYPE(array) != TEXTOID)
		return false;

	tags = array_create_iterator(array, 0, NULL);
	while (array_iterate(tags, &tag, &is_null))
	{
		if (is_null)
			return false;
		choice->tags =
			lappend(choice->tags,
					OidIsValid(choice->enum_type) ?
						DatumGetCString(DirectFunctionCall1(enum_out, tag)) :
						TextDatumGetCString(tag));
	}
	return true;
}

static PinKind
kind_of_row(HeapTuple tuple)
{
	Form_pg_proc row = (Form_pg_proc) GETSTRUCT(tuple);

	if (row->prolang != get_language_oid(PIN_LANGUAGE, true) ||
		row->prokind != PROKIND_FUNCTION || row->proretset ||
		row->prorettype != extension_type())
		return PIN_NONE;
	if (row->pronargs == 0)
		return PIN_PLAIN;
	if (row->pronargs > 2 || row->proargtypes.values[0] != TEXTOID ||
		row->pronargdefaults != row->pronargs - 1)
		return PIN_NONE;
	return row->pronargs == 1 ? PIN_ACCESSOR : PIN_MAP;
}

PinKind
pin_kind(Oid function)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	PinKind kind;

	if (!HeapTupleIsValid(tuple))
		return PIN_NONE;
	kind = kind_of_row(tuple);
	ReleaseSysCache(tuple);
	return kind;
}

char *
function_body(Oid function)
{
	HeapTuple tuple = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(function));

	return HeapTupleIsValid(tuple) ? function_text(tuple, Anum_pg_proc_prosrc) :
									 NULL;
}

SchemaChoice *
read_pin(Oid function)
{
	HeapTuple tuple = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(function));
	PinKind kind = HeapTupleIsValid(tuple) ? kind_of_row(tuple) : PIN_NONE;
	SchemaChoice *choice;

	if (kind != PIN_PLAIN && kind != PIN_MAP)
		return NULL;
	choice = palloc0(sizeof(SchemaChoice));
	choice->is_tagged = kind == PIN_MAP;
	choice->schemas = split_lines(function_text(tuple, Anum_pg_proc_prosrc));
	if (choice->is_tagged &&
		!read_tags(choice, linitial(stringToNode(function_text(
							   tuple, Anum_pg_proc_proargdefaults)))))
		return NULL;
	return list_length(choice->schemas) == list_length(choice->tags) + 1 ?
			   choice :
			   NULL;
}

/* Neither a name nor JSON on one line holds a line break. */
char *
write_schema_line(const Jsonschema *value)
{
	Oid output;
	bool is_varlena;

	getTypeOutputInfo(extension_type(), &output, &is_varlena);
	return OidOutputFunctionCall(output, PointerGetDatum(value));
}

char *
schema_line_label(const char *line)
{
	const char *end = strstr(line, " {");
	char *label = end != NULL ? pnstrdup(line, end - line) : NULL;
	int version;

	if (label == NULL || name_split(label, &version) == NULL ||
		version == NEWEST_VERSION)
		return NULL;
	return label;
}

Jsonschema *
read_schema_line(const char *line)
{
	MemoryContext caller = scratch_begin();
	SchemaBundle *bundle = bundle_from_output(line);

	check_schema(bundle, &(LinkOptions){0});
	return scratch_end_keeping(caller, stored_pack(bundle));
}

static List *
scan_dependents(Oid own_catalog, Oid object, Oid catalog)
{
	ScanKeyData keys[] = {oid_key(Anum_pg_depend_refclassid, own_catalog),
						  oid_key(Anum_pg_depend_refobjid, object)};
	CatalogScan scan = catalog_begin(DependRelationId, DependReferenceIndexId,
									 NULL, lengthof(keys), keys);
	List *objects = NIL;
	HeapTuple tuple;

	while (HeapTupleIsValid(tuple = catalog_next(&scan)))
	{
		Form_pg_depend row = (Form_pg_depend) GETSTRUCT(tuple);

		if (!OidIsValid(catalog) || row->classid == catalog)
			objects = lappend_oid(objects, row->objid);
	}
	catalog_end(&scan);
	return objects;
}

List *
find_dependents(Oid function, Oid catalog)
{
	return scan_dependents(ProcedureRelationId, function, catalog);
}

List *
find_language_functions(void)
{
	return scan_dependents(LanguageRelationId,
						   get_language_oid(PIN_LANGUAGE, true),
						   ProcedureRelationId);
}

List *
find_required_functions(Oid catalog, Oid object)
{
	ScanKeyData keys[] = {oid_key(Anum_pg_depend_classid, catalog),
						  oid_key(Anum_pg_depend_objid, object)};
	CatalogScan scan = catalog_begin(DependRelationId, DependDependerIndexId,
									 NULL, lengthof(keys), keys);
	List *functions = NIL;
	HeapTuple tuple;

	while (HeapTupleIsValid(tuple = catalog_next(&scan)))
	{
		Form_pg_depend row = (Form_pg_depend) GETSTRUCT(tuple);

		if (row->refclassid == ProcedureRelationId)
			functions = lappend_oid(functions, row->refobjid);
	}
	catalog_end(&scan);
	return functions;
}

List *
find_namesakes(Oid namespace, const char *name)
{
	CatCList *candidates =
		SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));
	List *functions = NIL;

	for (int i = 0; i < candidates->n_members; i++)
	{
		Form_pg_proc row =
			(Form_pg_proc) GETSTRUCT(&candidates->members[i]->tuple);

		if (row->pronamespace == namespace)
			functions = lappend_oid(functions, row->oid);
	}
	ReleaseSysCacheList(candidates);
	list_sort(functions, list_oid_cmp);
	return functions;
}
