/*
 * opcodes.h
 *		The one table of opcodes, with a section for each class.
 *
 * Whoever needs some of the columns passes a macro that picks them.  They are:
 *
 *	id			OP_id names the row
 *	kinds		of value that it can apply to; a step may take fewer
 *	handler		run_NAME(), declared in handlers.h, gives the verdict
 *	raises		raises_NAME(), in hazards.c, tells whether the handler can raise
 *				an error on some document.  If in doubt, write "possibly".
 *
 * A row's comment names the fields of Instruction that the opcode reads.
 *
 * A switch over opcodes has no default, so that the compiler names each one
 * that a new row must be added to.  Where the class alone settles the matter,
 * it says so with "case ANY_ASSERTION:" or the like.
 */
#ifndef JSONSCHEMA_OPCODES_H
#define JSONSCHEMA_OPCODES_H

/* clang-format off */

/* Notes always pass.  Only a program for reports has them. */
#define NOTE_OPCODES(X) \
	X(ANNOTATION, ALL_KINDS, pass, never)		/* value */ \
	X(DEFAULT, ALL_KINDS, pass, never)			/* value */ \
	X(DYNAMIC_DEFAULTS, OBJECTS, pass, never)	/* value */ \
	X(TRANSFORM, STRINGS, pass, never)			/* value */

/* Assertions judge a value with no help from a subschema. */
#define ASSERTION_OPCODES(X) \
	X(FAIL, ALL_KINDS, fail, never) \
	X(TYPE, ALL_KINDS, type, never)				/* type */ \
	X(CONST, ALL_KINDS, const, never)			/* value */ \
	X(ENUM, ALL_KINDS, enum, never)				/* set */ \
	X(EXCEPT, ALL_KINDS, except, never)			/* set */ \
	X(MINIMUM, NUMBERS, bound, never)			/* value, is_exclusive */ \
	X(MAXIMUM, NUMBERS, bound, never)			/* value, is_exclusive */ \
	X(MULTIPLE_OF, NUMBERS, multiple_of, never)	/* value */ \
	X(LENGTH, STRINGS, length, by_encoding)		/* size, in code points */ \
	X(COUNT, ARRAYS | OBJECTS, count, never)	/* size, in items or members */ \
	X(PATTERN, STRINGS, pattern, by_pattern)	/* regex */ \
	X(FORMAT, STRINGS, format, by_format)		/* format */ \
	X(CONTENT, STRINGS, content, by_content)	/* content */ \
	X(REQUIRED, OBJECTS, required, never)		/* required; value is a key that triggers it, if any */ \
	X(PATTERN_REQUIRED, OBJECTS, pattern_required, by_pattern)	/* regex */ \
	X(DEEP_REQUIRED, OBJECTS, deep_required, never)		/* value is a pointer */ \
	X(UNIQUE_ITEMS, ARRAYS, unique_items, never) \
	X(UNIQUE_PROPERTY, ARRAYS, unique_property, never)	/* value is a key */ \
	X(DATA, ALL_KINDS, data, by_data)			/* data */

/* These apply blocks to a value's members, keys or items. */
#define CHILD_APPLICATOR_OPCODES(X) \
	X(PROPERTIES, OBJECTS, children, never)		/* keys.names, a block for each */ \
	X(PATTERN_PROPERTIES, OBJECTS, children, by_keys)	/* keys.patterns, a block for each */ \
	X(OTHER_PROPERTIES, OBJECTS, children, by_keys)		/* keys that it leaves out, one block */ \
	X(PROPERTY_NAMES, OBJECTS, children, never)	/* one block */ \
	X(TUPLE, ARRAYS, children, never)			/* a block for each leading item */ \
	X(ITEMS, ARRAYS, children, never)			/* size holds the first and last index, one block */ \
	X(CONTAINS, ARRAYS, contains, never)		/* contains, one block */ \
	X(UNEVALUATED, ARRAYS | OBJECTS, children, never)	/* owner, one block */

/* These apply blocks to the value itself. */
#define IN_PLACE_APPLICATOR_OPCODES(X) \
	X(REF, ALL_KINDS, all_of, never)			/* one block */ \
	X(ALL_OF, ALL_KINDS, all_of, never)			/* blocks */ \
	X(ANY_OF, ALL_KINDS, any_of, never)			/* blocks; sieves, from the optimiser */ \
	X(ONE_OF, ALL_KINDS, one_of, never)			/* likewise */ \
	X(NOT, ALL_KINDS, not, never)				/* one block */ \
	X(IF, ALL_KINDS, if, never)					/* blocks, by IF_BRANCH etc.; the last two may be NULL */ \
	X(DEPENDENT, OBJECTS, chosen, never)		/* value is a key that triggers it, one block */ \
	X(SELECT, ALL_KINDS, chosen, by_selector)	/* value or select; a block per case, then a default or NULL */ \
	X(DISPATCH, OBJECTS, dispatch, never)		/* value is a key, set; see DISPATCH_OTHER() */

/*
 * These do the work of several steps.  They are found only by way of a block's
 * entry points, never among its steps, and are of none of the classes above.
 */
#define FUSED_OPCODES(X) \
	X(INTERVAL, NUMBERS, interval, possibly)	/* interval */ \
	X(MEMBERS, OBJECTS, members, possibly)		/* members */ \
	X(FEW_MEMBERS, OBJECTS, few_members, possibly)	/* the same, for an open plan with few names */ \
	X(MATCHED_MEMBERS, OBJECTS, matched_members, possibly)	/* the same, for a plan with patterns */ \
	X(KEYS, OBJECTS, keys, possibly)			/* one block, as OP_PROPERTY_NAMES */ \
	X(ELEMENTS, ARRAYS | OBJECTS, elements, possibly)	/* elements, a block per leading item */ \
	X(SEQUENCE, ALL_KINDS, sequence, possibly)	/* sequence */

#define ALL_OPCODES(X) \
	NOTE_OPCODES(X) \
	ASSERTION_OPCODES(X) \
	CHILD_APPLICATOR_OPCODES(X) \
	IN_PLACE_APPLICATOR_OPCODES(X) \
	FUSED_OPCODES(X)

#define OPCODE_NAME(id, kinds, handler, raises) OP_##id,
#define OPCODE_TALLY(id, kinds, handler, raises) +1 /* NOLINT: part of a sum */

typedef enum Opcode
{
	ALL_OPCODES(OPCODE_NAME)
} Opcode;

#define FIRST_ASSERTION (0 NOTE_OPCODES(OPCODE_TALLY))
#define FIRST_CHILD_APPLICATOR (FIRST_ASSERTION ASSERTION_OPCODES(OPCODE_TALLY))
#define FIRST_IN_PLACE_APPLICATOR (FIRST_CHILD_APPLICATOR CHILD_APPLICATOR_OPCODES(OPCODE_TALLY))
#define FIRST_FUSED (FIRST_IN_PLACE_APPLICATOR IN_PLACE_APPLICATOR_OPCODES(OPCODE_TALLY))
#define NUM_OPCODES (FIRST_FUSED FUSED_OPCODES(OPCODE_TALLY))

/* Each of these follows "case", and stands for a whole class. */
#define ANY_NOTE 0 ... (FIRST_ASSERTION - 1)
#define ANY_ASSERTION FIRST_ASSERTION ... (FIRST_CHILD_APPLICATOR - 1)
#define ANY_CHILD_APPLICATOR FIRST_CHILD_APPLICATOR ... (FIRST_IN_PLACE_APPLICATOR - 1)
#define ANY_IN_PLACE_APPLICATOR FIRST_IN_PLACE_APPLICATOR ... (FIRST_FUSED - 1)
#define ANY_FUSED FIRST_FUSED ... (NUM_OPCODES - 1)

/* clang-format on */

#define OP_IS_NOTE(op) ((op) < FIRST_ASSERTION)
#define OP_IS_APPLICATOR(op)                                                   \
	((op) >= FIRST_CHILD_APPLICATOR && (op) < FIRST_FUSED)
#define OP_IS_IN_PLACE(op)                                                     \
	((op) >= FIRST_IN_PLACE_APPLICATOR && (op) < FIRST_FUSED)
#define OP_HAS_PLAN(op)                                                        \
	((op) == OP_MEMBERS || (op) == OP_FEW_MEMBERS || (op) == OP_MATCHED_MEMBERS)

/* For the end of a switch, which only opcodes that cannot be there reach. */
#define unexpected_opcode(op) elog(ERROR, "unexpected opcode: %d", (int) (op))

#endif /* JSONSCHEMA_OPCODES_H */
