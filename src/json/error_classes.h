/*
 * error_classes.h
 *		Telling the errors that an input causes from all others.
 *
 * Code that goes on after an error names the classes that it expects.  Any
 * other error, such as a cancel or a lack of memory, must reach the client.
 */
#ifndef JSONSCHEMA_ERROR_CLASSES_H
#define JSONSCHEMA_ERROR_CLASSES_H

#define DATA_ERRORS 0x01		/* class 22 */
#define LIMIT_ERRORS 0x02		/* class 54 */
#define CONSTRAINT_ERRORS 0x04	/* class 23 */
#define UNSUPPORTED_ERRORS 0x08 /* such as a \u escape in SQL_ASCII */
#define UNDEFINED_ERRORS 0x10	/* such as a $ref with no target */

#define DOCUMENT_ERRORS (DATA_ERRORS | UNSUPPORTED_ERRORS)
#define SCHEMA_ERRORS (DOCUMENT_ERRORS | UNDEFINED_ERRORS)

static inline bool
error_is_among(int sqlstate, int classes)
{
	switch (ERRCODE_TO_CATEGORY(sqlstate))
	{
		case ERRCODE_DATA_EXCEPTION:
			return (classes & DATA_ERRORS) != 0;
		case ERRCODE_PROGRAM_LIMIT_EXCEEDED:
			return (classes & LIMIT_ERRORS) != 0;
		case ERRCODE_INTEGRITY_CONSTRAINT_VIOLATION:
			return (classes & CONSTRAINT_ERRORS) != 0;
		case ERRCODE_FEATURE_NOT_SUPPORTED:
			return (classes & UNSUPPORTED_ERRORS) != 0;
		default:
			return (classes & UNDEFINED_ERRORS) != 0 &&
				   sqlstate == ERRCODE_UNDEFINED_OBJECT;
	}
}

/*
 * For a PG_CATCH() around work that takes nothing but memory, and so needs no
 * subtransaction.  Forgets an error of these classes, and makes "context"
 * current.  Throws any other again.
 */
static inline void
dismiss_error(MemoryContext context, int classes)
{
	if (!error_is_among(geterrcode(), classes))
		PG_RE_THROW();
	MemoryContextSwitchTo(context);
	FlushErrorState();
}

#endif /* JSONSCHEMA_ERROR_CLASSES_H */
