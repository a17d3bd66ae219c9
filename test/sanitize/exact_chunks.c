/*
 * Lets AddressSanitizer see the bounds and the lifetime of palloc'd memory.
 *
 * An AllocSet carves small chunks out of large blocks, where an overrun or a
 * use after pfree goes unnoticed. A chunk above its limit gets a malloc of its
 * own, though. So the linker's --wrap sends the extension's allocations here,
 * where each is raised above that limit and the surplus is poisoned. Arguments
 * are copied into such chunks as they are detoasted, to catch a read past the
 * end of a document too.
 */
#include "postgres.h"

#include <sanitizer/asan_interface.h>

#include "fmgr.h"
#include "nodes/memnodes.h"
#include "utils/memutils.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
extern void *__wrap_MemoryContextAlloc(MemoryContext context, Size size);
extern void *__wrap_MemoryContextAllocZero(MemoryContext context, Size size);
extern void *__wrap_palloc(Size size);
extern void *__wrap_palloc0(Size size);
extern struct varlena *__wrap_pg_detoast_datum(struct varlena *datum);
extern struct varlena *__real_pg_detoast_datum(struct varlena *datum);
/* NOLINTEND(bugprone-reserved-identifier) */

void *
__wrap_MemoryContextAlloc(MemoryContext context, Size size)
{
	Size padded = size;
	char *chunk;

	if (IsA(context, AllocSetContext))
		padded = Max(size, ALLOCSET_SEPARATE_THRESHOLD + 1);
	chunk = MemoryContextAllocExtended(context, padded, 0);
	ASAN_POISON_MEMORY_REGION(chunk + size, MAXALIGN(padded) - size);
	return chunk;
}

void *
__wrap_MemoryContextAllocZero(MemoryContext context, Size size)
{
	return memset(__wrap_MemoryContextAlloc(context, size), 0, size);
}

void *
__wrap_palloc(Size size)
{
	return __wrap_MemoryContextAlloc(CurrentMemoryContext, size);
}

void *
__wrap_palloc0(Size size)
{
	return __wrap_MemoryContextAllocZero(CurrentMemoryContext, size);
}

struct varlena *
__wrap_pg_detoast_datum(struct varlena *datum)
{
	struct varlena *plain = __real_pg_detoast_datum(datum);
	struct varlena *copy =
		memcpy(__wrap_palloc(VARSIZE(plain)), plain, VARSIZE(plain));

	if (plain != datum)
		pfree(plain);
	return copy;
}
