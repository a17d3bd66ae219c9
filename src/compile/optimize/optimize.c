/*
 * optimize.c
 *		Specialising each block for each kind of value.
 *
 * Once the kind is known most of a schema melts away: "type" is true or false,
 * keywords for other kinds are gone, and a union keeps only the branches that
 * could pass.  What is left of a block, with its references and allOf inlined,
 * is a flat list of steps, which the other files fuse.
 *
 * We recurse only along in-place applicators, which have no cycles.  Blocks for
 * children are referred to as they are, and get their own turn.
 */
#include "postgres.h"

#include "compile/optimize/optimize.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"

/* A longer sequence is called and not copied, or doubling would run away. */
#define MAX_INLINED_STEPS 8

/* The budget, in entries copied: this, plus so many for each block and step. */
#define BASE_BUDGET 4096
#define BUDGET_PER_PART 8

static const Instruction always_passes = {.op = OP_ANNOTATION,
										  .kinds = ALL_KINDS};
static const Instruction always_fails = {.op = OP_FAIL, .kinds = ALL_KINDS};

/* What a value of one kind must pass. */
typedef struct Conjunction
{
	Optimizer *optimizer;
	JsonKind kind;
	bool fails;
	List *steps;
} Conjunction;

bool
afford(Optimizer *optimizer, int64 cost)
{
	if (cost > optimizer->budget)
		return false;
	optimizer->budget -= cost;
	return true;
}

static void
set_entry(CodeBlock *block, JsonKind kind, const Instruction *entry)
{
	block->entry[kind] = entry;
	block->optimized |= KIND_BIT(kind);
	if (entry == &always_passes)
		block->passes |= KIND_BIT(kind);
}

/* One instruction for all the steps.  Frees the list. */
static const Instruction *
join_steps(List *steps)
{
	const Instruction *entry = &always_passes;

	if (list_length(steps) == 1)
		entry = linitial(steps);
	else if (steps != NIL)
		entry = new_sequence(steps_from_list(steps), list_length(steps));
	list_free(steps);
	return entry;
}

/* A block of finished steps, to be entered with one kind only. */
CodeBlock *
block_of_steps(Optimizer *optimizer, JsonKind kind, List *steps)
{
	CodeBlock *block = new_block(optimizer->program);

	set_entry(block, kind, join_steps(steps));
	return block;
}

/* A block that passes what both do. */
CodeBlock *
conjoin(Optimizer *optimizer, CodeBlock *a, CodeBlock *b)
{
	Instruction *both;
	CodeBlock *block;

	if (is_trivial(b) || a == b)
		return a;
	if (is_trivial(a))
		return b;

	both = new_instruction(OP_ALL_OF, ALL_KINDS, 2);
	both->blocks[0] = a;
	both->blocks[1] = b;
	block = new_block(optimizer->program);
	set_steps(block, list_make1(both));
	optimizer->blocks = lappend(optimizer->blocks, block);
	return block;
}

/* A block's entry for the kind in hand.  NULL counts as passing. */
static const Instruction *
entry_of(Conjunction *all, CodeBlock *block)
{
	if (block == NULL)
		return &always_passes;
	specialize(all->optimizer, block, all->kind);
	return block->entry[all->kind];
}

static void
add(Conjunction *all, const Instruction *step)
{
	if (step == &always_fails)
		all->fails = true;
	else if (step != &always_passes &&
			 (list_length(all->steps) > 4 * MAX_INLINED_STEPS ||
			  !list_member_ptr(all->steps, step)))
		all->steps = lappend_const(all->steps, step);
}

static void
add_block(Conjunction *all, CodeBlock *block)
{
	const Instruction *entry = entry_of(all, block);

	if (entry->op != OP_SEQUENCE)
		add(all, entry);
	else if (entry->sequence.nsteps > MAX_INLINED_STEPS)
		add(all, new_call(OP_REF, block));
	else
	{
		for (int i = 0; i < entry->sequence.nsteps; i++)
			add(all, entry->sequence.steps[i]);
	}
}

static const Instruction *
combine_arms(Conjunction *all, Opcode op, List *arms)
{
	const Instruction *step;

	if (all->kind == KIND_OBJECT)
	{
		step = dispatch_union(all->optimizer, op, arms);
		return step != NULL ? step : new_sifted_union(op, arms);
	}
	step = unite_enums(all->optimizer, op, arms, all->kind);
	return step != NULL ? step : new_applicator(op, arms);
}

static void
add_union(Conjunction *all, const Instruction *step)
{
	List *arms = NIL;
	int npassing = 0;

	for (int i = 0; i < step->nblocks; i++)
	{
		const Instruction *entry = entry_of(all, step->blocks[i]);

		npassing += entry == &always_passes;
		if (entry != &always_fails)
			arms = lappend(arms, step->blocks[i]);
	}

	if (arms == NIL || (step->op == OP_ONE_OF && npassing > 1))
		all->fails = true;
	else if (list_length(arms) == 1)
		add_block(all, linitial(arms));
	else if (step->op == OP_ONE_OF || npassing == 0)
		add(all, combine_arms(all, step->op, arms));
	list_free(arms);
}

static void
add_not(Conjunction *all, const Instruction *step)
{
	const Instruction *entry = entry_of(all, step->blocks[0]);

	if (entry == &always_passes)
		all->fails = true;
	else if (entry != &always_fails)
		add(all, step);
}

static void
add_if(Conjunction *all, const CodeBlock *owner, const Instruction *step)
{
	const Instruction *condition = entry_of(all, step->blocks[IF_BRANCH]);
	const Instruction *jump = NULL;

	if (condition == &always_passes || condition == &always_fails)
	{
		add_block(all, step->blocks[condition == &always_passes ? THEN_BRANCH :
																  ELSE_BRANCH]);
		return;
	}

	if (all->kind == KIND_OBJECT && !owner->is_in_chain)
		jump = dispatch_chain(all->optimizer, step);
	if (entry_of(all, step->blocks[THEN_BRANCH]) != &always_passes ||
		entry_of(all, step->blocks[ELSE_BRANCH]) != &always_passes)
		add(all, jump != NULL ? jump : step);
}

/* For a step that only some kinds of value can pass. */
static pg_attribute_always_inline void
add_membership(Conjunction *all, const Instruction *step)
{
	/* There is only one null, one true and one false. */
	if ((kinds_passing(step) & KIND_BIT(all->kind)) == 0)
		all->fails = true;
	else if (((BOOLEANS | NULLS) & KIND_BIT(all->kind)) == 0)
		add(all, step);
}

static void
add_unevaluated(Conjunction *all, const Instruction *step)
{
	bool is_moot = is_trivial(step->blocks[0]);

	if (!is_moot && all->kind == KIND_OBJECT)
		step = fix_unevaluated(all->optimizer, step, &is_moot);
	if (!is_moot)
		add(all, step);
}

static void
add_literal_step(Conjunction *all, const CodeBlock *owner,
				 const Instruction *step)
{
	switch ((Opcode) step->op)
	{
		case OP_FAIL:
			all->fails = true;
			break;
		case OP_TYPE:
			if ((step->type.kinds & KIND_BIT(all->kind)) == 0)
				add_membership(all, step);
			break;
		case OP_CONST:
		case OP_ENUM:
			add_membership(all, step);
			break;
		case OP_PROPERTY_NAMES:
			if (!is_trivial(step->blocks[0]))
				add(all, new_call(OP_KEYS, step->blocks[0]));
			break;
		case OP_UNEVALUATED:
			add_unevaluated(all, step);
			break;
		case OP_REF:
		case OP_ALL_OF:
			for (int i = 0; i < step->nblocks; i++)
				add_block(all, step->blocks[i]);
			break;
		case OP_ANY_OF:
		case OP_ONE_OF:
			add_union(all, step);
			break;
		case OP_NOT:
			add_not(all, step);
			break;
		case OP_IF:
			add_if(all, owner, step);
			break;

			/* It is always right to keep a step as it is. */
		case OP_EXCEPT:
		case OP_MINIMUM:
		case OP_MAXIMUM:
		case OP_MULTIPLE_OF:
		case OP_LENGTH:
		case OP_COUNT:
		case OP_PATTERN:
		case OP_FORMAT:
		case OP_CONTENT:
		case OP_REQUIRED:
		case OP_PATTERN_REQUIRED:
		case OP_DEEP_REQUIRED:
		case OP_UNIQUE_ITEMS:
		case OP_UNIQUE_PROPERTY:
		case OP_DATA:
		case OP_PROPERTIES:
		case OP_PATTERN_PROPERTIES:
		case OP_OTHER_PROPERTIES:
		case OP_TUPLE:
		case OP_ITEMS:
		case OP_CONTAINS:
		case OP_DEPENDENT:
		case OP_SELECT:
		case OP_DISPATCH:
		case ANY_NOTE:
		case ANY_FUSED:
			add(all, step);
			break;
	}
}

static int
cost_class(const Instruction *step)
{
	if (step->op == OP_UNEVALUATED)
		return 3;
	if (step->op >= FIRST_CHILD_APPLICATOR && step->op != OP_INTERVAL)
		return 2;
	return step->op == OP_PATTERN || step->op == OP_FORMAT ||
		   step->op == OP_CONTENT || step->op == OP_UNIQUE_ITEMS;
}

/* Puts the cheap steps first, and otherwise keeps the order. */
static List *
sort_by_cost(List *steps)
{
	List *sorted = NIL;

	for (int cost = 0; list_length(sorted) < list_length(steps); cost++)
	{
		ListCell *cell;

		foreach(cell, steps)
		{
			if (cost_class(lfirst(cell)) == cost)
				sorted = lappend(sorted, lfirst(cell));
		}
	}
	list_free(steps);
	return sorted;
}

static List *
fuse(Optimizer *optimizer, JsonKind kind, List *steps)
{
	if (steps == NIL)
		return NIL;
	if (kind == KIND_NUMBER)
		steps = fuse_interval(steps);
	else
		steps = fuse_sizes(steps, kind == KIND_STRING ? OP_LENGTH : OP_COUNT);

	if (kind == KIND_ARRAY)
		steps = fuse_elements(steps);
	else if (kind == KIND_OBJECT)
		steps = dispatch_conditions(optimizer, fuse_members(optimizer, steps));
	return list_length(steps) > 1 ? sort_by_cost(steps) : steps;
}

/* Sets a block's entry for a kind, if that is yet to be done. */
void
specialize(Optimizer *optimizer, CodeBlock *block, JsonKind kind)
{
	Conjunction all = {optimizer, kind, false, NIL};

	if (block->optimized & KIND_BIT(kind))
		return;
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();

	/* A bare reference shares its target's entry, however long that is. */
	if (block->nsteps == 1 && block->steps[0]->op == OP_REF &&
		(block->steps[0]->kinds & KIND_BIT(kind)))
	{
		set_entry(block, kind, entry_of(&all, block->steps[0]->blocks[0]));
		return;
	}

	for (int i = 0; i < block->nsteps && !all.fails; i++)
	{
		if (block->steps[i]->kinds & KIND_BIT(kind))
			add_literal_step(&all, block, block->steps[i]);
	}
	if (all.fails)
	{
		list_free(all.steps);
		set_entry(block, kind, &always_fails);
	}
	else
		set_entry(block, kind, join_steps(fuse(optimizer, kind, all.steps)));
}

/* The sizes in bytes that are sure to be a length within the range. */
static Shortcut
shortcut_for_length(SizeRange length)
{
	int64 min = Min(length.min, JENTRY_OFFLENMASK);
	int64 max = Min(length.max, JENTRY_OFFLENMASK);

	min = Max((min - 1) * MAX_BYTES_PER_CHARACTER + 1, 0);
	return (Shortcut){(JEntry) min, (uint32) Max(max - min + 1, 0)};
}

/* The first of the kinds, and those that follow it without a gap. */
static Shortcut
shortcut_for_kinds(uint32 kinds)
{
	int first;

	/* A JEntry does not tell an array from an object. */
	kinds &= (kinds & OBJECTS) ? ~OBJECTS : ~ARRAYS;
	if (kinds == 0)
		return (Shortcut){0};
	first = pg_rightmost_one_pos32(kinds);
	return (Shortcut){(JEntry) first << JENTRY_KIND_SHIFT,
					  (uint32) pg_rightmost_one_pos32(~(kinds >> first))
						  << JENTRY_KIND_SHIFT};
}

/* The block must be specialised for every kind. */
static void
set_shortcut(CodeBlock *block)
{
	const Instruction *entry = block->entry[KIND_STRING];

	block->shortcut = entry->op == OP_LENGTH ?
						  shortcut_for_length(entry->size) :
						  shortcut_for_kinds(block->passes);
}

/* "blocks" has all the program's, outer ones first.  Returns it, longer. */
List *
optimize_program(Program *program, List *blocks)
{
	Optimizer optimizer = {
		.program = program,
		.accepts = new_block(program),
		.budget = BASE_BUDGET + BUDGET_PER_PART * ((int64) program->nblocks +
												   program->nsteps)};

	optimizer.blocks = lappend(blocks, optimizer.accepts);
	for (int i = 0; i < list_length(optimizer.blocks); i++)
	{
		CodeBlock *block = list_nth(optimizer.blocks, i);

		for (int kind = 0; kind < NUM_KINDS; kind++)
			specialize(&optimizer, block, kind);
		set_shortcut(block);
	}
	copy_shortcuts(&optimizer);
	return optimizer.blocks;
}
