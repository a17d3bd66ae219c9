/*
 * progress.c
 *		The notices of a long audit.
 */
#include "postgres.h"

#include "pg/audit/progress.h"

#define NOTICE_SECONDS 3

AuditProgress *current_audit = NULL;

AuditProgress
progress_begin(const char *activity, const JsonColumn *column)
{
	/* The current second may be nearly over. */
	return (AuditProgress){.activity = activity,
						   .column = column,
						   .checks_per_row = 1,
						   .next_notice = time(NULL) + 1 + NOTICE_SECONDS};
}

void
progress_notify(AuditProgress *progress)
{
	progress->next_notice = time(NULL) + NOTICE_SECONDS;
	ereport(NOTICE,
			(errmsg("%s \"%s\": about %lld rows checked, %lld invalid",
					progress->activity, progress->column->relation_name,
					(long long) (progress->rows / progress->checks_per_row),
					(long long) progress->invalid_rows),
			 errhidestmt(true), errhidecontext(true)));
}
