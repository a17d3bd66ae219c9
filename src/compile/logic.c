/*
 * logic.c
 *		Compiling references, and the keywords that combine subschemas.
 */
#include "postgres.h"

#include "compile/compiler.h"
#include "json/print.h"
#include "schema/branch_tags.h"
#include "schema/inheritance.h"
#include "schema/link.h"

void
compile_reference(Compiler *compiler, const SchemaKeyword *keyword)
{
	const SchemaNode *target =
		scope_target(&compiler->scopes, compiler->unit->scope, keyword);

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

/* The rows of the unions come first, so their steps are there. */
static void
take_objects_from_union(Compiler *compiler, const SchemaKeyword *branches)
{
	ListCell *cell;

	foreach(cell, compiler->steps)
	{
		Instruction *step = lfirst(cell);

		if (is_union(step) && step->value.data == branches->value.data)
			step->kinds &= ~OBJECTS;
	}
}

void
compile_discriminator(Compiler *compiler, const SchemaKeyword *keyword)
{
	const SchemaKeyword *branches = discriminated_union(keyword->node);
	MemoryContext caller;
	bool picks_branch;
	List *tags;
	Instruction *step;
	ListCell *cell;

	/* OpenAPI also puts one on a base type, where it checks nothing. */
	if (branches == NULL || branches == compiler->unit->left_out)
		return;
	caller = MemoryContextSwitchTo(compiler->scratch);
	picks_branch = find_tags(keyword, branches, &tags);
	MemoryContextSwitchTo(caller);
	if (!picks_branch)
		return;

	take_objects_from_union(compiler, branches);
	step = emit(compiler, keyword, OP_DISPATCH, list_length(tags) + 2);
	step->value = json_field(keyword->value, "propertyName");
	step->set = json_set_create(list_length(tags));
	foreach(cell, tags)
	{
		const Tag *tag = lfirst(cell);
		CodeBlock *block =
			block_for(compiler, branches->subschemas[tag->branch]);
		int id = json_set_add(step->set, tag->value);

		if (step->blocks[id] != NULL && step->blocks[id] != block)
			schema_refuse(
				keyword->node->resource->document, &keyword->trail,
				psprintf(
					"expected a tag for each branch alone, found %s in two",
					json_excerpt(tag->value)),
				NULL);
		step->blocks[id] = block;
	}
	list_free_deep(tags);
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
