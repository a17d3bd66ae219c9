/*
 * progress.h
 *		Telling the client how far a long audit has come.
 */
#ifndef JSONSCHEMA_AUDIT_PROGRESS_H
#define JSONSCHEMA_AUDIT_PROGRESS_H

#include <time.h>

#include "pg/common/column.h"

/* Another process passes on one valid row in this many, for us to count. */
#define SAMPLING_INTERVAL 256

typedef struct AuditProgress
{
	const char *activity; /* the first word of a notice */
	const JsonColumn *column;
	time_t next_notice;
	int64 rows; /* short by under SAMPLING_INTERVAL for each other process */
	int64 invalid_rows;
	int checks_per_row; /* each of which counts the row */
} AuditProgress;

/* Of the innermost audit that this process is running, or NULL. */
extern AuditProgress *current_audit;

extern AuditProgress progress_begin(const char *activity,
									const JsonColumn *column);
extern void progress_notify(AuditProgress *progress);

/* time() is the one clock that is cheap enough to read for every row. */
static inline void
progress_count(AuditProgress *progress, int rows)
{
	progress->rows += rows;
	if (unlikely(time(NULL) >= progress->next_notice))
		progress_notify(progress);
}

#endif /* JSONSCHEMA_AUDIT_PROGRESS_H */
