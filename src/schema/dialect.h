/*
 * dialect.h
 *		Drafts, vocabularies, and the options that choose among them.
 */
#ifndef JSONSCHEMA_DIALECT_H
#define JSONSCHEMA_DIALECT_H

/* Oldest first, so that drafts can be compared. */
typedef enum Draft
{
	DRAFT_03,
	DRAFT_04,
	DRAFT_06,
	DRAFT_07,
	DRAFT_2019,
	DRAFT_2020,
	DRAFT_UNSTATED /* 2020-12, with old spellings that cannot be mistaken */
} Draft;

/* Sets of drafts. */
#define ONLY(draft) (1 << (draft))
#define UP_TO(draft) (2 * ONLY(draft) - 1)
#define ALL_DRAFTS UP_TO(DRAFT_UNSTATED)
#define SINCE(draft) (ALL_DRAFTS & ~(ONLY(draft) - 1))

/* The vocabularies of 2020-12 sort the keywords of the older drafts too. */
#define VOCAB_CORE 0x001
#define VOCAB_APPLICATOR 0x002
#define VOCAB_UNEVALUATED 0x004
#define VOCAB_VALIDATION 0x008
#define VOCAB_FORMAT 0x010
#define VOCAB_CONTENT 0x020
#define VOCAB_META_DATA 0x040
#define VOCAB_STANDARD 0x07F /* all of the above */
#define VOCAB_FORMAT_ASSERTION 0x080
#define VOCAB_AJV 0x100
#define VOCAB_AMANDA 0x200
#define VOCAB_LENIENT 0x400			/* has no keywords of its own */
#define VOCAB_OPENAPI_FORMATS 0x800 /* the set "openapi"; nor has this */
#define VOCAB_EXTRA                                                            \
	(VOCAB_AJV | VOCAB_AMANDA | VOCAB_LENIENT | VOCAB_OPENAPI_FORMATS)

/* These come with a "dialect" of that name, and $schema turns them off. */
#define VOCAB_OPENAPI_2_0 0x1000
#define VOCAB_OPENAPI_3_0 0x2000
#define VOCAB_OPENAPI_3_1 0x4000 /* 3.2's schemas are the same */
#define VOCAB_OPENAPI                                                          \
	(VOCAB_OPENAPI_2_0 | VOCAB_OPENAPI_3_0 | VOCAB_OPENAPI_3_1)

typedef enum FormatMode
{
	FORMATS_BY_DRAFT,
	FORMATS_ASSERTED,
	FORMATS_NOT_ASSERTED
} FormatMode;

/* What the user chose for a document. */
typedef struct SchemaOptions
{
	Draft draft; /* for where $schema is missing or unknown */
	FormatMode formats;
	int keyword_sets; /* a subset of VOCAB_EXTRA */
	int openapi;	  /* one of VOCAB_OPENAPI that goes with the draft, or 0 */
} SchemaOptions;

#define DEFAULT_SCHEMA_OPTIONS                                                 \
	((SchemaOptions){DRAFT_UNSTATED, FORMATS_BY_DRAFT, 0, 0})

/* What the options and $schema come to, for one resource. */
typedef struct Dialect
{
	Draft draft;
	int vocabularies;
	bool asserts_formats;
} Dialect;

extern const char *draft_name(Draft draft);
extern int draft_number(Draft draft);
extern const char *dialect_name(const Dialect *dialect);
extern void options_set_dialect(SchemaOptions *options, const char *name);
extern Dialect dialect_of_options(const SchemaOptions *options);
extern bool draft_by_uri(const char *uri, Draft unversioned, Draft *draft);
extern bool draft_by_extension_uri(const char *uri, Draft *draft);
extern const char *keyword_set_name(int vocabulary);
extern int keyword_set_by_name(const char *name);
extern int vocabulary_by_uri(const char *uri, bool required);
extern Dialect make_dialect(Draft draft, int standard,
							const SchemaOptions *options);

static inline bool
dialect_is_lenient(const Dialect *dialect)
{
	return (dialect->vocabularies & VOCAB_LENIENT) != 0;
}

#endif /* JSONSCHEMA_DIALECT_H */
