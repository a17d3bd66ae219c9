/*
 * compile.c
 *		Making the literal program: a block for each subschema in reach.
 *
 * A keyword asks for its subschemas' blocks, and gets them empty.  They are
 * filled from a work list, so neither recursive schemas nor long chains of
 * references make the compiler recurse.
 */
#include "postgres.h"

#include "compile/block.h"
#include "compile/compiler.h"
#include "compile/optimize/optimize.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "schema/schema_limits.h"
#include "schema/types.h"
#include "utils/memutils.h"

static KeywordCompiler *const keyword_compilers[] = {
#define KEYWORD(id, name, drafts, vocabulary, shape, kinds, compile)           \
	compile_##compile,
#include "schema/keyword_list.h"
#undef KEYWORD
};

static Unit *
add_unit(Compiler *compiler, const SchemaNode *node, DynamicScope scope,
		 bool is_part)
{
	Unit *unit = MemoryContextAllocZero(compiler->scratch, sizeof(Unit));

	schema_check_subschemas(compiler->program->nblocks + 1);
	unit->node = node;
	unit->scope = scope;
	unit->is_part = is_part;
	unit->block = new_block(compiler->program);
	compiler->units = lappend(compiler->units, unit);

	if (compiler->purpose == FOR_REPORTS)
	{
		BlockSource *source = palloc(sizeof(BlockSource));

		*source = (BlockSource){
			node->trail,
			document_base(node->resource->document),
			node->resource->uri,
			node->resource->is_part ? NULL : node->resource->root->trail,
			node->value,
			JSON_ABSENT};
		if (!is_part && (node->resource->dialect.vocabularies & VOCAB_AJV) != 0)
			source->error_message = json_field(node->value, "errorMessage");
		unit->block->source = source;
	}
	return unit;
}

static CodeBlock *
block_in_scope(Compiler *compiler, const SchemaNode *node, DynamicScope scope,
			   const SchemaKeyword *left_out)
{
	Unit key = {.node = node, .scope = scope, .left_out = left_out};
	Unit *unit = map_get(compiler->units_by_key, &key, offsetof(Unit, block));

	CHECK_FOR_INTERRUPTS();
	if (unit == NULL)
	{
		unit = add_unit(compiler, node, scope, false);
		unit->left_out = left_out;
		map_put(compiler->units_by_key, unit, offsetof(Unit, block), unit);
	}
	return unit->block;
}

/* The block for a node, as reached from the unit in hand.  NULL for NULL. */
CodeBlock *
block_for(Compiler *compiler, const SchemaNode *node)
{
	return block_without(compiler, node, NULL);
}

/* The same, as if the node lacked one of its keywords. */
CodeBlock *
block_without(Compiler *compiler, const SchemaNode *node,
			  const SchemaKeyword *left_out)
{
	DynamicScope scope = compiler->unit->scope;

	if (node == NULL)
		return NULL;
	if (node->resource != compiler->unit->node->resource)
		scope = scope_enter(&compiler->scopes, scope, node->resource);
	return block_in_scope(compiler, node, scope, left_out);
}

/* A block that stands for no subschema, but for part of a keyword's meaning. */
CodeBlock *
make_part(Compiler *compiler, List *steps)
{
	Unit *unit =
		add_unit(compiler, compiler->unit->node, compiler->unit->scope, true);

	set_steps(unit->block, steps);
	list_free(steps);
	return unit->block;
}

/* An instruction for a keyword, in no block as yet. */
Instruction *
make_step(Compiler *compiler, const SchemaKeyword *keyword, Opcode op,
		  int nblocks)
{
	Instruction *step =
		new_instruction(op, keyword_rows[keyword->id].kinds, nblocks);

	CHECK_FOR_INTERRUPTS();
	if (null_bypasses(keyword))
		step->kinds &= ~NULLS;
	step->value = keyword->value;
	if (compiler->purpose == FOR_REPORTS)
		step->trail = &keyword->trail;
	compiler->program->nsteps++;
	return step;
}

/* The same, added to the block in hand. */
Instruction *
emit(Compiler *compiler, const SchemaKeyword *keyword, Opcode op, int nblocks)
{
	Instruction *step = make_step(compiler, keyword, op, nblocks);

	compiler->steps = lappend(compiler->steps, step);
	return step;
}

/* The same, with a block for each of the keyword's subschemas. */
Instruction *
emit_applicator(Compiler *compiler, const SchemaKeyword *keyword, Opcode op)
{
	Instruction *step = emit(compiler, keyword, op, keyword->nsubschemas);

	for (int i = 0; i < step->nblocks; i++)
		step->blocks[i] = block_for(compiler, keyword->subschemas[i]);
	return step;
}

/* Schemas repeat their patterns, and each copy would be compiled apart. */
Regex *
regex_for(Compiler *compiler, JsonValue pattern, int flags)
{
	Map *known = flags == 0				? compiler->regexes :
				 flags == REGEX_LENIENT ? compiler->lenient_regexes :
										  NULL;
	Regex *regex =
		known != NULL ? map_get(known, pattern.data, pattern.size) : NULL;

	if (regex == NULL)
	{
		Utf8String text = json_utf8(pattern);

		regex = regex_create(text.data, text.length, flags);
		json_release_utf8(text);
		if (known != NULL)
			map_put(known, pattern.data, pattern.size, regex);
	}
	return regex;
}

/* The pointer of a keyword whose value is a $data reference. */
const JsonRelativePointer *
data_pointer(Compiler *compiler, const SchemaKeyword *keyword)
{
	JsonRelativePointer *pointer = palloc(sizeof(JsonRelativePointer));
	JsonValue text = json_field(keyword->value, "$data");

	json_relative_pointer_parse(text.data, (int) text.size, pointer);
	compiler->program->reads_place = true;
	return pointer;
}

/* Given $data, a keyword emits all but its operand.  That becomes the model. */
static void
compile_keyword(Compiler *compiler, const SchemaKeyword *keyword)
{
	int nsteps = list_length(compiler->steps);

	keyword_compilers[keyword->id](compiler, keyword);
	for (int i = nsteps; keyword->is_data && i < list_length(compiler->steps);
		 i++)
	{
		const Instruction *model = list_nth(compiler->steps, i);
		Instruction *step;

		if (OP_IS_NOTE(model->op) || OP_IS_APPLICATOR(model->op))
			continue;
		step = make_step(compiler, keyword, OP_DATA, 0);
		step->data.pointer = data_pointer(compiler, keyword);
		step->data.model = model;
		lfirst(list_nth_cell(compiler->steps, i)) = step;
	}
}

static void
compile_unit(Compiler *compiler, const Unit *unit)
{
	const SchemaNode *node = unit->node;

	compiler->unit = unit;
	compiler->steps = NIL;
	if (node->value.kind == KIND_FALSE)
	{
		Instruction *step = new_instruction(OP_FAIL, ALL_KINDS, 0);

		step->trail = compiler->purpose == FOR_REPORTS ? node->trail : NULL;
		compiler->steps = list_make1(step);
	}
	for (int i = 0; i < node->nkeywords; i++)
	{
		if (!schema_keyword_is_ignored(&node->keywords[i]) &&
			&node->keywords[i] != unit->left_out)
			compile_keyword(compiler, &node->keywords[i]);
	}
	set_steps(unit->block, compiler->steps);
	list_free(compiler->steps);
}

Program *
compile_program(const SchemaGraph *graph, const SchemaNode *root,
				Purpose purpose)
{
	Program *program = palloc0(sizeof(Program));
	Compiler compiler = {
		.program = program,
		.purpose = purpose,
		.scratch = GetMemoryChunkContext(unconstify(SchemaGraph *, graph))};
	MemoryContext caller = MemoryContextSwitchTo(compiler.scratch);
	DynamicScope scope = scope_begin(&compiler.scopes, graph);
	List *blocks = NIL;

	compiler.units_by_key = map_create();
	compiler.regexes = map_create();
	compiler.lenient_regexes = map_create();
	MemoryContextSwitchTo(caller);

	program->root = block_in_scope(
		&compiler, root, scope_enter(&compiler.scopes, scope, root->resource),
		NULL);
	for (int i = 0; i < list_length(compiler.units); i++)
	{
		const Unit *unit = list_nth(compiler.units, i);

		if (!unit->is_part)
			compile_unit(&compiler, unit);
		blocks = lappend(blocks, unit->block);
	}
	refuse_cycles(&compiler);
	list_free(compiler.units);

	/* The optimiser's loops do not keep track of places, which $data needs. */
	if (purpose == FOR_VERDICTS && !program->reads_place)
		blocks = optimize_program(program, blocks);
	else if (purpose != FOR_CHECKING)
	{
		for (int i = 0; i < list_length(blocks); i++)
			enter_at_steps(list_nth(blocks, i));
	}
	list_free(blocks);
	return program;
}
