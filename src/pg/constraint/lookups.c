/*
 * lookups.c
 *		Telling whether one node of an expression reads the registry.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "nodes/parsenodes.h"
#include "pg/common/extension.h"
#include "pg/constraint/lookups.h"
#include "pg/registry/registry.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static const char *
constant_text(Node *node, CallFrame *frame)
{
	const Const *value = as_constant(node, frame, TEXTOID);

	if (value == NULL)
		value = as_constant(node, frame, VARCHAROID);
	return value != NULL ? TextDatumGetCString(value->constvalue) : NULL;
}

/*
 * Can a cast from text to this type read the registry?  So it is for
 * jsonschema, whose input function takes a name such as 'order'.
 */
bool
takes_names(Oid type)
{
	if (type < FirstNormalObjectId)
		return false;
	type = getBaseType(type);
	if (type_is_array(type))
		type = getBaseType(get_element_type(type));
	return type == extension_type();
}

/* The same for a type's name in a string body, in whichever schema. */
bool
named_type_takes_names(const char *name)
{
	CatCList *candidates;
	bool found = false;

	if (strlen(name) >= NAMEDATALEN)
		return false;
	candidates = SearchSysCacheList1(TYPENAMENSP, CStringGetDatum(name));
	for (int i = 0; i < candidates->n_members && !found; i++)
		found = takes_names(
			((Form_pg_type) GETSTRUCT(&candidates->members[i]->tuple))->oid);
	ReleaseSysCacheList(candidates);
	return found;
}

static bool
is_cast_from_text(const Node *node)
{
	return IsA(node, CoerceViaIO) &&
		   takes_names(((const CoerceViaIO *) node)->resulttype);
}

/* "call" is the node's own frame, if it has one. */
Lookup
describe_lookup(Node *node, CallFrame *frame, const CallFrame *call)
{
	Lookup lookup = {LOOKUP_NONE, frame->function, NULL};

	if (is_cast_from_text(node))
	{
		lookup.kind = LOOKUP_BY_CAST;
		lookup.label =
			constant_text((Node *) ((CoerceViaIO *) node)->arg, frame);
	}
	else if (is_call_of(call, "jsonschema_in"))
		lookup.kind = LOOKUP_BY_CAST;
	else if (is_call_of(call, "jsonschema_get") && list_length(call->args) == 2)
	{
		const Const *version = as_constant(lsecond(call->args), frame, INT4OID);

		lookup.kind = LOOKUP_BY_GET;
		lookup.label = constant_text(linitial(call->args), frame);
		if (lookup.label != NULL && version != NULL)
			lookup.label = psprintf("%s@%d", lookup.label,
									DatumGetInt32(version->constvalue));
	}
	else if (IsA(node, RangeTblEntry) &&
			 ((RangeTblEntry *) node)->rtekind == RTE_RELATION &&
			 ((RangeTblEntry *) node)->relid ==
				 get_relname_relid(REGISTRY_TABLE, extension_namespace()))
		lookup.kind = LOOKUP_BY_QUERY;
	return lookup;
}
