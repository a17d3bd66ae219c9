/*
 * detail.h
 *		The causes of a refusal, as the DETAIL of an error.
 */
#ifndef JSONSCHEMA_DETAIL_H
#define JSONSCHEMA_DETAIL_H

#include "run/evaluate.h"

typedef struct RefusalDetail
{
	char *text;	   /* a line for each cause, with no value from the instance */
	bool has_more; /* some causes were left out */
} RefusalDetail;

extern RefusalDetail describe_refusal(const Program *program,
									  JsonValue instance);
extern char *describe_refusal_openly(const Program *program,
									 JsonValue instance);

#endif /* JSONSCHEMA_DETAIL_H */
