/*
 * library.c
 *		PCRE2, fitted to PostgreSQL's memory contexts.
 *
 * PCRE2 allocates through palloc, in a way that never raises an error inside
 * the library.  PCRE2 is also the only holder of Unicode's tables, and has no
 * interface to them, so the characters of a property are found by matching it
 * against all of them.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "text/regex/library.h"

/* The translator opens a few parentheses for each one in the pattern. */
#define MAX_PARENTHESES_DEPTH (4 * MAX_GROUP_DEPTH + 64)

/* Code points scanned at a time; the surrogates are one whole block. */
#define BLOCK_SIZE 0x800

static void *
allocate(size_t size, void *context)
{
	return MemoryContextAllocExtended(context, size,
									  MCXT_ALLOC_HUGE | MCXT_ALLOC_NO_OOM);
}

static void
release(void *pointer, void *context)
{
	if (pointer)
		pfree(pointer);
}

void *
library_require(void *object)
{
	if (object == NULL)
		ereport(ERROR, (errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
						errdetail("Failed while preparing or matching a "
								  "regular expression.")));
	return object;
}

pcre2_general_context *
library_allocator(MemoryContext context)
{
	return library_require(
		pcre2_general_context_create(allocate, release, context));
}

static void
explain_refusal(int error, RegexProblem *problem)
{
	switch (error)
	{
		case PCRE2_ERROR_HEAP_FAILED:
			library_require(NULL);
			break;
		case PCRE2_ERROR_UNKNOWN_UNICODE_PROPERTY:
			note_problem(problem, ERRCODE_FEATURE_NOT_SUPPORTED,
						 LACKS_PROPERTY);
			break;
		case PCRE2_ERROR_PATTERN_TOO_LARGE:
		case PCRE2_ERROR_PATTERN_TOO_COMPLICATED:
		case PCRE2_ERROR_LOOKBEHIND_TOO_COMPLICATED:
		case PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP:
		case PCRE2_ERROR_QUERY_BARJX_NEST_TOO_DEEP:
		case PCRE2_ERROR_TOO_MANY_NAMED_SUBPATTERNS:
		case PCRE2_ERROR_TOO_MANY_CAPTURES:
			note_problem(problem, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
						 TOO_LARGE_FOR_PCRE2);
			break;
		default:
			note_problem(
				problem, ERRCODE_FEATURE_NOT_SUPPORTED,
				"the installed PCRE2 library cannot compile the pattern");
	}
}

pcre2_code *
library_compile(const StringInfoData *source, uint32 options,
				MemoryContext context, RegexProblem *problem)
{
	pcre2_general_context *allocator = library_allocator(context);
	pcre2_compile_context *settings =
		library_require(pcre2_compile_context_create(allocator));
	pcre2_code *code;
	PCRE2_SIZE offset;
	int error;

	pcre2_set_parens_nest_limit(settings, MAX_PARENTHESES_DEPTH);
	pcre2_set_newline(settings, PCRE2_NEWLINE_LF);
	code = pcre2_compile((PCRE2_SPTR) source->data, source->len,
						 options | PCRE2_UTF, &error, &offset, settings);
	pcre2_compile_context_free(settings);
	pcre2_general_context_free(allocator);
	if (code == NULL)
		explain_refusal(error, problem);
	return code;
}

void
library_append_property(StringInfo source, const Property *property)
{
	appendStringInfo(source, "\\%c{%s%s}", property->negated ? 'P' : 'p',
					 property->prefix, property->name);
}

/* Compiles a pattern for the next stretch of characters that have any property.
 */
static pcre2_code *
compile_property_search(const Property *properties, RegexProblem *problem)
{
	StringInfoData source;
	pcre2_code *code;

	initStringInfo(&source);
	for (int wanted = 0; wanted < 2; wanted++)
	{
		appendStringInfoString(&source, wanted ? "[" : "[^");
		for (const Property *item = properties; item; item = item->next)
			library_append_property(&source, item);
		appendStringInfoString(&source, wanted ? "]++" : "]*+\\K");
	}
	code =
		library_compile(&source, PCRE2_ANCHORED, CurrentMemoryContext, problem);
	pfree(source.data);
	return code;
}

/* Adds the characters from "first" to "last" that the code matches. */
static void
scan_block(CharSet *set, const pcre2_code *code, pcre2_match_data *match,
		   pg_wchar first, pg_wchar last)
{
	unsigned char text[BLOCK_SIZE * 4];
	const PCRE2_SIZE *found = pcre2_get_ovector_pointer(match);
	PCRE2_SIZE length = 0;
	int result;

	for (pg_wchar next = first; next <= last; next++)
		length += pg_utf_mblen(unicode_to_utf8(next, text + length));
	for (PCRE2_SIZE at = 0;
		 (result = pcre2_match(code, text, length, at, PCRE2_NO_UTF_CHECK,
							   match, NULL)) >= 0;
		 at = found[1])
		charset_add_range(
			set, utf8_to_unicode(text + found[0]),
			found[1] == length ? last : utf8_to_unicode(text + found[1]) - 1);
	if (result != PCRE2_ERROR_NOMATCH)
		library_require(NULL);
}

void
library_add_properties(CharSet *set, const Property *properties, pg_wchar last,
					   RegexProblem *problem)
{
	pcre2_code *code;
	pcre2_match_data *match;

	CHECK_FOR_INTERRUPTS();
	code = compile_property_search(properties, problem);

	if (code == NULL)
		return;
	match = library_require(pcre2_match_data_create_from_pattern(code, NULL));
	for (pg_wchar first = 0; first <= last; first += BLOCK_SIZE)
		if (first != FIRST_LEAD_SURROGATE)
			scan_block(set, code, match, first,
					   Min(first + BLOCK_SIZE - 1, last));
	pcre2_match_data_free(match);
	pcre2_code_free(code);
	charset_finish(set);
}
