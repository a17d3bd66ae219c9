/*
 * unreadable.h
 *		Going on after an error that is a document's own fault.
 */
#ifndef JSONSCHEMA_UNREADABLE_H
#define JSONSCHEMA_UNREADABLE_H

/*
 * For a PG_CATCH() around work that takes nothing but memory, and so needs no
 * subtransaction.  Bad data or a limit is forgotten, and its SQLSTATE returned.
 * So is a \u escape that the server has no conversion for, as in SQL_ASCII. Any
 * other error is thrown again.
 */
static inline int
dismiss_document_error(MemoryContext context)
{
	int code = geterrcode();

	if (ERRCODE_TO_CATEGORY(code) != ERRCODE_DATA_EXCEPTION &&
		ERRCODE_TO_CATEGORY(code) != ERRCODE_PROGRAM_LIMIT_EXCEEDED &&
		code != ERRCODE_FEATURE_NOT_SUPPORTED)
		PG_RE_THROW();
	MemoryContextSwitchTo(context);
	FlushErrorState();
	return code;
}

#endif /* JSONSCHEMA_UNREADABLE_H */
