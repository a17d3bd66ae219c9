/*
 * data.h
 *		Ajv's $data references, by which an instance supplies an operand.
 */
#ifndef JSONSCHEMA_DATA_H
#define JSONSCHEMA_DATA_H

#include "run/evaluate.h"

typedef enum Binding
{
	DATA_BOUND,	  /* the instruction is ready to run */
	DATA_PASSES,  /* there is nothing to check */
	DATA_MISSING, /* "const" points at nothing, and so fails */
	DATA_UNFIT	  /* the keyword cannot take that value, and so fails */
} Binding;

extern JsonValue follow_data_pointer(const Evaluation *run,
									 const JsonRelativePointer *pointer);
extern Binding bind_data(Evaluation *run, const Instruction *step,
						 Instruction *bound);
extern const CodeBlock *choose_case(Evaluation *run, const Instruction *step,
									bool *verdict);

#endif /* JSONSCHEMA_DATA_H */
