/*
 * clauses.h
 *		The statements of which a description is made.
 */
#ifndef JSONSCHEMA_CLAUSES_H
#define JSONSCHEMA_CLAUSES_H

#include "nodes/pg_list.h"

#define MAX_CLAUSES_SHOWN 6

/*
 * The first two kinds are dropped where another clause implies them: "a" is 1
 * needs neither "a" is present nor "a" is a number.
 */
typedef enum ClauseKind
{
	CLAUSE_PRESENT,
	CLAUSE_TYPE,
	CLAUSE_ABSENT,
	CLAUSE_LIST,
	CLAUSE_COMPOUND, /* a whole sentence, with subjects of its own */
	CLAUSE_OTHER
} ClauseKind;

typedef struct Clause
{
	ClauseKind kind;
	const char *subject; /* as in "a"."b", or "" for the value itself */
	const char *predicate;
} Clause;

extern List *prune_clauses(const List *clauses);
extern const char *find_shared_subject(const List *clauses);
extern char *join_clauses(const List *clauses, const char *conjunction,
						  const char *itself);

#endif /* JSONSCHEMA_CLAUSES_H */
