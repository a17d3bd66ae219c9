/*
 * used_ids.c
 *		Keeping the ids in a series of examples from repeating.
 *
 * A field is known by its name and its depth, so an order's "id" and the "id"
 * of one of its lines do not use up each other's values.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "reason/guess/seeding.h"

/* Most of the room is kept for a document's own ids, which may be its key. */
#define MAX_USED 2000000
#define MAX_USED_FOR_NESTED (MAX_USED / 4)

/* Would a table have a unique index on it? */
bool
is_identifier(Looks looks)
{
	return is_named_like_id(looks.name) ||
		   ends_with_word(looks.name,
						  "key number email username login slug sku") ||
		   json_is_string(looks.format, "uuid");
}

static uint64
hash_field(JsonValue name, int depth)
{
	return hash_combine64(json_is_present(name) ? json_hash(name) : 0, depth);
}

static bool
has_hash(Seeding *seeding, uint64 hash)
{
	return map_get(seeding->used, &hash, sizeof(hash)) != NULL;
}

static void
add_hash(Seeding *seeding, uint64 hash, int depth)
{
	uint64 *key;

	if (seeding->nused >= (depth > 1 ? MAX_USED_FOR_NESTED : MAX_USED))
		return;
	key = MemoryContextAlloc(seeding->context, sizeof(uint64));
	*key = hash;
	map_put(seeding->used, key, sizeof(uint64), key);
	seeding->nused++;
}

/* Notes that the field has had the value.  False if it had before. */
bool
use_once(Seeding *seeding, JsonValue name, int depth, JsonValue value)
{
	uint64 hash = hash_combine64(hash_field(name, depth), json_hash(value));

	if (has_hash(seeding, hash))
		return false;
	add_hash(seeding, hash, depth);
	return true;
}

/* Have we given up looking for new values of the field? */
bool
is_used_up(Seeding *seeding, JsonValue name, int depth)
{
	return has_hash(seeding, hash_field(name, depth));
}

void
mark_used_up(Seeding *seeding, JsonValue name, int depth)
{
	add_hash(seeding, hash_field(name, depth), 0);
}
