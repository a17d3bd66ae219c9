/*
 * type.c
 *		The jsonschema type's input and output, and looking one up by name.
 *
 * A plain schema is written as its JSON.  Any other is "name@version", or just
 * "@", and then the JSON that bundle.c describes.  The binary form is a version
 * byte and then the same text, as for jsonb, so it is checked in the same way.
 */
#include "postgres.h"

#include "compat.h"
#include "json/scratch.h"
#include "libpq/pqformat.h"
#include "miscadmin.h"
#include "pg/registry/registry.h"
#include "pg/type/input.h"
#include "utils/builtins.h"

#define BINARY_FORMAT 1

static char *
schema_to_text(Datum datum)
{
	StringInfoData out;
	MemoryContext caller;
	const SchemaBundle *bundle;

	initStringInfo(&out);
	caller = scratch_begin();
	bundle = stored_unpack(DatumGetJsonschema(datum));

	/* Neither PostgreSQL's JSON parser nor its printer looks. */
	CHECK_FOR_INTERRUPTS();
	if (bundle->name == NULL && bundle_is_plain(bundle))
		JsonbToCString(&out, &json_copy(bundle_root(bundle)->value)->root, 0);
	else
	{
		StringInfoData written;

		/* Apart, so that the label does not count against the limit on size. */
		initStringInfo(&written);
		bundle_write(&written, bundle);
		if (bundle->name != NULL)
			appendStringInfo(&out, "%s@%d ", bundle->name, bundle->version);
		else
			appendStringInfoString(&out, "@ ");
		appendBinaryStringInfo(&out, written.data, written.len);
	}
	scratch_end(caller);
	return out.data;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_in);
Datum
jsonschema_in(PG_FUNCTION_ARGS)
{
	const char *text = PG_GETARG_CSTRING(0);
	Node *soft_errors = soft_error_context(fcinfo);

	if (soft_errors != NULL)
		PG_RETURN_POINTER(
			schema_from_text_softly(fcinfo->flinfo, text, soft_errors));
	PG_RETURN_POINTER(schema_from_text(fcinfo->flinfo, text));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_out);
Datum
jsonschema_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(schema_to_text(PG_GETARG_DATUM(0)));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_recv);
Datum
jsonschema_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int format = pq_getmsgbyte(message);
	int length;

	if (format != BINARY_FORMAT)
		ereport(ERROR, (errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
						errmsg("jsonschema value has unknown binary format %d",
							   format)));
	PG_RETURN_POINTER(schema_from_text(
		fcinfo->flinfo,
		pq_getmsgtext(message, message->len - message->cursor, &length)));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_send);
Datum
jsonschema_send(PG_FUNCTION_ARGS)
{
	char *text = schema_to_text(PG_GETARG_DATUM(0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendbyte(&message, BINARY_FORMAT);
	pq_sendtext(&message, text, (int) strlen(text));
	pfree(text);
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_to_jsonb);
Datum
jsonschema_to_jsonb(PG_FUNCTION_ARGS)
{
	MemoryContext caller = scratch_begin();
	const SchemaBundle *bundle = stored_unpack(PG_GETARG_JSONSCHEMA(0));

	PG_RETURN_POINTER(
		scratch_end_keeping(caller, json_copy(bundle_root(bundle)->value)));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_get);
Datum
jsonschema_get(PG_FUNCTION_ARGS)
{
	const char *name;
	const char *fault;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	name = text_to_cstring(PG_GETARG_TEXT_PP(0));

	/* Only a name may go on to the input function, which takes JSON too. */
	fault = name_fault(name);
	if (fault != NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
						errmsg("JSON schema \"%s\" is not registered", name),
						errdetail_internal("%s", fault)));
	if (!PG_ARGISNULL(1))
		name = psprintf("%s@%d", name, PG_GETARG_INT32(1));
	PG_RETURN_POINTER(schema_from_text(fcinfo->flinfo, name));
}
