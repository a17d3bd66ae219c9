/*
 * arrays.c
 *		Compiling the keywords for arrays.
 */
#include "postgres.h"

#include "compile/compiler.h"

void
compile_tuple(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit_applicator(compiler, keyword, OP_TUPLE);
}

/* "items" follows on from "prefixItems", and "additionalItems" from "items". */
void
compile_items(Compiler *compiler, const SchemaKeyword *keyword)
{
	bool is_additional = keyword->id == KW_ADDITIONAL_ITEMS;
	const SchemaKeyword *tuple = schema_keyword(
		keyword->node, is_additional ? KW_TUPLE_ITEMS : KW_PREFIX_ITEMS);

	if (tuple != NULL || !is_additional)
		emit_applicator(compiler, keyword, OP_ITEMS)->size =
			(SizeRange){tuple != NULL ? tuple->nsubschemas : 0, PG_INT64_MAX};
}

void
compile_contains(Compiler *compiler, const SchemaKeyword *keyword)
{
	const SchemaKeyword *min = schema_keyword(keyword->node, KW_MIN_CONTAINS);
	const SchemaKeyword *max = schema_keyword(keyword->node, KW_MAX_CONTAINS);
	Instruction *step = emit_applicator(compiler, keyword, OP_CONTAINS);

	step->contains.matches.min = min ? json_round_count(min->value, false) : 1;
	step->contains.matches.max =
		max ? json_round_count(max->value, false) : PG_INT64_MAX;
	step->contains.evaluates =
		keyword->node->resource->dialect.draft >= DRAFT_2020;
}

void
compile_unique_items(Compiler *compiler, const SchemaKeyword *keyword)
{
	if (keyword->value.kind != KIND_FALSE)
		emit(compiler, keyword, OP_UNIQUE_ITEMS, 0);
}

void
compile_unique_item_properties(Compiler *compiler, const SchemaKeyword *keyword)
{
	for (int i = 0; i < json_count(keyword->value); i++)
		emit(compiler, keyword, OP_UNIQUE_PROPERTY, 0)->value =
			json_child(keyword->value, i);
}
