/*
 * diagnose.c
 *		Whether a pattern can be run, and what is wrong with it.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "regex/diagnose.h"
#include "regex/pcre_program.h"
#include "regex/resolve.h"

#define MAX_LISTED_IDIOMS 32

bool
regex_parse_flags(const char *text, int length, int *flags)
{
	/* In the order of their bits.  The last three change no verdict. */
	static const char letters[] = {'i', 'm', 's', 'y', 'd', 'g', 'u'};
	int seen = 0;

	for (int i = 0; i < length; i++)
	{
		const char *letter = memchr(letters, text[i], sizeof(letters));

		if (letter == NULL || (seen & (1 << (letter - letters))))
			return false;
		seen |= 1 << (letter - letters);
	}
	*flags = seen & (REGEX_IGNORE_CASE | REGEX_MULTILINE | REGEX_DOT_ALL |
					 REGEX_STICKY);
	return true;
}

RegexTree *
read_pattern(const char *pattern, int length, int flags, RegexProblem *problem)
{
	RegexTree *tree = regex_parse(pattern, length, flags, problem);

	if (tree == NULL || !properties_are_known(tree, problem))
		return NULL;
	regex_analyze(tree);
	return tree;
}

bool
regex_check(const char *pattern, int length, int flags, RegexProblem *problem)
{
	MemoryContext outer = scratch_begin();
	RegexTree *tree;

	*problem = (RegexProblem){0};
	tree = read_pattern(pattern, length, flags, problem);
	if (tree && !tree->regular)
		program_compile(tree, true, CurrentMemoryContext, problem);
	scratch_end(outer);
	if (problem->offset > 0)
		problem->offset = count_characters(pattern, problem->offset);
	return problem->message == NULL;
}

bool
regex_is_strictly_valid(const char *pattern, int length)
{
	MemoryContext outer = scratch_begin();
	RegexProblem problem = {0};

	regex_check_strict_syntax(pattern, length, &problem);
	scratch_end(outer);
	if (problem.sqlstate == ERRCODE_PROGRAM_LIMIT_EXCEEDED)
		ereport(ERROR,
				(errcode(problem.sqlstate),
				 errmsg("cannot check format \"regex\": %s", problem.message)));
	return problem.message == NULL;
}

/* Copies what the parser noted into the memory context, for the caller. */
static RegexIdiom *
export_idiom(const char *pattern, const RegexIdiom *idiom,
			 MemoryContext context)
{
	MemoryContext scratch = MemoryContextSwitchTo(context);
	RegexIdiom *copy = palloc(sizeof(RegexIdiom));

	*copy = (RegexIdiom){count_characters(pattern, idiom->offset),
						 count_characters(pattern, idiom->end),
						 pstrdup(idiom->name), pstrdup(idiom->advice),
						 idiom->is_read};
	MemoryContextSwitchTo(scratch);
	return copy;
}

List *
regex_find_idioms(const char *pattern, int length, int flags)
{
	MemoryContext outer = scratch_begin();
	List *noted = regex_parse_idioms(pattern, length, flags);
	RegexIdiom *kept[MAX_LISTED_IDIOMS];
	List *idioms = NIL;
	int count = 0;

	for (int i = 0; i < list_length(noted) && count < MAX_LISTED_IDIOMS; i++)
	{
		const RegexIdiom *idiom = list_nth(noted, i);
		int same = 0;

		while (same < count && (strcmp(kept[same]->name, idiom->name) != 0 ||
								kept[same]->is_read != idiom->is_read))
			same++;
		if (same == count)
			kept[count++] = export_idiom(pattern, idiom, outer);
	}
	scratch_end(outer);
	for (int i = 0; i < count; i++)
		idioms = lappend(idioms, kept[i]);
	return idioms;
}

/*
 * An idiom is to blame if the fault lies within it.  If REGEX_LENIENT would
 * accept the pattern, the fault can also come after its cause, like the + of
 * \x{41}+, and then the nearest idiom before it is blamed.
 */
const RegexIdiom *
regex_blame_idiom(const char *pattern, int length, int flags,
				  const RegexProblem *problem, bool *lenient_helps)
{
	RegexProblem other;
	const RegexIdiom *blamed = NULL;
	const char *fault = pattern;
	MemoryContext outer;
	List *noted;

	*lenient_helps =
		regex_check(pattern, length, flags | REGEX_LENIENT, &other);
	if (problem->sqlstate != ERRCODE_INVALID_PARAMETER_VALUE)
		return NULL;
	for (int i = 0; i < problem->offset; i++)
		fault += pg_utf_mblen((const unsigned char *) fault);

	outer = scratch_begin();
	noted = regex_parse_idioms(pattern, length, flags);
	for (int i = 0; i < list_length(noted); i++)
	{
		const RegexIdiom *idiom = list_nth(noted, i);

		if (pattern + idiom->offset > fault)
			break;
		if (fault < pattern + idiom->end ?
				!idiom->is_read || !(flags & REGEX_LENIENT) :
				idiom->is_read && *lenient_helps)
			blamed = idiom;
	}
	if (blamed)
		blamed = export_idiom(pattern, blamed, outer);
	scratch_end(outer);
	return blamed;
}
