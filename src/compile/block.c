/*
 * block.c
 *		Allocating the parts of a program, in the current memory context.
 */
#include "postgres.h"

#include "compile/block.h"

#define OPCODE_KINDS(id, kinds, handler, raises) (kinds),

static const uint8 opcode_kinds[NUM_OPCODES] = {ALL_OPCODES(OPCODE_KINDS)};

CodeBlock *
new_block(Program *program)
{
	CodeBlock *block = palloc0(sizeof(CodeBlock));

	block->id = program->nblocks++;
	return block;
}

/* Its blocks are all NULL, and it has no value. */
Instruction *
new_instruction(Opcode op, int kinds, int nblocks)
{
	Instruction *step = palloc0(sizeof(Instruction));

	step->op = op;
	step->kinds = kinds & opcode_kinds[op];
	step->value = JSON_ABSENT;
	step->nblocks = nblocks;
	if (nblocks > 0)
		step->blocks = palloc0(nblocks * sizeof(CodeBlock *));
	return step;
}

Instruction *
new_call(Opcode op, CodeBlock *block)
{
	Instruction *step = new_instruction(op, ALL_KINDS, 1);

	step->blocks[0] = block;
	return step;
}

Instruction *
new_applicator(Opcode op, List *blocks)
{
	Instruction *step = new_instruction(op, ALL_KINDS, list_length(blocks));

	for (int i = 0; i < step->nblocks; i++)
		step->blocks[i] = list_nth(blocks, i);
	return step;
}

Instruction *
new_sequence(const Instruction **steps, int nsteps)
{
	Instruction *sequence = new_instruction(OP_SEQUENCE, ALL_KINDS, 0);

	sequence->sequence.steps = steps;
	sequence->sequence.nsteps = nsteps;
	return sequence;
}

const Instruction **
steps_from_list(const List *steps)
{
	const Instruction **array =
		palloc(list_length(steps) * sizeof(Instruction *));

	for (int i = 0; i < list_length(steps); i++)
		array[i] = list_nth(steps, i);
	return array;
}

void
set_steps(CodeBlock *block, const List *steps)
{
	block->steps = steps_from_list(steps);
	block->nsteps = list_length(steps);
}

/* Makes the block run its literal steps, for every kind of value. */
void
enter_at_steps(CodeBlock *block)
{
	const Instruction *entry = new_sequence(block->steps, block->nsteps);

	for (int kind = 0; kind < NUM_KINDS; kind++)
		block->entry[kind] = entry;
}
