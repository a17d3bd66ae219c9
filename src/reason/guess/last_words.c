/*
 * last_words.c
 *		What the last word of a property's name says of its value.
 */
#include "postgres.h"

#include "reason/guess/guess.h"
#include "text/ascii.h"

/* A shorter word ends too many others: "at" is in "format", "age" in "page". */
#define MIN_UNMISTAKABLE_LENGTH 5

/* In any case.  The ending is in lower case. */
static inline bool
has_ending(JsonValue name, const char *ending, Size length)
{
	if (name.size < length)
		return false;

	/* From the end, where nearly every word differs at once. */
	for (const char *at = name.data + name.size; length > 0;)
	{
		char letter = *--at;

		if (letter >= 'A' && letter <= 'Z')
			letter += 'a' - 'A';
		if (letter != ending[--length])
			return false;
	}
	return true;
}

static bool
has_last_word(JsonValue name, const char *word, Size length)
{
	const char *start;

	if (!has_ending(name, word, length))
		return false;
	start = name.data + name.size - length;
	return length >= MIN_UNMISTAKABLE_LENGTH || start == name.data ||
		   !ascii_is(start[-1], ASCII_ALPHA) ||
		   (start[0] <= 'Z' && start[-1] >= 'a');
}

/*
 * Of the words, which spaces part, the length of the longest that the name ends
 * in, or 0.  "url" ends "URL", "html_url", "htmlUrl" and "urls", but not
 * "curl".
 */
int
ends_with_word(JsonValue name, const char *words)
{
	JsonValue singular = name;
	Size longest = 0;

	if (!json_is_present(name))
		return 0;
	singular.size -= has_ending(name, "s", 1);
	while (*words != '\0')
	{
		Size length = 1;

		while (words[length] > ' ')
			length++;
		if (has_last_word(name, words, length) ||
			has_last_word(singular, words, length))
			longest = Max(longest, length);
		words += length + (words[length] == ' ');
	}
	return (int) longest;
}

/* True of "id", "user_id" and "userid", but not of "paid" or "valid". */
bool
is_named_like_id(JsonValue name)
{
	return ends_with_word(name, "id uid uuid guid") ||
		   (json_is_present(name) && has_ending(name, "id", 2) &&
			!has_ending(name, "paid", 4) &&
			!ends_with_word(name, "valid bid grid"));
}
