/*
 * templates.c
 *		Strings that suit a property's format, its examples or its name.
 *
 * A template is text with choices, as in "(com|org)", and these codes:
 *
 *	%f %l		a first name, a last name
 *	%a %w %v	an adjective, a noun, a verb; each capitalised by %A and so on
 *	%n			a number from 1 to 9999
 *	%4d %4x		so many digits, or hex digits
 *	%y %t		a date, a time of day
 *
 * The schema's patterns and lengths play no part, so a string that they refuse
 * is passed over.  samples.c then makes one that fits them.
 */
#include "postgres.h"

#include "json/build.h"
#include "reason/guess/seeding.h"
#include "text/ascii.h"

/* From this novelty on, variety matters more than an example, or a name. */
#define NOVELTY_BEYOND_EXAMPLES 2
#define NOVELTY_BEYOND_NAMES 4

/* A longer example is not imitated. */
#define MAX_IMITATED_BYTES 200

/* In an example, a shorter run of letters and digits keeps its letters. */
#define MIN_SCRAMBLED_LENGTH 6

#define LOWER_CASE "abcdefghijklmnopqrstuvwxyz"
#define WORD_CHARACTERS LOWER_CASE "ABCDEFGHIJKLMNOPQRSTUVWXYZ_"

#define FIRST_NAMES                                                            \
	"ada|amir|ana|ben|chloe|diego|elena|emeka|hana|ivan|jonas|kai|leila|luca|" \
	"maya|mei|nina|noah|omar|priya|rosa|sam|tariq|yuki"
#define LAST_NAMES                                                             \
	"adams|berg|chen|costa|diaz|evans|garcia|haddad|ito|jones|khan|kim|lopez|" \
	"meyer|nguyen|novak|okafor|patel|rossi|silva|smith|tanaka|weber|young"
#define ADJECTIVES                                                             \
	"bright|broken|calm|daily|early|empty|final|green|hidden|large|local|"     \
	"main|narrow|new|old|open|quiet|rapid|shared|simple|small|spare|upper|wide"
#define NOUNS                                                                  \
	"account|archive|basket|bridge|budget|cabin|channel|chart|engine|folder|"  \
	"garden|harbor|journal|ladder|market|meadow|orchard|parcel|report|river|"  \
	"signal|station|ticket|window"
#define VERBS                                                                  \
	"add|check|clean|close|copy|count|find|fix|inspect|join|label|measure|"    \
	"merge|move|paint|plan|rename|replace|review|share|sort|split|test|update"

#define HOST "example.(com|org|net)"
#define PERSON "%F %L"
#define SENTENCE "%V the %a %w (and|before you|or|then) %v the %w."

/* A format's name is looked up here just as a property's is. */
static const struct
{
	const char *last_words;
	const char *text;
} templates[] = {
	{"email", "%f.%l%n@" HOST},
	{"url uri iri href link homepage website", "https://" HOST "/%ws/%a-%n"},
	{"at time timestamp datetime created updated modified", "%yT%tZ"},
	{"time", "%tZ"},
	{"date birthday", "%y"},
	{"uuid guid", "%8x-%4x-4%3x-(8|9|a|b)%3x-%12x"},
	{"sha sha1 hash", "%40x"},
	{"sha256 checksum digest token secret", "%64x"},
	{"int32 int64 uint32 uint64", "%n%4d"},
	{"float double decimal price amount", "%n.%2d"},
	{"json", "{\"%w\": %n}"},
	{"host hostname domain", "%a-%w." HOST},
	{"ip ipv4 ip_address ipaddress",
	 "(192.0.2|198.51.100|203.0.113).(1|2|1%1d|2%1d|1%2d)"},
	{"phone phone_number phonenumber mobile", "+1 (202|312|415|617) 555 01%2d"},
	{"version", "(0|1|2|3).%1d.%1d"},
	{"color colour", "#%6x"},
	{"username user_name login handle", "%f_%l%n"},
	{"firstname first_name givenname given_name", "%F"},
	{"lastname last_name surname familyname family_name", "%L"},
	{"fullname full_name displayname display_name author", PERSON},
	{"file filename file_name", "%a-%w.(txt|pdf|png|csv)"},
	{"path", "%ws/%a/%w.(txt|pdf|png|csv)"},
	{"slug key", "%a-%w-%n"},
	{"sku code", "(AB|KD|MX|TR)-%6d"},
	{"title subject summary", "%V (the|each|one|our) %a %w"},
	{"description body message comment text note bio", SENTENCE},
	{"company organization", "%L (and %L|%W Ltd|%W Inc.)"},
	{"street address", "%n %W (Street|Road|Lane)"},
	{"city", "(Austin|Berlin|Cairo|Lagos|Lima|Lyon|Osaka|Oslo|Perth|Pune)"},
	{"country", "(Brazil|Canada|France|Germany|India|Japan|Kenya|Norway)"},
	{"country country_code countrycode", "(BR|CA|DE|FR|GB|IN|JP|KE|NO|US)"},
	{"currency currency_code currencycode", "(CAD|CHF|EUR|GBP|INR|JPY|USD)"},
	{"locale", "(de-DE|en-GB|en-US|es-MX|fr-FR|ja-JP|pt-BR)"},
	{"language lang", "(de|en|es|fr|ja|pt)"},
	{"zip zipcode zip_code postcode postalcode postal_code", "%5d"}};

/* An example with one of these formats tells as much as "format" would. */
static const char *const telling_formats[] = {"date-time", "date", "uuid",
											  "email",	   "ipv4", "uri"};

static void expand_template(Prover *prover, StringInfo out, const char *text,
							const char *end);

/* Expands one of the choices that "|" parts. */
static void
expand_choice(Prover *prover, StringInfo out, const char *text, const char *end)
{
	int count = 1;

	for (const char *at = text; at < end; at++)
		count += *at == '|';
	for (int skip = random_below(prover, count); skip > 0; text++)
		skip -= *text == '|';
	expand_template(prover, out, text, Min(end, text + strcspn(text, "|")));
}

static void
add_word(Prover *prover, StringInfo out, char code)
{
	char lower = (char) pg_ascii_tolower(code);
	const char *words = lower == 'f' ? FIRST_NAMES :
						lower == 'l' ? LAST_NAMES :
						lower == 'a' ? ADJECTIVES :
						lower == 'v' ? VERBS :
									   NOUNS;
	int start = out->len;

	expand_choice(prover, out, words, words + strlen(words));
	if (code != lower)
		out->data[start] = (char) pg_ascii_toupper(out->data[start]);
}

/* Draws are made in turn, so that a seed means the same to any compiler. */
static void
add_number(Prover *prover, StringInfo out, const char *before, int low,
		   int high)
{
	appendStringInfo(out, "%s%02d", before,
					 low + random_below(prover, high - low + 1));
}

static char
pick_digit(Prover *prover, int base)
{
	return "0123456789abcdef"[random_below(prover, base)];
}

static void
expand_code(Prover *prover, StringInfo out, char code, long count)
{
	if (code == 'd' || code == 'x')
	{
		while (count-- > 0)
			appendStringInfoChar(out,
								 pick_digit(prover, code == 'd' ? 10 : 16));
	}
	else if (code == 'n')
		appendStringInfo(out, "%d", 1 + random_below(prover, 9999));
	else if (code == 'y')
	{
		add_number(prover, out, "", 2015, 2025);
		add_number(prover, out, "-", 1, 12);
		add_number(prover, out, "-", 1, 28);
	}
	else if (code == 't')
	{
		add_number(prover, out, "", 0, 23);
		add_number(prover, out, ":", 0, 59);
		add_number(prover, out, ":", 0, 59);
	}
	else
		add_word(prover, out, code);
}

/* Choices do not nest, so neither does this, by more than a word in one. */
static void
expand_template(Prover *prover, StringInfo out, const char *text,
				const char *end)
{
	for (const char *at = text; at < end; at++)
	{
		if (*at == '(')
		{
			expand_choice(prover, out, at + 1, strchr(at, ')'));
			at = strchr(at, ')');
		}
		else if (*at == '%')
		{
			char *code;
			long count = strtol(at + 1, &code, 10);

			expand_code(prover, out, *code, count);
			at = code;
		}
		else
			appendStringInfoChar(out, *at);
	}
}

static JsonValue
keep_if_allowed(Prover *prover, const List *atoms, const StringInfoData *text)
{
	JsonValue string = json_make_string(text->data, text->len);

	spend(prover, 16);
	return judge_all(prover, atoms, string) != IS_FALSE ? string : JSON_ABSENT;
}

static JsonValue
try_template(Prover *prover, const List *atoms, const char *text)
{
	StringInfoData out;

	initStringInfo(&out);
	expand_template(prover, &out, text, text + strlen(text));
	return keep_if_allowed(prover, atoms, &out);
}

/*
 * By the template whose last words cover most of the name, so that "zip_code"
 * is not just any "code".  A size that is not 0 is the one wanted, in bytes.
 */
static JsonValue
try_templates(Prover *prover, const List *atoms, JsonValue name, uint32 size)
{
	JsonValue best = JSON_ABSENT;
	int best_match = 0;

	for (Size i = 0; json_is_present(name) && i < lengthof(templates); i++)
	{
		int match = ends_with_word(name, templates[i].last_words);
		JsonValue string;

		if (match <= best_match)
			continue;
		string = try_template(prover, atoms, templates[i].text);
		if (json_is_present(string) && (size == 0 || string.size == size))
		{
			best = string;
			best_match = match;
		}
	}
	return best;
}

/* Absent if it has none of them. */
static JsonValue
recognize_format(const char *example)
{
	for (Size i = 0; i < lengthof(telling_formats); i++)
	{
		const char *name = telling_formats[i];

		/* Even "a:b" is a URI, but a web address would not be like it. */
		if (format_lookup(name, (int) strlen(name),
						  2020)(example, (int) strlen(example)) &&
			(strcmp(name, "uri") != 0 || strncmp(example, "http", 4) == 0))
			return (JsonValue){name, strlen(name), KIND_STRING};
	}
	return JSON_ABSENT;
}

/*
 * Changes a run of letters and digits.  A number of two digits only goes down,
 * and a year stays, so that dates and times in any layout remain real ones.
 */
static void
scramble_run(Prover *prover, char *run, int length)
{
	int ndigits = (int) strspn(run, "0123456789");
	bool is_hex = (int) strspn(run, "0123456789abcdef") == length;

	if (ndigits == length && length == 2)
	{
		int number = 10 * (run[0] - '0') + run[1] - '0';

		number = number > 0 ? 1 + random_below(prover, number) : 0;
		run[0] = (char) ('0' + number / 10);
		run[1] = (char) ('0' + number % 10);
		return;
	}
	if ((int) strcspn(run, "0123456789") >= length ||
		(ndigits == 4 && strncmp(run, "20", 2) == 0))
		return;
	for (int i = 0; i < length; i++)
	{
		if (is_hex && ndigits < length && length >= MIN_SCRAMBLED_LENGTH)
			run[i] = pick_digit(prover, 16);
		else if (ascii_is(run[i], ASCII_DIGIT))
			run[i] = pick_digit(prover, 10);
		else if (length >= MIN_SCRAMBLED_LENGTH)
			run[i] =
				(char) ((run[i] >= 'a' ? 'a' : 'A') + random_below(prover, 26));
	}
}

/* "ord_58213" for "ord_12345". */
static JsonValue
try_same_shape(Prover *prover, const List *atoms, const char *example)
{
	StringInfoData out;

	initStringInfo(&out);
	appendStringInfoString(&out, example);
	for (int start = 0, end = 0; end < out.len; start = ++end)
	{
		while (ascii_is(out.data[end], ASCII_ALPHA | ASCII_DIGIT))
			end++;
		scramble_run(prover, out.data + start, end - start);
	}
	return keep_if_allowed(prover, atoms, &out);
}

/*
 * One word is likely one of a few, as a state is, so it is often kept, and
 * always if it is in capitals.  "FFFFFF" is no word, but hex digits.
 */
static JsonValue
imitate_word(Prover *prover, const List *atoms, const char *word)
{
	bool has_lower = strpbrk(word, LOWER_CASE) != NULL;
	const char *digits = has_lower ? "0123456789abcdef" : "0123456789ABCDEF";
	StringInfoData out;

	initStringInfo(&out);
	appendStringInfoString(&out, word);
	if (out.len >= MIN_SCRAMBLED_LENGTH && word[strspn(word, digits)] == '\0')
	{
		for (int i = 0; i < out.len; i++)
			out.data[i] = digits[random_below(prover, 16)];
	}
	else if (has_lower && one_in(prover, 2))
		return try_template(prover, atoms, word[0] >= 'a' ? "%a" : "%A");
	return keep_if_allowed(prover, atoms, &out);
}

/* A code, such as "NO" or "A-113", is imitated closely.  Phrases are not. */
static JsonValue
imitate_example(Prover *prover, const List *atoms, Looks looks)
{
	const char *example = json_cstring(looks.example);
	bool has_digit = strpbrk(example, "0123456789") != NULL;
	bool has_lower = strpbrk(example, LOWER_CASE) != NULL;
	bool has_space = strchr(example, ' ') != NULL;
	bool is_code = !has_lower || (has_digit && !has_space);
	JsonValue string =
		try_templates(prover, atoms, recognize_format(example), 0);

	if (!json_is_present(string))
		string = try_templates(prover, atoms, looks.name,
							   is_code ? looks.example.size : 0);
	if (json_is_present(string))
		return string;
	if (is_code && has_digit)
		return try_same_shape(prover, atoms, example);
	if (is_identifier(looks) ||
		(has_space && ends_with_word(looks.name, "name")))
		return JSON_ABSENT;
	if (example[strspn(example, WORD_CHARACTERS)] == '\0' &&
		!ends_with_word(looks.name, "name"))
		return imitate_word(prover, atoms, example);
	return try_template(prover, atoms, has_space ? "%V the %a %w" : "%a-%w");
}

JsonValue
invent_likely_string(Prover *prover, const List *atoms, Looks looks)
{
	JsonValue string;

	if (looks.novelty >= NOVELTY_BEYOND_NAMES)
		return JSON_ABSENT;
	string = try_templates(prover, atoms, looks.format, 0);
	if (json_is_present(string) || asks_for_format(prover, atoms))
		return string;
	if (looks.example.kind == KIND_STRING && looks.example.size > 0 &&
		looks.example.size <= MAX_IMITATED_BYTES &&
		looks.novelty < NOVELTY_BEYOND_EXAMPLES)
		string = imitate_example(prover, atoms, looks);
	if (!json_is_present(string))
		string = try_templates(prover, atoms, looks.name, 0);
	if (!json_is_present(string) && ends_with_word(looks.name, "name"))
		string = try_template(prover, atoms, PERSON);
	if (!json_is_present(string) && is_named_like_id(looks.name))
		string = try_template(prover, atoms, "%16x");
	return string;
}
