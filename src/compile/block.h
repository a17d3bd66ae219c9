/*
 * block.h
 *		Making blocks and instructions, for the compiler and the optimiser.
 */
#ifndef JSONSCHEMA_BLOCK_H
#define JSONSCHEMA_BLOCK_H

#include "nodes/pg_list.h"
#include "run/program.h"

extern CodeBlock *new_block(Program *program);
extern Instruction *new_instruction(Opcode op, int kinds, int nblocks);
extern Instruction *new_call(Opcode op, CodeBlock *block);
extern Instruction *new_applicator(Opcode op, List *blocks);
extern Instruction *new_sequence(const Instruction **steps, int nsteps);
extern const Instruction **steps_from_list(const List *steps);
extern void set_steps(CodeBlock *block, const List *steps);
extern void enter_at_steps(CodeBlock *block);

/* Appends to a list of things that its reader will not change. */
#define lappend_const(list, pointer) lappend(list, (void *) (pointer))

#endif /* JSONSCHEMA_BLOCK_H */
