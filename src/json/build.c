/*
 * build.c
 *		Laying out a container from finished children.
 *
 * A child's bytes are the same wherever it lies, so each is copied whole.
 * PostgreSQL's own builder would take every one apart, at every level.
 */
#include "postgres.h"

#include "json/build.h"
#include "miscadmin.h"

static void
check_size(uint64 size)
{
	if (size > JENTRY_OFFLENMASK)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("jsonb value would exceed the maximum of %u bytes",
						JENTRY_OFFLENMASK)));
}

/* For null, false or true. */
JsonValue
json_make_constant(JsonKind kind)
{
	return json_root(json_copy((JsonValue){"", 0, kind}));
}

JsonValue
json_make_string(const char *text, Size length)
{
	check_size(length);
	return json_root(json_copy((JsonValue){text, length, KIND_STRING}));
}

static uint64
child_start(uint64 offset, JsonValue child)
{
	return child.kind == KIND_NUMBER || json_is_container(child) ?
			   INTALIGN(offset) :
			   offset;
}

static JsonValue
lay_out(uint32 header, const JsonValue *children, int nchildren)
{
	uint64 head = sizeof(uint32) + (uint64) nchildren * sizeof(JEntry);
	uint64 offset = 0;
	Jsonb *jsonb;

	for (int i = 0; i < nchildren; i++)
		offset = child_start(offset, children[i]) + children[i].size;
	check_size(head + offset);
	jsonb = palloc0(VARHDRSZ + head + offset);
	SET_VARSIZE(jsonb, VARHDRSZ + head + offset);
	jsonb->root.header = header;

	offset = 0;
	for (int i = 0; i < nchildren; i++)
	{
		uint64 start = child_start(offset, children[i]);
		uint64 end = start + children[i].size;

		CHECK_FOR_INTERRUPTS();
		memcpy(VARDATA(jsonb) + head + start, children[i].data,
			   children[i].size);
		jsonb->root.children[i] =
			(JEntry) Min(children[i].kind, KIND_ARRAY) << 28 |
			(i % JB_OFFSET_STRIDE == 0 ? JENTRY_HAS_OFF | end : end - offset);
		offset = end;
	}
	return json_root(jsonb);
}

JsonValue
json_make_array(const JsonValue *items, int count)
{
	return lay_out(JB_FARRAY | count, items, count);
}

static int
compare_pairs(const void *a, const void *b)
{
	JsonValue left = ((const JsonPair *) a)->key;
	JsonValue right = ((const JsonPair *) b)->key;

	return json_compare_key(left, right.data, (int) right.size);
}

JsonValue
json_make_container(JsonKind kind, const JsonPair *pairs, int count)
{
	int nkeys = kind == KIND_OBJECT ? count : 0;
	JsonValue *children = palloc((nkeys + count) * sizeof(JsonValue));
	JsonPair *sorted = palloc(count * sizeof(JsonPair));
	JsonValue container;

	if (count > 0)
		memcpy(sorted, pairs, count * sizeof(JsonPair));
	qsort(sorted, nkeys, sizeof(JsonPair), compare_pairs);
	for (int i = 0; i < count; i++)
	{
		children[i] = sorted[i].key;
		children[nkeys + i] = sorted[i].value;
	}
	container = lay_out((kind == KIND_OBJECT ? JB_FOBJECT : JB_FARRAY) | count,
						children, nkeys + count);
	pfree(sorted);
	pfree(children);
	return container;
}

JsonPair *
json_take_apart(JsonValue container, int room)
{
	int count = json_count(container);
	JsonPair *pairs = palloc((count + room) * sizeof(JsonPair));
	JsonCursor keys = json_keys(container);
	JsonCursor children = json_children(container);

	for (int i = 0; i < count; i++)
	{
		pairs[i].key =
			container.kind == KIND_OBJECT ? json_next_key(&keys) : JSON_ABSENT;
		pairs[i].value = json_next(&children);
	}
	return pairs;
}
