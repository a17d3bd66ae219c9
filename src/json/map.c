/*
 * map.c
 *		The map, as an instance of PostgreSQL's simplehash.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "json/map.h"

typedef struct MapKey
{
	const void *bytes;
	Size size;
} MapKey;

typedef struct MapEntry
{
	MapKey key;
	void *value;
	uint32 hash;
	char status;
} MapEntry;

#define SH_PREFIX bytemap
#define SH_ELEMENT_TYPE MapEntry
#define SH_KEY_TYPE MapKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) hash_bytes((key).bytes, (int) (key).size)
#define SH_EQUAL(table, a, b)                                                  \
	((a).size == (b).size && memcmp((a).bytes, (b).bytes, (a).size) == 0)
#define SH_STORE_HASH
#define SH_GET_HASH(table, entry) (entry)->hash
#define SH_SCOPE static inline pg_attribute_unused()
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

Map *
map_create(void)
{
	return bytemap_create(CurrentMemoryContext, 8, NULL);
}

/* NULL if the key is not there. */
void *
map_get(Map *map, const void *key, Size size)
{
	MapEntry *entry = bytemap_lookup(map, (MapKey){key, size});

	return entry != NULL ? entry->value : NULL;
}

void
map_put(Map *map, const void *key, Size size, void *value)
{
	bool found;

	bytemap_insert(map, (MapKey){key, size}, &found)->value = value;
}
