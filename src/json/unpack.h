/*
 * unpack.h
 *		Detoasting a document.
 */
#ifndef JSONSCHEMA_UNPACK_H
#define JSONSCHEMA_UNPACK_H

extern struct varlena *json_unpack(struct varlena *datum);

#endif /* JSONSCHEMA_UNPACK_H */
