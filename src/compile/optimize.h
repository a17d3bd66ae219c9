/*
 * optimize.h
 *		Giving a literal program faster entry points, with the same verdicts.
 */
#ifndef JSONSCHEMA_OPTIMIZE_H
#define JSONSCHEMA_OPTIMIZE_H

#include "compile/block.h"

typedef struct Optimizer
{
	Program *program;
	List *blocks;	/* the work list, which grows */
	List *plans;	/* every finished MemberPlan */
	Block *accepts; /* a block that anything passes */
	int64 budget;	/* for rewrites that copy, which could else be quadratic */
} Optimizer;

extern List *optimize_program(Program *program, List *blocks);

/* optimize.c, for the files below */
extern void specialize(Optimizer *optimizer, Block *block, JsonKind kind);
extern Block *block_of_steps(Optimizer *optimizer, JsonKind kind, List *steps);
extern Block *conjoin(Optimizer *optimizer, Block *a, Block *b);
extern bool afford(Optimizer *optimizer, int64 cost);

/* fuse_objects.c */
extern void copy_shortcuts(Optimizer *optimizer);
extern List *fuse_members(Optimizer *optimizer, List *steps);
extern const Instruction *fix_unevaluated(Optimizer *optimizer,
										  const Instruction *step,
										  bool *is_moot);

/* fuse_arrays.c */
extern List *fuse_elements(List *steps);

/* fuse_scalars.c */
extern List *fuse_interval(List *steps);
extern List *fuse_sizes(List *steps, Opcode op);
extern const Instruction *unite_enums(Optimizer *optimizer, Opcode op,
									  List *arms, JsonKind kind);

/* dispatch.c */
extern const Instruction *dispatch_union(Optimizer *optimizer, Opcode op,
										 List *arms);
extern const Instruction *dispatch_chain(Optimizer *optimizer,
										 const Instruction *step);
extern List *dispatch_conditions(Optimizer *optimizer, List *steps);

/* tags.c */
typedef struct TagTest
{
	bool is_closed; /* must the key, if there, have one of the values? */
	bool is_required;
	const JsonValue *values;
	int nvalues;
} TagTest;

extern TagTest values_of_step(const Instruction *step);
extern TagTest test_on_key(const Block *block, JsonValue key);
extern JsonValue choose_tag(const List *blocks);

/* Does anything pass the block, as is plain from its literal steps? */
static inline bool
is_trivial(const Block *block)
{
	return block == NULL || block->nsteps == 0;
}

static inline SizeRange
intersect_sizes(SizeRange a, SizeRange b)
{
	return (SizeRange){Max(a.min, b.min), Min(a.max, b.max)};
}

#endif /* JSONSCHEMA_OPTIMIZE_H */
