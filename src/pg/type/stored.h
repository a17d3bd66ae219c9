/*
 * stored.h
 *		A jsonschema datum, as it is on disk and in constraints.
 */
#ifndef JSONSCHEMA_STORED_H
#define JSONSCHEMA_STORED_H

#include "fmgr.h"
#include "schema/bundle.h"

/* Every later release must read this.  A new layout needs a new "format". */
typedef struct Jsonschema
{
	int32 vl_len_;
	uint8 format;		/* STORED_FORMAT */
	uint8 flags;		/* see stored.c */
	uint16 name_length; /* 0 unless registered */
	int32 version;
	uint32 text_length; /* of the payload once it is decompressed */
	uint32 hash[2];		/* of the payload; a hint, never relied on to differ */
	char data[FLEXIBLE_ARRAY_MEMBER]; /* the name, then the payload */
} Jsonschema;

#define DatumGetJsonschema(datum) ((Jsonschema *) PG_DETOAST_DATUM(datum))
#define PG_GETARG_JSONSCHEMA(n) DatumGetJsonschema(PG_GETARG_DATUM(n))

extern Jsonschema *stored_pack(const SchemaBundle *bundle);
extern SchemaBundle *stored_unpack(const Jsonschema *value);
extern SchemaBundle *stored_unpack_often(const Jsonschema *value);
extern char *stored_name(const Jsonschema *value);
extern bool stored_same_content(const Jsonschema *a, const Jsonschema *b);
extern Jsonschema *stored_copy(const Jsonschema *value);

#endif /* JSONSCHEMA_STORED_H */
