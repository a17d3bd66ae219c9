/*
 * value.h
 *		Reading jsonb in place.
 *
 * A container is a 32-bit header, then a JEntry for each child, then the
 * children's bytes.  An object has all its keys first, sorted by length and
 * then by bytes, and its values after them.  See utils/jsonb.h; pg_upgrade
 * keeps this layout frozen.
 *
 * Nothing here assumes alignment, so a datum with a short varlena header is
 * read where it lies.  Every JsonValue points into a whole jsonb, never into a
 * bare C string: digest.h counts on the eight bytes that precede any child.
 */
#ifndef JSONSCHEMA_VALUE_H
#define JSONSCHEMA_VALUE_H

#include "utils/jsonb.h"

/* In the order of the JEntry type codes, with containers told apart. */
typedef enum JsonKind
{
	KIND_STRING,
	KIND_NUMBER,
	KIND_FALSE,
	KIND_TRUE,
	KIND_NULL,
	KIND_ARRAY,
	KIND_OBJECT
} JsonKind;

#define NUM_KINDS (KIND_OBJECT + 1)

/* Sets of kinds. */
#define KIND_BIT(kind) (1 << (kind))
#define STRINGS KIND_BIT(KIND_STRING)
#define NUMBERS KIND_BIT(KIND_NUMBER)
#define BOOLEANS (KIND_BIT(KIND_FALSE) | KIND_BIT(KIND_TRUE))
#define NULLS KIND_BIT(KIND_NULL)
#define ARRAYS KIND_BIT(KIND_ARRAY)
#define OBJECTS KIND_BIT(KIND_OBJECT)
#define ALL_KINDS (KIND_BIT(NUM_KINDS) - 1)

/* Small enough to be passed and returned in two registers. */
typedef struct JsonValue
{
	const char *data; /* the string, numeric or container; NULL if absent */
	uint32 size;	  /* its length in bytes */
	JsonKind kind;
} JsonValue;

#define JSON_ABSENT ((JsonValue){NULL, 0, KIND_NULL})

/* Steps through an array's items, an object's keys, or its values. */
typedef struct JsonCursor
{
	const char *entry; /* the next child's JEntry */
	const char *base;  /* where the container's data begins */
	uint32 offset;	   /* of the next child, from base */
} JsonCursor;

extern int json_find_key(JsonValue object, const char *key, int length);
extern JsonValue json_member(JsonValue object, const char *key, int length);
extern JsonValue json_field(JsonValue object, const char *key);
extern Jsonb *json_copy(JsonValue value);

static inline bool
json_is_present(JsonValue value)
{
	return value.data != NULL;
}

static inline bool
json_is_container(JsonValue value)
{
	return value.kind >= KIND_ARRAY;
}

static inline bool
json_has_kind(JsonValue value, int kinds)
{
	return (kinds >> value.kind) & 1;
}

static inline uint32
json_load32(const char *bytes)
{
	uint32 word;

	memcpy(&word, bytes, sizeof(word));
	return word;
}

#define HIGH_BITS UINT64CONST(0x8080808080808080)

static inline uint64
json_load64(const char *bytes)
{
	uint64 word;

	memcpy(&word, bytes, sizeof(word));
	return word;
}

/* The number of an array's items, or of an object's members. */
static inline int
json_count(JsonValue container)
{
	return (int) (json_load32(container.data) & JB_CMASK);
}

/* A cursor on the JEntry at "index", of "nentries" in all. */
static inline JsonCursor
json_cursor(JsonValue container, int nentries, int index)
{
	const char *entries = container.data + sizeof(uint32);
	JsonCursor cursor = {entries + index * sizeof(JEntry),
						 entries + nentries * sizeof(JEntry), 0};

	/* Most entries hold a length.  Every 32nd holds an end offset. */
	for (const char *earlier = cursor.entry; earlier > entries;)
	{
		JEntry entry;

		earlier -= sizeof(JEntry);
		entry = json_load32(earlier);
		cursor.offset += JBE_OFFLENFLD(entry);
		if (JBE_HAS_OFF(entry))
			break;
	}
	return cursor;
}

static inline JsonCursor
json_items(JsonValue array)
{
	return json_cursor(array, json_count(array), 0);
}

static inline JsonCursor
json_keys(JsonValue object)
{
	return json_cursor(object, 2 * json_count(object), 0);
}

/* A cursor on an array's items or an object's values, from the index'th. */
static inline JsonCursor
json_children_from(JsonValue container, int index)
{
	int count = json_count(container);
	int nkeys = container.kind == KIND_OBJECT ? count : 0;

	return json_cursor(container, nkeys + count, nkeys + index);
}

static inline JsonCursor
json_children(JsonValue container)
{
	return json_children_from(container, 0);
}

/* Moves past one child, and returns its JEntry.  The caller keeps count. */
static inline JEntry
json_skip(JsonCursor *cursor)
{
	JEntry entry = json_load32(cursor->entry);

	cursor->entry += sizeof(JEntry);
	cursor->offset =
		JBE_OFFLENFLD(entry) + (JBE_HAS_OFF(entry) ? 0 : cursor->offset);
	return entry;
}

/*
 * In an object of up to this many members, and an array of twice as many items,
 * every JEntry holds a length.  The first is marked as an offset, which for it
 * is the same.  That is how every release has written jsonb.
 */
#define MAX_SMALL_OBJECT 16

#if JB_OFFSET_STRIDE % (2 * MAX_SMALL_OBJECT) != 0
#error "jsonb's offsets are closer together than MAX_SMALL_OBJECT allows"
#endif

/* json_skip(), for such an object. */
static inline JEntry
json_skip_small(JsonCursor *cursor)
{
	JEntry entry = json_load32(cursor->entry);

	cursor->entry += sizeof(JEntry);
	cursor->offset += JBE_OFFLENFLD(entry);
	return entry;
}

static inline JsonValue
json_next_key(JsonCursor *cursor)
{
	uint32 start = cursor->offset;

	json_skip(cursor);
	return (JsonValue){cursor->base + start, cursor->offset - start,
					   KIND_STRING};
}

#define JENTRY_KIND_SHIFT 28

/* The kind that a JEntry states.  It calls every container an array. */
static inline JsonKind
json_entry_kind(JEntry entry)
{
	return (JsonKind) ((entry & JENTRY_TYPEMASK) >> JENTRY_KIND_SHIFT);
}

/* The child that the cursor has just skipped, which began at "start". */
static inline JsonValue
json_skipped(const JsonCursor *cursor, JEntry entry, uint32 start)
{
	JsonKind kind = json_entry_kind(entry);

	if (kind == KIND_ARRAY)
	{
		start = INTALIGN(start);
		if (json_load32(cursor->base + start) & JB_FOBJECT)
			kind = KIND_OBJECT;
	}
	else if (kind == KIND_NUMBER)
		start = INTALIGN(start);
	return (JsonValue){cursor->base + start, cursor->offset - start, kind};
}

static inline JsonValue
json_next(JsonCursor *cursor)
{
	uint32 start = cursor->offset;
	JEntry entry = json_skip(cursor);

	return json_skipped(cursor, entry, start);
}

/* An array's index'th item, or an object's index'th value. */
static inline JsonValue
json_child(JsonValue container, int index)
{
	JsonCursor cursor = json_children_from(container, index);

	return json_next(&cursor);
}

static inline JsonValue
json_key(JsonValue object, int index)
{
	JsonCursor cursor = json_cursor(object, 2 * json_count(object), index);

	return json_next_key(&cursor);
}

/* The value in a jsonb that is not toasted, though its header may be short. */
static inline JsonValue
json_root(const void *jsonb)
{
	JsonValue root = {VARDATA_ANY(jsonb), VARSIZE_ANY_EXHDR(jsonb), KIND_ARRAY};
	uint32 header = json_load32(root.data);

	if (header & JB_FOBJECT)
		root.kind = KIND_OBJECT;
	else if (header & JB_FSCALAR)
		return json_child(root, 0);
	return root;
}

static inline bool
json_has_key(JsonValue object, JsonValue key)
{
	return json_find_key(object, key.data, (int) key.size) >= 0;
}

/* The order of an object's keys: by length, and then by bytes. */
static inline int
json_compare_key(JsonValue string, const char *key, int length)
{
	if (string.size != (uint32) length)
		return string.size < (uint32) length ? -1 : 1;
	return memcmp(string.data, key, length);
}

/* Is the value this very string? */
static inline bool
json_is_string(JsonValue value, const char *text)
{
	return value.kind == KIND_STRING && value.size == strlen(text) &&
		   memcmp(value.data, text, value.size) == 0;
}

/* A palloc'd copy of a string value, with a terminating zero. */
static inline char *
json_cstring(JsonValue string)
{
	return pnstrdup(string.data, string.size);
}

#endif /* JSONSCHEMA_VALUE_H */
