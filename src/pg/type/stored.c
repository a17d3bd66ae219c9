/*
 * stored.c
 *		Packing a bundle into a jsonschema datum, and back.
 *
 * PostgreSQL reads a table constraint's constants again for every statement,
 * at a cost for each byte, so the payload is made small.  It is minified JSON:
 * the root document of a plain bundle, or else what bundle_write() gives.  In
 * that, common phrases are replaced by control characters, which JSON text
 * never holds, and the result is compressed with pglz if that makes it smaller.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "common/pg_lzcompress.h"
#include "json/parse.h"
#include "json/print.h"
#include "json/scratch.h"
#include "json/unpack.h"
#include "miscadmin.h"
#include "pg/type/memo.h"
#include "pg/type/stored.h"
#include "schema/schema_limits.h"

#define STORED_FORMAT 1

#define STORED_PLAIN 0x01	   /* the payload is the root document alone */
#define STORED_COMPRESSED 0x02 /* with pglz */

#define PHRASE(text)                                                           \
	{                                                                          \
		text, sizeof(text) - 1                                                 \
	}

/*
 * Byte n stands for phrases[n].  This is part of the format: never change it.
 * Where one phrase begins another, the longer comes first.
 */
static const struct
{
	const char *text;
	int length;
} phrases[' '] = {
	PHRASE(""),
	PHRASE("\"type\":\"string\""),
	PHRASE("\"type\":\"object\""),
	PHRASE("\"type\":\"array\""),
	PHRASE("\"type\":\"integer\""),
	PHRASE("\"type\":\"number\""),
	PHRASE("\"type\":\"boolean\""),
	PHRASE("\"type\":"),
	PHRASE("\"properties\":{\""),
	PHRASE("\"required\":[\""),
	PHRASE("\"additionalProperties\":false"),
	PHRASE("\"additionalProperties\":"),
	PHRASE("\"description\":\""),
	PHRASE("\"title\":\""),
	PHRASE("\"default\":"),
	PHRASE("\"items\":{"),
	PHRASE("\"enum\":["),
	PHRASE("\"const\":"),
	PHRASE("\"$ref\":\"#/definitions/"),
	PHRASE("\"$ref\":\"#/$defs/"),
	PHRASE("\"$schema\":\"http://json-schema.org/draft-07/schema#\""),
	PHRASE("\"$schema\":\"https://json-schema.org/draft/2020-12/schema\""),
	PHRASE("\"minimum\":"),
	PHRASE("\"maximum\":"),
	PHRASE("\"minLength\":"),
	PHRASE("\"maxLength\":"),
	PHRASE("\"pattern\":\""),
	PHRASE("\"format\":\""),
	PHRASE("\":{"),
	PHRASE("\",\""),
	PHRASE("\"},\""),
	PHRASE("\"}"),
};

/* The number of the phrase that the text begins with, or 0. */
static int
find_phrase(const char *text)
{
	for (int n = 1; text[0] == '"' && n < (int) lengthof(phrases); n++)
	{
		if (text[1] == phrases[n].text[1] &&
			strncmp(text, phrases[n].text, phrases[n].length) == 0)
			return n;
	}
	return 0;
}

static void
abbreviate(StringInfo text)
{
	int length = 0;

	for (int i = 0; i < text->len; length++)
	{
		int n = find_phrase(text->data + i);

		CHECK_FOR_INTERRUPTS();
		text->data[length] = (char) (n > 0 ? n : text->data[i]);
		i += n > 0 ? phrases[n].length : 1;
	}
	text->len = length;
}

static char *
expand(const char *abbreviated, int length)
{
	StringInfoData text;
	int start = 0;

	initStringInfo(&text);
	for (int i = 0; i < length; i++)
	{
		unsigned char n = abbreviated[i];

		if (n >= lengthof(phrases))
			continue;
		CHECK_FOR_INTERRUPTS();
		appendBinaryStringInfo(&text, abbreviated + start, i - start);
		appendBinaryStringInfo(&text, phrases[n].text, phrases[n].length);
		start = i + 1;
	}
	appendBinaryStringInfo(&text, abbreviated + start, length - start);
	return text.data;
}

static const char *
payload_of(const Jsonschema *value)
{
	return value->data + value->name_length;
}

static int
payload_length(const Jsonschema *value)
{
	return (int) (VARSIZE(value) - offsetof(Jsonschema, data) -
				  value->name_length);
}

/* The bundle must be linked and checked: nothing checks it when it is used. */
Jsonschema *
stored_pack(const SchemaBundle *bundle)
{
	const char *name = bundle->name != NULL ? bundle->name : "";
	Size header = offsetof(Jsonschema, data) + strlen(name);
	bool is_plain = bundle_is_plain(bundle);
	StringInfoData text;
	Jsonschema *value;
	int length;
	uint64 hash;

	/* Even for a plain bundle, to be sure that it is small enough to dump. */
	initStringInfo(&text);
	bundle_write(&text, bundle);
	if (is_plain)
	{
		resetStringInfo(&text);
		json_append_compact(&text, bundle_root(bundle)->value,
							MAX_SCHEMA_BYTES);
	}
	abbreviate(&text);

	value = palloc0(header + PGLZ_MAX_OUTPUT(text.len));
	value->format = STORED_FORMAT;
	value->flags = is_plain ? STORED_PLAIN : 0;
	value->name_length = strlen(name);
	value->version = bundle->version;
	value->text_length = text.len;
	memcpy(value->data, name, value->name_length);

	length = pglz_compress(text.data, text.len, (char *) value + header,
						   PGLZ_strategy_always);
	if (length >= 0)
		value->flags |= STORED_COMPRESSED;
	else
		memcpy((char *) value + header, text.data, length = text.len);
	SET_VARSIZE(value, header + length);

	hash = hash_bytes_extended((const unsigned char *) text.data, text.len, 0);
	memcpy(value->hash, &hash, sizeof(hash));
	pfree(text.data);
	return value;
}

static char *
read_payload(const Jsonschema *value)
{
	int length = (int) value->text_length;
	char *abbreviated;
	char *text;

	if ((value->flags & STORED_COMPRESSED) == 0)
		return expand(payload_of(value), payload_length(value));

	abbreviated =
		json_decode_pglz(payload_of(value), payload_length(value), 0, length);
	if (abbreviated == NULL)
		ereport(ERROR, (errcode(ERRCODE_DATA_CORRUPTED),
						errmsg("compressed jsonschema value is corrupt")));
	text = expand(abbreviated, length);
	pfree(abbreviated);
	return text;
}

static SchemaBundle *
unpack_value(const Jsonschema *value, Memo *memo)
{
	const void *parsed;
	SchemaBundle *bundle;
	MemoryContext caller;
	JsonValue payload;

	if (value->format != STORED_FORMAT)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("jsonschema value has unknown format %d", value->format),
			 errhint(
				 "It may have been written by a later release of the extension.")));

	/* The parser leaves several times the jsonb's size behind. */
	caller = scratch_begin();
	parsed = memo ? memo_get(memo, (const char *) value, VARSIZE(value)) : NULL;
	if (parsed == NULL)
	{
		parsed = json_parse(read_payload(value));
		if (memo != NULL)
			memo_put(memo, (const char *) value, VARSIZE(value), parsed);
	}
	payload = json_root(scratch_end_keeping(caller, parsed));
	bundle = (value->flags & STORED_PLAIN) ?
				 bundle_create(payload, DEFAULT_SCHEMA_OPTIONS) :
				 bundle_read(payload);
	bundle->name = stored_name(value);
	bundle->version = value->version;
	return bundle;
}

SchemaBundle *
stored_unpack(const Jsonschema *value)
{
	return unpack_value(value, NULL);
}

/* The same, for a value that many references in a row may ask for. */
SchemaBundle *
stored_unpack_often(const Jsonschema *value)
{
	static Memo memo;

	return unpack_value(value, &memo);
}

/* NULL unless the schema was registered. */
char *
stored_name(const Jsonschema *value)
{
	return value->name_length > 0 ? pnstrdup(value->data, value->name_length) :
									NULL;
}

static bool
is_same_text(char *a, char *b)
{
	bool same = strcmp(a, b) == 0;

	pfree(a);
	pfree(b);
	return same;
}

/* Are they the same but for name and version, however each was compressed? */
bool
stored_same_content(const Jsonschema *a, const Jsonschema *b)
{
	return (a->flags & STORED_PLAIN) == (b->flags & STORED_PLAIN) &&
		   a->text_length == b->text_length &&
		   is_same_text(read_payload(a), read_payload(b));
}

Jsonschema *
stored_copy(const Jsonschema *value)
{
	return memcpy(palloc(VARSIZE(value)), value, VARSIZE(value));
}
