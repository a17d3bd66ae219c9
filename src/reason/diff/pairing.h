/*
 * pairing.h
 *		Two versions of a schema, laid side by side.
 *
 * A pairing holds the subschemas that the two versions apply to one value.  Its
 * aspects are the respects in which they may differ.  For
 *
 *		old		{"required": ["a"], "properties": {"a": {"maximum": 9}}}
 *		new		{"properties": {"a": {"maximum": 5}, "b": {}}}
 *
 * the root's aspects are "a is required", "b is declared", and "a", which leads
 * to a pairing whose one aspect is the maximum.  Shared subschemas are paired
 * once, so pairings form a graph, which has cycles if the schema is recursive.
 *
 * Pairing only says where to look.  A poor match costs a vague message, never a
 * wrong verdict, since diff.c asks the prover and the evaluator about each.
 */
#ifndef JSONSCHEMA_PAIRING_H
#define JSONSCHEMA_PAIRING_H

#include "reason/breaks.h"
#include "run/program_walk.h"

/* A place in a schema.  "block" is NULL if a version has nothing there. */
typedef struct Spot
{
	const CodeBlock *block;
	const Instruction *step; /* NULL for a subschema or an annotation */
	const JsonTrail *trail;
} Spot;

/* One version's half of a pairing. */
typedef struct Side
{
	Meanings *meanings;
	List *entries;	 /* the blocks that the value must pass */
	List *blocks;	 /* with those that they reach by $ref and allOf */
	List *steps;	 /* Spots: all other steps of those, except notes */
	List *leftovers; /* Spots: unevaluated*, here or around this branch */
	List *nearby;	 /* see nearby_blocks() */
	Claim claim;	 /* that the value passes */
	int kinds;		 /* of value that may */
} Side;

typedef struct Pairing
{
	Side sides[2];
	const struct Pairing *outer; /* whose branch this is, or NULL */
	List *aspects;
} Pairing;

typedef enum AspectKind
{
	ASPECT_TYPE,	   /* which types are allowed */
	ASPECT_RULE,	   /* one keyword, or one name of "required" */
	ASPECT_ANNOTATION, /* the one in "name" */
	ASPECT_PROPERTY,   /* the member in "name" */
	ASPECT_MEMBERS,	   /* those that match a pattern, or else all others */
	ASPECT_ITEMS,	   /* those in "items" */
	ASPECT_BRANCH	   /* of a union or a condition */
} AspectKind;

typedef struct Aspect
{
	AspectKind kind;
	const Pairing *owner;
	Pairing *inner; /* to look further into, or NULL if this is a change */
	Spot spots[2];
	JsonValue name;
	JsonValue other_name; /* of a property that was likely renamed */
	SizeRange items;
	const char *tag; /* what tells a branch from the others, or NULL */

	/* Whose $ref was edited, so that it leads to "inner"; or NULL. */
	const CodeBlock *referrer;

	/* Each is indexed by the version that refuses the owner's value. */
	Claim faults[2]; /* that it refuses it in this respect, perhaps NEVER */
	Claim scopes[2]; /* which keys are meant, or when the branch matters */

	/* It counts only where others do not explain it, as branches do a union. */
	bool is_last_resort;

	/* Only one version has the subschema here, but the other has it nearby. */
	bool has_moved;
} Aspect;

typedef struct Pairer
{
	Comparer *comparer;
	Prover *prover;
	Map *known;		  /* the ids of a pairing's entries to the pairing */
	List *pairings;	  /* in the order in which they are filled */
	BlockSet seen[2]; /* for one walk at a time */
} Pairer;

/* pairing.c */
extern Pairing *pair_versions(Comparer *comparer);
extern Side make_side(Pairer *pairer, Version version, List *entries);
extern Aspect *add_aspect(Pairer *pairer, Pairing *owner, AspectKind kind);
extern void lead_into(Pairer *pairer, Aspect *aspect, List *const entries[2]);
extern Claim lift_fault(Prover *prover, const Aspect *aspect, Version refuser,
						Claim fault);
extern List *nearby_blocks(Pairer *pairer, Pairing *pairing, Version version);
extern bool has_watched_annotation(const CodeBlock *block);
extern Claim leftovers_claim(const Side *side);

/* paired_rules.c, paired_children.c, paired_branches.c */
extern void pair_rules(Pairer *pairer, Pairing *pairing);
extern void pair_members(Pairer *pairer, Pairing *pairing);
extern void pair_items(Pairer *pairer, Pairing *pairing);
extern void pair_branches(Pairer *pairer, Pairing *pairing,
						  const Instruction *const steps[2]);
extern bool pair_with_union(Pairer *pairer, Pairing *pairing);

/* paired_references.c */
extern const CodeBlock *find_edited_reference(Pairer *pairer,
											  List *const blocks[2]);
extern bool stays_in_place(const Pairing *pairing);
extern bool is_edited(const Comparer *comparer, Map *places[2],
					  const CodeBlock *block);

/* change_wording.c */
extern char *word_change(const Aspect *aspect, Version refuser);

static inline bool
sides_differ(const Pairing *pairing)
{
	return pairing->sides[OLD_VERSION].claim !=
		   pairing->sides[NEW_VERSION].claim;
}

/*
 * The kinds that aspects other than the type are about.  If strings are no
 * longer allowed, it is no further change that their maxLength went too.
 */
static inline int
shared_kinds(const Pairing *pairing)
{
	return pairing->sides[OLD_VERSION].kinds &
		   pairing->sides[NEW_VERSION].kinds & ~(NULLS | BOOLEANS);
}

static inline Spot
block_spot(const CodeBlock *block)
{
	return (Spot){block, NULL, block->source->trail};
}

static inline bool
has_alternatives(const Instruction *step)
{
	return is_union(step) || step->op == OP_DISPATCH;
}

static inline List *
append_entry(List *blocks, const CodeBlock *block)
{
	return lappend(blocks, unconstify(CodeBlock *, block));
}

#endif /* JSONSCHEMA_PAIRING_H */
