/*
 * compiler.h
 *		What the files that make the literal program share.
 */
#ifndef JSONSCHEMA_COMPILER_H
#define JSONSCHEMA_COMPILER_H

#include "compile/compile.h"
#include "schema/scope.h"

/* A subschema as one dynamic scope sees it. */
typedef struct Unit
{
	const SchemaNode *node;
	DynamicScope scope;
	const SchemaKeyword *left_out; /* of its keywords; see inheritance.c */
	CodeBlock *block; /* not part of the key by which units are found */
	bool is_part;	  /* made by one of the node's keywords, for its own use */
	int height;		  /* of its in-place applicators; see cycles.c */
} Unit;

typedef struct Compiler
{
	Program *program;
	Purpose purpose;
	MemoryContext scratch; /* for what the program does not keep */
	Map *units_by_key;
	List *units;		  /* indexed by block id; also the work list */
	const Unit *unit;	  /* being compiled */
	List *steps;		  /* emitted for it so far */
	Map *regexes;		  /* a pattern's text to its Regex */
	Map *lenient_regexes; /* the same, with REGEX_LENIENT */
	ScopeTable scopes;
} Compiler;

/* compile.c */
extern CodeBlock *block_for(Compiler *compiler, const SchemaNode *node);
extern CodeBlock *block_without(Compiler *compiler, const SchemaNode *node,
								const SchemaKeyword *left_out);
extern Instruction *make_step(Compiler *compiler, const SchemaKeyword *keyword,
							  Opcode op, int nblocks);
extern Instruction *emit(Compiler *compiler, const SchemaKeyword *keyword,
						 Opcode op, int nblocks);
extern Instruction *emit_applicator(Compiler *compiler,
									const SchemaKeyword *keyword, Opcode op);
extern CodeBlock *make_part(Compiler *compiler, List *steps);
extern Regex *regex_for(Compiler *compiler, JsonValue pattern, int flags);
extern const JsonRelativePointer *data_pointer(Compiler *compiler,
											   const SchemaKeyword *keyword);

/* cycles.c */
extern void refuse_cycles(Compiler *compiler);

/* The function that each row of keyword_list.h names. */
typedef void KeywordCompiler(Compiler *compiler, const SchemaKeyword *keyword);

#define KEYWORD(id, name, drafts, vocabulary, shape, kinds, compile)           \
	extern KeywordCompiler compile_##compile;
#include "schema/keyword_list.h"
#undef KEYWORD

#endif /* JSONSCHEMA_COMPILER_H */
