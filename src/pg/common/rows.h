/*
 * rows.h
 *		Returning a set of rows all at once.
 */
#ifndef JSONSCHEMA_ROWS_H
#define JSONSCHEMA_ROWS_H

#include "funcapi.h"

extern ReturnSetInfo *rows_begin(FunctionCallInfo fcinfo);
extern void rows_add(ReturnSetInfo *rows, const NullableDatum *columns);

/* Columns for rows_add(). */
extern NullableDatum nullable_text(const char *text);

static inline NullableDatum
nullable_pointer(const void *pointer)
{
	return (NullableDatum){PointerGetDatum(pointer), pointer == NULL};
}

static inline NullableDatum
not_null(Datum value)
{
	return (NullableDatum){value, false};
}

#endif /* JSONSCHEMA_ROWS_H */
