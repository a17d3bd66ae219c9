/*
 * unpack.h
 *		Getting at a document: detoasting it, or prefetching it where it lies.
 */
#ifndef JSONSCHEMA_UNPACK_H
#define JSONSCHEMA_UNPACK_H

#include "json/value.h"

extern struct varlena *json_unpack(struct varlena *datum);
extern char *json_decode_pglz(const char *input, int input_size, int header,
							  int size);

#define MAX_PREFETCHED_BYTES 2048
#define PREFETCH_STRIDE ((Size) 64)

/*
 * Asks for the memory of a document that is read in place, and for as much
 * before it.  A page is filled from its end, so that is where a scan's next row
 * is, and it arrives while this one is validated.  Waiting for it can else take
 * as long as validating.  The CPU keeps up by itself with rows so small that
 * they have a short header.  A prefetch never faults, whatever the address.
 *
 * GCC drops a call of a function that only prefetches, unless it is inlined.
 */
static pg_attribute_always_inline void
json_prefetch(const struct varlena *datum)
{
#ifdef __GNUC__
	if (VARATT_IS_4B(datum))
	{
		intptr_t reach = Min(VARSIZE(datum), MAX_PREFETCHED_BYTES);
		const char *at = (const char *) datum + reach;
		const char *stop = (const char *) datum - reach - PREFETCH_STRIDE;

		do
		{
			__builtin_prefetch(at);
			__builtin_prefetch(at - PREFETCH_STRIDE);
			__builtin_prefetch(at - 2 * PREFETCH_STRIDE);
			__builtin_prefetch(at - 3 * PREFETCH_STRIDE);
		} while ((at -= 4 * PREFETCH_STRIDE) > stop);
	}
#endif
}

#endif /* JSONSCHEMA_UNPACK_H */
