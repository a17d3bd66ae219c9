/*
 * document.h
 *		What jsonschema_repair() shares with jsonb_repair().
 */
#ifndef JSONSCHEMA_REPAIR_DOCUMENT_H
#define JSONSCHEMA_REPAIR_DOCUMENT_H

#include "fmgr.h"
#include "pg/cache/cache.h"

/* Returns Remedy bits. */
extern int remedies_argument(FunctionCallInfo fcinfo, int n);

/* A valid document, or NULL if the row is not to be written. */
extern Jsonb *mend_stored_document(CachedSchema *schema,
								   const struct varlena *stored, bool is_json,
								   int remedies);

#endif /* JSONSCHEMA_REPAIR_DOCUMENT_H */
