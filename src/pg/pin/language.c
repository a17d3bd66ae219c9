/*
 * language.c
 *		The handler and the validator of the language that pins are in.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "pg/common/catalog.h"
#include "pg/pin/accessor.h"
#include "pg/pin/pin_site.h"
#include "pg/pin/seal.h"
#include "utils/acl.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_pin_handler);
Datum
jsonschema_pin_handler(PG_FUNCTION_ARGS)
{
	Oid function = fcinfo->flinfo->fn_oid;
	PinSite *site = called_pin_site(fcinfo->flinfo, PG_NARGS() > 0);
	const text *tag = NULL;

	if (site == NULL)
		refuse_as_pin(function);
	if (PG_NARGS() > 0 && !PG_ARGISNULL(0))
		tag = PG_GETARG_TEXT_PP(0);

	/* No copy is needed: the call site keeps the value, as a Const would. */
	PG_RETURN_POINTER(pin_site_value(site, pin_site_choose(site, tag)));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_pin_validator);
Datum
jsonschema_pin_validator(PG_FUNCTION_ARGS)
{
	Oid function = PG_GETARG_OID(0);
	const SchemaChoice *choice;
	ListCell *cell;

	if (!CheckFunctionValidatorAccess(fcinfo->flinfo->fn_oid, function))
		PG_RETURN_VOID();
	if (!has_privs_of_role(GetUserId(), function_owner(function)))
		aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_FUNCTION,
					   get_func_name(function));

	if (pin_kind(function) == PIN_ACCESSOR)
	{
		tie_accessor(function);
		PG_RETURN_VOID();
	}
	choice = read_pin(function);
	if (choice == NULL)
		refuse_as_pin(function);
	if (check_function_bodies)
	{
		foreach(cell, choice->schemas)
			pfree(read_schema_line(lfirst(cell)));
	}
	seal_or_brand(function);
	PG_RETURN_VOID();
}
