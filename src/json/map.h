/*
 * map.h
 *		A map from byte strings to pointers, in the current memory context.
 *
 * Keys are not copied, and must outlive the map.
 */
#ifndef JSONSCHEMA_MAP_H
#define JSONSCHEMA_MAP_H

typedef struct bytemap_hash Map;

extern Map *map_create(void);
extern void *map_get(Map *map, const void *key, Size size);
extern void map_put(Map *map, const void *key, Size size, void *value);

static inline void *
map_get_string(Map *map, const char *key)
{
	return map_get(map, key, strlen(key));
}

static inline void
map_put_string(Map *map, const char *key, void *value)
{
	map_put(map, key, strlen(key), value);
}

#endif /* JSONSCHEMA_MAP_H */
