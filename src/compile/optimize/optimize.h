/*
 * optimize.h
 *		Giving a literal program faster entry points, with the same verdicts.
 */
#ifndef JSONSCHEMA_OPTIMIZE_H
#define JSONSCHEMA_OPTIMIZE_H

#include "compile/block.h"
#include "run/program_walk.h"

typedef struct Optimizer
{
	Program *program;
	List *blocks;		/* the work list, which grows */
	List *plans;		/* every finished MemberPlan */
	CodeBlock *accepts; /* a block that anything passes */
	int64 budget; /* for rewrites that copy, which could else be quadratic */
} Optimizer;

extern List *optimize_program(Program *program, List *blocks);

/* optimize.c, for the files below */
extern void specialize(Optimizer *optimizer, CodeBlock *block, JsonKind kind);
extern CodeBlock *block_of_steps(Optimizer *optimizer, JsonKind kind,
								 List *steps);
extern CodeBlock *conjoin(Optimizer *optimizer, CodeBlock *a, CodeBlock *b);
extern bool afford(Optimizer *optimizer, int64 cost);

/* fuse_objects.c */
extern void copy_shortcuts(Optimizer *optimizer);
extern List *fuse_members(Optimizer *optimizer, List *steps);
extern MemberPlan *begin_plan(Optimizer *optimizer, int capacity);
extern MemberRule *rule_for(MemberPlan *plan, JsonValue name);
extern Instruction *finish_plan(Optimizer *optimizer, MemberPlan *plan);
extern int count_names(const Instruction *step);

/* coverage.c */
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
	const JsonSet *excluded; /* values that it may not have, or NULL */
} TagTest;

extern TagTest values_of_step(const Instruction *step);
extern TagTest test_on_key(const CodeBlock *block, JsonValue key);
extern Instruction *new_sifted_union(Opcode op, List *arms);
extern JsonValue choose_tag(const List *blocks);

/* Does anything pass the block, as is plain from its literal steps? */
static inline bool
is_trivial(const CodeBlock *block)
{
	return block == NULL || block->nsteps == 0;
}

static inline SizeRange
intersect_sizes(SizeRange a, SizeRange b)
{
	return (SizeRange){Max(a.min, b.min), Min(a.max, b.max)};
}

#endif /* JSONSCHEMA_OPTIMIZE_H */
