/*
 * clauses.c
 *		Making one sentence of a list of clauses.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "report/clauses.h"

static bool
is_implied(const Clause *clause, const Clause *other)
{
	Size length = strlen(clause->subject);

	if (clause->kind > CLAUSE_TYPE ||
		strncmp(clause->subject, other->subject, length) != 0)
		return false;
	if (other->subject[length] != '\0')
		return true;
	return clause->kind == CLAUSE_TYPE ?
			   other->kind == CLAUSE_LIST :
			   other->kind != CLAUSE_PRESENT && other->kind != CLAUSE_ABSENT;
}

/* Leaves out repeats, and clauses that others imply; see ClauseKind. */
List *
prune_clauses(const List *clauses)
{
	List *kept = NIL;

	for (int i = 0; i < list_length(clauses); i++)
	{
		Clause *clause = list_nth(clauses, i);
		bool is_needed = true;

		for (int j = 0; j < list_length(clauses) && is_needed; j++)
		{
			const Clause *other = list_nth(clauses, j);

			is_needed =
				!is_implied(clause, other) &&
				(j >= i || strcmp(clause->subject, other->subject) != 0 ||
				 strcmp(clause->predicate, other->predicate) != 0);
		}
		if (is_needed)
			kept = lappend(kept, clause);
	}
	return kept;
}

/* The subject of all the clauses, or NULL if they have no one subject. */
const char *
find_shared_subject(const List *clauses)
{
	const char *subject = ((const Clause *) linitial(clauses))->subject;
	ListCell *cell;

	foreach(cell, clauses)
	{
		const Clause *clause = lfirst(cell);

		if (clause->kind == CLAUSE_COMPOUND ||
			strcmp(clause->subject, subject) != 0)
			return NULL;
	}
	return subject;
}

/*
 * "itself" is the word for the value itself, such as "it".  If it is NULL, no
 * subject is written at all.
 */
char *
join_clauses(const List *clauses, const char *conjunction, const char *itself)
{
	const char *previous = NULL;
	StringInfoData out;

	initStringInfo(&out);
	for (int i = 0; i < Min(list_length(clauses), MAX_CLAUSES_SHOWN); i++)
	{
		const Clause *clause = list_nth(clauses, i);
		bool is_compound = clause->kind == CLAUSE_COMPOUND;

		if (i > 0)
			appendStringInfo(&out, " %s ", conjunction);
		if (itself != NULL && !is_compound &&
			(previous == NULL || strcmp(previous, clause->subject) != 0))
			appendStringInfo(&out, "%s ",
							 clause->subject[0] ? clause->subject : itself);
		appendStringInfoString(&out, clause->predicate);
		previous = is_compound ? NULL : clause->subject;
	}
	if (list_length(clauses) > MAX_CLAUSES_SHOWN)
		appendStringInfo(&out, " %s ...", conjunction);
	return out.data;
}
