/*
 * samples.c
 *		Strings that have a format, that lack one, or that look like data.
 *
 * Each format has two patterns here: a narrow one for typical strings, and a
 * broad one for when the schema rules those out.  One is added to the query, so
 * that the string meets the schema's own lengths and patterns too.
 */
#include "postgres.h"

#include "json/build.h"
#include "reason/guess/guess.h"

#define RANDOM_TRIES 6

#define NOUN                                                                   \
	"(amber|birch|cedar|delta|ember|fjord|grove|harbor|island|juniper|kelp|"   \
	"lagoon|maple|north|orchid|pebble|quartz|river|summit|tundra|valley|willow)"
#define DAY "20[12]\\d-(0[1-9]|1[0-2])-(0[1-9]|1\\d|2[0-8])"
#define ANY_DAY "\\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])"
#define CLOCK "([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d"
#define ANY_CLOCK CLOCK "(\\.\\d+)?([Zz]|[+-]([01]\\d|2[0-3]):[0-5]\\d)"
#define ANY_HOST                                                               \
	"([a-zA-Z0-9]([a-zA-Z0-9-]{0,28}[a-zA-Z0-9])?\\.)*[a-zA-Z0-9]{1,30}"
#define USUAL_DAY "(19|2\\d)\\d\\d-(0[1-9]|1[0-2])-(0[1-9]|1\\d|2[0-8])"
#define USUAL_CLOCK CLOCK "(\\.\\d{3}|\\.\\d{6})?(Z|[+-](0\\d|1[0-2]):[03]0)"
#define USUAL_HOST "([a-z][a-z0-9-]{0,30}[a-z0-9]\\.)+[a-z]{2,8}"
#define ANY_PATH "[\\w.~!$&'()*+,;=:@/-]*(\\?[\\w=&.-]*)?(#[\\w/.$-]*)?"
#define ANY_URI "[a-zA-Z][a-zA-Z0-9+.-]*:" ANY_PATH
#define WEB_URI "https://example\\.(com|org|net)/" NOUN "(/\\d{1,4})?"
#define OCTET "(1?[1-9]?\\d|10\\d|2[0-4]\\d|25[0-5])"
#define HEX "[0-9a-f]"
#define ANY_HEX "[0-9a-fA-F]"

typedef struct FormatSample
{
	const char *formats; /* each with a space on both sides */
	const char *typical;
	const char *broad; /* may take in some strings that are wrong */
	const char *usual; /* between the two, for examples; may be NULL */
} FormatSample;

static const FormatSample samples[] = {
	{" date-time ", DAY "T" CLOCK "Z", ANY_DAY "[Tt]" ANY_CLOCK,
	 USUAL_DAY "T" USUAL_CLOCK},
	{" date ", DAY, ANY_DAY, USUAL_DAY},
	{" time ", CLOCK "Z", "(" ANY_CLOCK "|" CLOCK ")", USUAL_CLOCK},
	{" duration ", "P([1-9]\\d?D|T[1-9]\\d?[HMS])",
	 "P(\\d+[YMWD]|(\\d+D)?T\\d+[HMS])", NULL},
	{" email idn-email ", NOUN "\\d{0,2}@example\\.(com|org|net)",
	 "\\w([\\w+-]|\\.\\w){0,30}@" ANY_HOST, "[a-z][a-z0-9]{2,63}@" USUAL_HOST},
	{" hostname idn-hostname host-name ", NOUN "\\d?\\.example\\.(com|org|net)",
	 ANY_HOST, USUAL_HOST},
	{" ipv4 ip-address ", "(192\\.0\\.2|198\\.51\\.100|203\\.0\\.113)\\." OCTET,
	 OCTET "(\\." OCTET "){3}", NULL},
	{" ipv6 ", "2001:db8::" HEX "{1,4}(:" HEX "{4})?",
	 "(" ANY_HEX "{1,4}(:" ANY_HEX "{1,4}){7}|::" ANY_HEX "{0,4}|(" ANY_HEX
	 "{1,4}:){6}" OCTET "(\\." OCTET "){3})",
	 NULL},
	{" uri iri url ", WEB_URI, ANY_URI,
	 "[a-z]{2,}://" USUAL_HOST "(/[\\w.-]+)*/?"},
	{" uri-reference iri-reference ", WEB_URI, ANY_PATH, NULL},
	{" uri-template ", WEB_URI "/\\{id\\}", "([\\w.:/-]|\\{[a-z]+\\})*", NULL},
	{" uuid ", HEX "{8}-" HEX "{4}-4" HEX "{3}-[89ab]" HEX "{3}-" HEX "{12}",
	 ANY_HEX "{8}(-" ANY_HEX "{4}){3}-" ANY_HEX "{12}",
	 HEX "{8}(-" HEX "{4}){3}-" HEX "{12}"},
	{" json-pointer ", "/" NOUN "(/\\d)?", "(/[^~]*)?", NULL},
	{" relative-json-pointer ", "[0-3]/" NOUN, "(0|[1-9]\\d*)(#|/[^~]*)?",
	 NULL},
	{" regex ", "\\^" NOUN "\\.\\*", "\\^?[\\w .:/@-]*\\$?", NULL},
	{" color ", "#" HEX "{6}", "(#" ANY_HEX "{3}|red|blue|yellow)", NULL},
	{" phone ", "\\+1 202 555 01\\d\\d", "\\+?[\\d ]+", NULL},
	{" style ", "color: (red|blue|green)", "[a-z]+: ?[a-z]+", NULL},
	{" version ", "[0-3]\\.\\d\\.\\d", NULL, NULL},
	{" byte base64 ", "([A-Za-z0-9]{4}){2,}",
	 "([A-Za-z0-9+/]{4})*([A-Za-z][AQgw]==)?", NULL},
	{" json ", "\\{\"" NOUN "\": \\d\\}", "(0|\\{\\}|\"[\\w ]*\"|[1-9]\\d*)",
	 NULL},
	{" json-in-base64 ", "e30=", "(MA==|(MTEx)+)", NULL}};

/* A property's name may end in one of these words. */
static const struct
{
	const char *ending;
	const char *format;
} telling_names[] = {
	{"email", "email"},		  {"url", "uri"},	   {"uri", "uri"},
	{"homepage", "uri"},	  {"at", "date-time"}, {"timestamp", "date-time"},
	{"date", "date"},		  {"uuid", "uuid"},	   {"version", "version"},
	{"hostname", "hostname"}, {"phone", "phone"},  {"color", "color"}};

/* Patterns likely to break a format, for a string that must not have one. */
static const char *const spoilers[] = {
	".* .*", ".*\\(.*", ".*\\{.*",			".*~.*",	  ".*\\\\",	 ".*%",
	"-.*",	 ".*_.*",	".*[^\\0-\\x7f].*", ".*\\.\\..*", ".*\\[.*", ".*\n.*"};

static const char *const nouns[] = {
	"amber", "birch",  "cedar",	 "delta",	"ember",  "fjord",
	"grove", "harbor", "island", "juniper", "kelp",	  "lagoon",
	"maple", "north",  "oak",	 "orchid",	"pebble", "quartz",
	"river", "summit", "tundra", "valley",	"willow"};

static const FormatSample *
find_sample(const char *name, int length)
{
	const char *spaced = psprintf(" %.*s ", length, name);

	for (int i = 0; i < (int) lengthof(samples); i++)
	{
		if (strstr(samples[i].formats, spaced) != NULL)
			return &samples[i];
	}
	return NULL;
}

static const FormatSample *
find_named_sample(const char *name)
{
	return find_sample(name, (int) strlen(name));
}

/* For a format or a content that an atom asks for. */
static const FormatSample *
find_asserted_sample(Prover *prover, const List *atoms)
{
	ListCell *cell;

	foreach(cell, atoms)
	{
		const Term *term = term_of(prover, lfirst_int(cell));
		const Instruction *step = term->step;

		if (term->op != TERM_CHECK || is_negated(lfirst_int(cell)))
			continue;
		if (step->op == OP_FORMAT)
			return find_sample(step->value.data, (int) step->value.size);
		if (step->content.is_json)
			return find_named_sample(
				step->content.is_base64 ? "json-in-base64" : "json");
	}
	foreach(cell, atoms)
	{
		if (term_of(prover, lfirst_int(cell))->op == TERM_CHECK &&
			!is_negated(lfirst_int(cell)))
			return find_named_sample("base64");
	}
	return NULL;
}

/*
 * Adds to the query that the whole string matches "pattern", if there is one.
 */
static StringQuery
narrow_query(Prover *prover, StringQuery query, const char *pattern)
{
	if (pattern != NULL)
		query.matched =
			lappend(list_copy(query.matched), whole_pattern(prover, pattern));
	return query;
}

static JsonValue
try_query(Prover *prover, const List *atoms, StringQuery query, int tries)
{
	JsonValue string;

	for (int i = 0; i < tries; i++)
	{
		if (spell_string(prover, &query, &string) != ANSWER_YES)
			break;
		if (judge_all(prover, atoms, string) != IS_FALSE)
			return string;
		query.is_random = true;
	}
	return JSON_ABSENT;
}

/*
 * A typical string of the format that the atoms ask for, if they ask for one.
 */
JsonValue
guess_typical_string(Prover *prover, const List *atoms, StringQuery query)
{
	const FormatSample *sample = find_asserted_sample(prover, atoms);

	if (sample == NULL)
		return JSON_ABSENT;
	return try_query(prover, atoms,
					 narrow_query(prover, query, sample->typical), 1);
}

/*
 * Tries harder, after the first string that fits the query has failed an atom.
 */
JsonValue
guess_string(Prover *prover, const List *atoms, StringQuery query)
{
	const FormatSample *sample = find_asserted_sample(prover, atoms);
	JsonValue string = JSON_ABSENT;

	query.is_heuristic = true;
	if (sample != NULL)
		string =
			try_query(prover, atoms, narrow_query(prover, query, sample->broad),
					  RANDOM_TRIES);
	if (!json_is_present(string))
		string = try_query(prover, atoms, query, RANDOM_TRIES);
	for (int i = 0; i < (int) lengthof(spoilers) && !json_is_present(string);
		 i++)
	{
		StringQuery spoiled = narrow_query(prover, query, spoilers[i]);

		string = try_query(prover, atoms, spoiled, 1);
		if (!json_is_present(string) && sample != NULL)
			string = try_query(prover, atoms,
							   narrow_query(prover, spoiled, sample->broad), 1);
	}
	return string;
}

static const FormatSample *
find_likely_sample(Looks looks)
{
	if (json_is_present(looks.format))
		return find_sample(looks.format.data, (int) looks.format.size);
	for (int i = 0; i < (int) lengthof(telling_names); i++)
	{
		if (ends_with_word(looks.name, telling_names[i].ending))
			return find_named_sample(telling_names[i].format);
	}
	return NULL;
}

static const char *
pick_noun(Prover *prover)
{
	return nouns[random_below(prover, lengthof(nouns))];
}

static JsonValue
invent_words(Prover *prover, int novelty)
{
	const char *text = pick_noun(prover);

	spend(prover, 8);
	if (one_in(prover, 3))
		text = psprintf("%s-%s", text, pick_noun(prover));
	if (novelty > 0)
		text = psprintf("%s%d", text, random_below(prover, 4 << 3 * novelty));
	return json_make_string(text, strlen(text));
}

bool
asks_for_format(Prover *prover, const List *atoms)
{
	return find_asserted_sample(prover, atoms) != NULL;
}

JsonValue
invent_string(Prover *prover, const List *atoms, Looks looks)
{
	const FormatSample *sample = find_asserted_sample(prover, atoms);
	StringQuery query = read_string_query(prover, atoms);
	bool is_asserted = sample != NULL;
	JsonValue string = JSON_ABSENT;

	query.is_random = query.is_heuristic = true;
	if (sample == NULL)
		sample = find_likely_sample(looks);
	if (sample != NULL && looks.novelty < 4)
		string = try_query(prover, atoms,
						   narrow_query(prover, query, sample->typical), 1);
	if (!json_is_present(string) && is_asserted && sample->usual != NULL &&
		looks.novelty < MAX_NOVELTY)
		string = try_query(prover, atoms,
						   narrow_query(prover, query, sample->usual), 2);
	if (!json_is_present(string) && is_asserted)
		string =
			try_query(prover, atoms, narrow_query(prover, query, sample->broad),
					  RANDOM_TRIES);
	if (json_is_present(string))
		return string;

	string = invent_words(prover, is_named_like_id(looks.name) ? MAX_NOVELTY :
																 looks.novelty);
	if (judge_all(prover, atoms, string) != IS_FALSE)
		return string;
	return try_query(prover, atoms, query, 2);
}
