/*
 * shim_error.c
 *		Errors, assertions and interrupts without a server.
 *
 * An error keeps its SQLSTATE and its untranslated message, and jumps to the
 * nearest PG_TRY.  Anything below ERROR is dropped.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "fuzz.h"

/* The default of max_stack_depth. */
#define MAX_STACK_BYTES (2 * 1024 * 1024)

sigjmp_buf *PG_exception_stack = NULL;
ErrorContextCallback *error_context_stack = NULL;
volatile sig_atomic_t InterruptPending = false;

static int error_code;
static const char *error_message;
static uintptr_t stack_base;

bool
errstart(int elevel, const char *domain)
{
	error_code = ERRCODE_INTERNAL_ERROR;
	return elevel >= ERROR;
}

bool
errstart_cold(int elevel, const char *domain)
{
	return errstart(elevel, domain);
}

int
errcode(int sqlerrcode)
{
	error_code = sqlerrcode;
	return 0;
}

int
geterrcode(void)
{
	return error_code;
}

int
errmsg(const char *fmt, ...)
{
	error_message = fmt;
	return 0;
}

int errmsg_internal(const char *fmt, ...) __attribute__((alias("errmsg")));

int
errdetail(const char *fmt, ...)
{
	return 0;
}

int errhint(const char *fmt, ...) __attribute__((alias("errdetail")));

void
errfinish(const char *filename, int lineno, const char *funcname)
{
	if (PG_exception_stack == NULL)
		fuzz_fail(error_message, filename, lineno);
	siglongjmp(*PG_exception_stack, 1);
}

void
pg_re_throw(void)
{
	errfinish(__FILE__, __LINE__, __func__);
	abort();
}

void
FlushErrorState(void)
{
}

void
ExceptionalCondition(const char *conditionName,
#if PG_VERSION_NUM < 160000
					 const char *errorType,
#endif
					 const char *fileName, int lineNumber)
{
	fuzz_fail(conditionName, fileName, lineNumber);
}

void
ProcessInterrupts(void)
{
}

bool
stack_is_too_deep(void)
{
	uintptr_t here = (uintptr_t) __builtin_frame_address(0);

	stack_base = Max(stack_base, here);
	return stack_base - here > MAX_STACK_BYTES;
}

void
check_stack_depth(void)
{
	if (stack_is_too_deep())
		ereport(ERROR, (errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
						errmsg("stack depth limit exceeded")));
}
