/*
 * library.c
 *		PCRE2, fitted to PostgreSQL's memory contexts.
 *
 * PCRE2 allocates through palloc, in a way that never raises an error inside
 * the library.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "regex/library.h"

/* The translator opens a few parentheses for each one in the pattern. */
#define MAX_PARENTHESES_DEPTH (4 * MAX_GROUP_DEPTH + 64)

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
