/*
 * splice.c
 *		Writing a container from its children's bytes.
 *
 * pushJsonbValue() would take each child apart down to its scalars, once for
 * every level above it.  But a child's bytes are the same wherever it lies, so
 * they are copied whole.  The result is what JsonbValueToJsonb() would write;
 * json/value.h describes the layout.
 */
#include "postgres.h"

#include "compat.h"
#include "miscadmin.h"
#include "run/repair/splice.h"

typedef struct SplicePart
{
	JsonValue key;	 /* absent in an array */
	JsonValue value; /* absent if the child is dropped */
} SplicePart;

typedef struct ContainerWriter
{
	JEntry *entries;
	int nentries; /* written so far */
	char *base;	  /* where the children's bytes begin */
	uint32 offset;
} ContainerWriter;

static void
list_parts(Splice *splice)
{
	JsonValue container = splice->container;
	JsonCursor keys = json_keys(container);
	JsonCursor children = json_children(container);

	splice->count = json_count(container);
	splice->capacity = splice->count + 4;
	splice->parts =
		palloc_extended(splice->capacity * sizeof(SplicePart), MCXT_ALLOC_HUGE);
	for (int i = 0; i < splice->count; i++)
		splice->parts[i] = (SplicePart){
			container.kind == KIND_OBJECT ? json_next_key(&keys) : JSON_ABSENT,
			json_next(&children)};
}

/* An absent value drops the child.  The others keep their indexes. */
void
splice_replace(Splice *splice, int index, JsonValue value)
{
	if (splice->parts == NULL)
		list_parts(splice);
	splice->parts[index].value = value;
}

/* Adds a member whose key is new, or an item, whose key is absent. */
void
splice_add(Splice *splice, JsonValue key, JsonValue value)
{
	if (splice->parts == NULL)
		list_parts(splice);
	if (splice->count == splice->capacity)
	{
		splice->capacity *= 2;
		splice->parts =
			repalloc_huge(splice->parts, splice->capacity * sizeof(SplicePart));
	}
	splice->parts[splice->count++] = (SplicePart){key, value};
}

static int
compare_part_keys(const void *a, const void *b)
{
	JsonValue left = ((const SplicePart *) a)->key;
	JsonValue right = ((const SplicePart *) b)->key;

	if (left.size != right.size)
		return left.size < right.size ? -1 : 1;
	return memcmp(left.data, right.data, left.size);
}

/* Where a child's bytes begin, if those before it end at this offset. */
static Size
align_child(Size offset, JsonValue child)
{
	return json_has_kind(child, NUMBERS | ARRAYS | OBJECTS) ? INTALIGN(offset) :
															  offset;
}

static void
write_child(ContainerWriter *writer, JsonValue child)
{
	uint32 start = align_child(writer->offset, child);
	uint32 end = start + child.size;
	JEntry type = (JEntry) Min(child.kind, KIND_ARRAY) << 28;

	CHECK_FOR_INTERRUPTS();
	memset(writer->base + writer->offset, 0, start - writer->offset);
	memcpy(writer->base + start, child.data, child.size);
	writer->entries[writer->nentries] =
		type |
		(writer->nentries % JB_OFFSET_STRIDE == 0 ? JENTRY_HAS_OFF | end :
													end - writer->offset);
	writer->nentries++;
	writer->offset = end;
}

static Jsonb *
write_container(const SplicePart *parts, int count, bool is_object)
{
	int nkeys = is_object ? count : 0;
	Size head = sizeof(uint32) + ((Size) nkeys + count) * sizeof(JEntry);
	Size size = head;
	ContainerWriter writer;
	Jsonb *container;

	for (int i = 0; i < nkeys; i++)
		size += parts[i].key.size;
	for (int i = 0; i < count; i++)
		size = align_child(size, parts[i].value) + parts[i].value.size;
	if (size > JENTRY_OFFLENMASK)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("changed document is too large for jsonb")));

	container = palloc(VARHDRSZ + size);
	SET_VARSIZE(container, VARHDRSZ + size);
	container->root.header = count | (is_object ? JB_FOBJECT : JB_FARRAY);
	writer = (ContainerWriter){.entries = container->root.children,
							   .base = VARDATA(container) + head};
	for (int i = 0; i < nkeys; i++)
		write_child(&writer, parts[i].key);
	for (int i = 0; i < count; i++)
		write_child(&writer, parts[i].value);
	return container;
}

/* For a splice that has changes. */
Jsonb *
splice_finish(Splice *splice)
{
	bool is_object = splice->container.kind == KIND_OBJECT;
	int kept = 0;

	for (int i = 0; i < splice->count; i++)
	{
		if (json_is_present(splice->parts[i].value))
			splice->parts[kept++] = splice->parts[i];
	}
	if (is_object && splice->count > json_count(splice->container))
		qsort(splice->parts, kept, sizeof(SplicePart), compare_part_keys);
	return write_container(splice->parts, kept, is_object);
}

Jsonb *
wrap_in_array(JsonValue value)
{
	return write_container(&(SplicePart){JSON_ABSENT, value}, 1, false);
}
