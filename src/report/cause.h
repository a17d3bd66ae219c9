/*
 * cause.h
 *		Why an instance fails a schema.
 *
 * A Cause is one reason, such as that "minimum" fails at /age.  It holds no
 * text: the functions below make that on request, as palloc'd strings.  They
 * all need a program that was compiled for reports.
 */
#ifndef JSONSCHEMA_CAUSE_H
#define JSONSCHEMA_CAUSE_H

#include "nodes/pg_list.h"
#include "run/evaluate.h"
#include "run/program_walk.h"

/* What is wrong.  FAULT_PLAIN means just that the step fails. */
typedef enum Fault
{
	FAULT_PLAIN,
	FAULT_MISSING,	   /* "property" is not there */
	FAULT_PROHIBITED,  /* "property" is there */
	FAULT_AMBIGUOUS,   /* the branches in "pair" both match */
	FAULT_TIED,		   /* fixing any one of the "alternatives" would do */
	FAULT_NO_OPERAND,  /* $data points at nothing */
	FAULT_BAD_OPERAND, /* or at something that the keyword cannot take */
	FAULT_UNEXPLAINED  /* the search for causes reached a limit */
} Fault;

typedef struct Cause
{
	const Place *place;		  /* the value; place_trail() gives its location */
	const Route *route;		  /* the block that has the step */
	const Instruction *step;  /* with its operand, if that is from $data */
	const JsonTrail *keyword; /* within the schema's document */
	Fault fault;
	JsonValue property; /* absent unless the fault names one */
	int64 count; /* of matches, or of tied branches that were not tried */
	int pair[2]; /* equal items, matching branches, or the nearest item */
	const Instruction *reference; /* the OP_DATA, or NULL */
	const List *choices; /* other branches' type, const and enum steps */
	const List *nearest; /* the Causes of the item nearest to a "contains" */
	const List *alternatives; /* a List of Causes for each tied branch */
	int union_depth;		  /* the route's depth at the tied union */
	bool fails_format_too; /* for a "pattern": the "format" beside it fails */
} Cause;

/*
 * Called for each cause; returns false to stop.  The cause, all that it points
 * to, and the current memory context last only for the call.  It must use
 * little stack: see RECEIVER_STACK_BYTES.
 */
typedef bool (*CauseReceiver)(const Cause *cause, void *state);

/* Whether a message may tell what the instance holds, beyond its keys. */
typedef enum Disclosure
{
	SHOW_VALUES,
	HIDE_VALUES
} Disclosure;

/* causes.c */
extern void find_causes(const Program *program, JsonValue instance,
						CauseReceiver receiver, void *state);

/* locate.c */
extern char *cause_instance_location(const Cause *cause);
extern char *cause_keyword_location(const Cause *cause);
extern char *absolute_location(const char *uri, const JsonTrail *keyword,
							   const JsonTrail *root);
extern char *cause_absolute_keyword_location(const Cause *cause);
extern char *cause_keyword(const Cause *cause);
extern char *cause_field_location(const Cause *cause);
extern JsonValue cause_unwanted_key(const Cause *cause);
extern const JsonTrail *cause_unwanted_child(const Cause *cause);
extern char *cause_missing_names(const Cause *cause);
extern bool is_same_place(const Place *a, const Place *b);

/* error_message.c */
extern bool has_error_message(const Cause *cause);

/* message.c */
extern char *cause_message(const Cause *cause, Disclosure disclosure);

#endif /* JSONSCHEMA_CAUSE_H */
