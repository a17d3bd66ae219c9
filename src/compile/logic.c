/*
 * logic.c
 *		Compiling references, and the keywords that combine subschemas.
 */
#include "postgres.h"

#include "compile/compiler.h"
#include "schema/link.h"

void
compile_reference(Compiler *compiler, const SchemaKeyword *keyword)
{
	const SchemaNode *target = scope_target(compiler, keyword);

	if (target != NULL)
		emit(compiler, keyword, OP_REF, 1)->blocks[0] =
			block_without(compiler, target, union_of_subtypes(keyword));
	else if (!keyword->leads_outside)
		schema_refuse_dangling(keyword);
}

void
compile_all_of(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit_applicator(compiler, keyword, OP_ALL_OF);
}

void
compile_alternatives(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit_applicator(compiler, keyword,
					keyword->id == KW_ONE_OF ? OP_ONE_OF : OP_ANY_OF);
}

void
compile_not(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit_applicator(compiler, keyword, OP_NOT);
}

void
compile_if(Compiler *compiler, const SchemaKeyword *keyword)
{
	const SchemaNode *node = keyword->node;
	CodeBlock **blocks = emit(compiler, keyword, OP_IF, 3)->blocks;

	blocks[IF_BRANCH] = block_for(compiler, keyword->subschemas[0]);
	blocks[THEN_BRANCH] = block_for(compiler, schema_subschema(node, KW_THEN));
	blocks[ELSE_BRANCH] = block_for(compiler, schema_subschema(node, KW_ELSE));
}

void
compile_select(Compiler *compiler, const SchemaKeyword *keyword)
{
	const SchemaKeyword *cases = schema_keyword(keyword->node, KW_SELECT_CASES);
	Instruction *step =
		emit(compiler, keyword, OP_SELECT, cases->nsubschemas + 1);

	step->select.cases = cases->value;
	if (keyword->is_data)
		step->select.pointer = data_pointer(compiler, keyword);
	for (int i = 0; i < cases->nsubschemas; i++)
		step->blocks[i] = block_for(compiler, cases->subschemas[i]);
	step->blocks[cases->nsubschemas] =
		block_for(compiler, schema_subschema(keyword->node, KW_SELECT_DEFAULT));
}

void
compile_unevaluated(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit_applicator(compiler, keyword, OP_UNEVALUATED)->owner =
		compiler->unit->block;
}
