/*
 * tolerance.h
 *		What counts as odd, and so is passed over.  With 0, nothing does.
 */
#ifndef JSONSCHEMA_INFER_TOLERANCE_H
#define JSONSCHEMA_INFER_TOLERANCE_H

/* Odd strings or keys may add up to this many tolerances, or this share. */
#define MAX_TOLERANCES_TOGETHER 10
#define MAX_SHARE_TOGETHER 0.2

/* Whatever the tolerance, only a minority is rare. */
static inline bool
is_rare(int64 count, int64 total, double tolerance)
{
	return count > 0 && (double) count / (double) total < Min(tolerance, 0.5);
}

/*
 * For things that are each rare.  If together they are common, they are no
 * mistakes but a long tail, as of countries or of optional settings.
 */
static inline bool
are_few_together(int64 count, int64 total, double tolerance)
{
	return count == 0 ||
		   is_rare(count, total,
				   Max(tolerance, Min(MAX_TOLERANCES_TOGETHER * tolerance,
									  MAX_SHARE_TOGETHER)));
}

#endif /* JSONSCHEMA_INFER_TOLERANCE_H */
