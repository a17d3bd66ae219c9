/*
 * shim_memory.c
 *		Memory contexts without a server.
 *
 * Every chunk is a malloc of its own, so that ASan sees an overrun, or a use
 * after its context has gone.  StringInfo and psprintf come from libpgcommon,
 * and allocate through these functions.
 */
#include "postgres.h"

#include "lib/ilist.h"
#include "utils/memutils.h"

#include "fuzz.h"

typedef struct Context
{
	MemoryContextData header; /* only reset_cbs is used */
	dlist_node sibling;
	dlist_head children;
	dlist_head chunks;
	Size allocated; /* in its own chunks */
} Context;

/* Precedes each allocation. */
typedef struct Chunk
{
	dlist_node node;
	MemoryContext context;
	Size size;
} Chunk;

static Context top;

MemoryContext TopMemoryContext = &top.header;
MemoryContext CurrentMemoryContext = &top.header;

MemoryContext
AllocSetContextCreateInternal(MemoryContext parent, const char *name,
							  Size minContextSize, Size initBlockSize,
							  Size maxBlockSize)
{
	Context *context = calloc(1, sizeof(Context));

	dlist_push_head(&((Context *) parent)->children, &context->sibling);
	return &context->header;
}

void
MemoryContextSetParent(MemoryContext context, MemoryContext new_parent)
{
	dlist_node *sibling = &((Context *) context)->sibling;

	dlist_delete(sibling);
	dlist_push_head(&((Context *) new_parent)->children, sibling);
}

void
MemoryContextRegisterResetCallback(MemoryContext context,
								   MemoryContextCallback *cb)
{
	cb->next = context->reset_cbs;
	context->reset_cbs = cb;
}

void
MemoryContextReset(MemoryContext context)
{
	dlist_mutable_iter iter;

	dlist_foreach_modify(iter, &((Context *) context)->children)
		MemoryContextDelete(
			&dlist_container(Context, sibling, iter.cur)->header);
	while (context->reset_cbs != NULL)
	{
		MemoryContextCallback *callback = context->reset_cbs;

		context->reset_cbs = callback->next;
		callback->func(callback->arg);
	}
	dlist_foreach_modify(iter, &((Context *) context)->chunks)
		pfree(dlist_container(Chunk, node, iter.cur) + 1);
}

void
MemoryContextDelete(MemoryContext context)
{
	MemoryContextReset(context);
	dlist_delete(&((Context *) context)->sibling);
	free(context);
}

Size
MemoryContextMemAllocated(MemoryContext context, bool recurse)
{
	Size total = ((Context *) context)->allocated;
	dlist_iter iter;

	if (!recurse)
		return total;
	dlist_foreach(iter, &((Context *) context)->children)
		total += MemoryContextMemAllocated(
			&dlist_container(Context, sibling, iter.cur)->header, true);
	return total;
}

void *
MemoryContextAllocExtended(MemoryContext context, Size size, int flags)
{
	Chunk *chunk;

	REQUIRE(AllocSizeIsValid(size) || (flags & MCXT_ALLOC_HUGE));
	chunk = malloc(sizeof(Chunk) + size);
	chunk->context = context;
	chunk->size = size;
	((Context *) context)->allocated += size;
	dlist_push_head(&((Context *) context)->chunks, &chunk->node);
	if (flags & MCXT_ALLOC_ZERO)
		memset(chunk + 1, 0, size);
	return chunk + 1;
}

void *
MemoryContextAlloc(MemoryContext context, Size size)
{
	return MemoryContextAllocExtended(context, size, 0);
}

void *
MemoryContextAllocZero(MemoryContext context, Size size)
{
	return MemoryContextAllocExtended(context, size, MCXT_ALLOC_ZERO);
}

void *
palloc_extended(Size size, int flags)
{
	return MemoryContextAllocExtended(CurrentMemoryContext, size, flags);
}

void *
palloc(Size size)
{
	return palloc_extended(size, 0);
}

void *
palloc0(Size size)
{
	return palloc_extended(size, MCXT_ALLOC_ZERO);
}

void
pfree(void *pointer)
{
	Chunk *chunk = (Chunk *) pointer - 1;

	((Context *) chunk->context)->allocated -= chunk->size;
	dlist_delete(&chunk->node);
	free(chunk);
}

void *
repalloc(void *pointer, Size size)
{
	Chunk *chunk = (Chunk *) pointer - 1;
	void *moved = MemoryContextAlloc(chunk->context, size);

	memcpy(moved, pointer, Min(size, chunk->size));
	pfree(pointer);
	return moved;
}

char *
pnstrdup(const char *in, Size len)
{
	len = strnlen(in, len);
	return memcpy(palloc0(len + 1), in, len);
}

char *
pstrdup(const char *in)
{
	return pnstrdup(in, strlen(in));
}

int
fuzz_count_chunks(void)
{
	dlist_iter iter;
	int count = 0;

	dlist_foreach(iter, &((Context *) CurrentMemoryContext)->chunks)
		count++;
	return count;
}
