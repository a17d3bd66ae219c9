/*
 * parser.h
 *		What the two halves of the parser share.
 */
#ifndef JSONSCHEMA_REGEX_PARSER_H
#define JSONSCHEMA_REGEX_PARSER_H

#include "text/ascii.h"
#include "text/regex/tree.h"

/* A group, or a backreference that is yet to be tied to one. */
typedef struct Label
{
	RegexNode *node;
	int number;
	const char *name; /* or NULL */
	struct Label *next;
} Label;

typedef struct Parser
{
	const char *start; /* the pattern */
	const char *end;
	const char *at;		   /* the next byte to read */
	bool strict;		   /* Annex B does not apply */
	RegexProblem *problem; /* the first thing wrong */
	RegexTree *tree;	   /* the result */
	int depth;			   /* of the groups now open */
	bool backward;		   /* the innermost open lookaround looks behind */
	int group_total;	   /* capturing groups in the whole pattern */
	bool has_names;		   /* one of them is named */
	Label *groups;		   /* those opened so far */
	int group_count;
	Label *references;				/* the backreferences so far */
	CharSet *literals[ASCII_COUNT]; /* one set serves each use of a letter */
} Parser;

#define END_OF_PATTERN (-1)

static inline int
peek_byte(const Parser *parser, int ahead)
{
	return parser->end - parser->at > ahead ?
			   (unsigned char) parser->at[ahead] :
			   END_OF_PATTERN;
}

static inline bool
accept_byte(Parser *parser, char byte)
{
	if (peek_byte(parser, 0) != byte)
		return false;
	parser->at++;
	return true;
}

static inline bool
next_is_digit(const Parser *parser)
{
	return ascii_is((char) peek_byte(parser, 0), ASCII_DIGIT);
}

/* Refuses the pattern.  Skipping the rest of it ends every loop. */
static inline void
fail_parse(Parser *parser, const char *message)
{
	note_problem(parser->problem, ERRCODE_INVALID_PARAMETER_VALUE, message);
	parser->at = parser->end;
}

/* characters.c */
extern bool accept_text(Parser *parser, const char *text);
extern int64 read_decimal(Parser *parser);
extern const char *read_group_name(Parser *parser);
extern CharSet *parse_character(Parser *parser);

#endif /* JSONSCHEMA_REGEX_PARSER_H */
