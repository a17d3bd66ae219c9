/*
 * name.c
 *		What a name may be, and the syntax "name@version".
 *
 * The type's input function takes JSON, names and its own output.  The rules
 * here are just enough to keep the three apart.
 */
#include "postgres.h"

#include "json/parse.h"
#include "pg/registry/name.h"

#define MAX_NAME_BYTES 1000

/* Those of MAX_VERSION.  They fit in an int. */
#define MAX_VERSION_DIGITS 9

static bool
looks_like_json(const char *name, int length)
{
	/* This runs for each row, so parse only what might be a number. */
	if (name[0] == '-' || (name[0] >= '0' && name[0] <= '9'))
		return json_is_well_formed(name, length);
	return name[0] == '[' || name[0] == '"' || strcmp(name, "true") == 0 ||
		   strcmp(name, "false") == 0 || strcmp(name, "null") == 0;
}

/* A sentence that says why the text cannot be a name, or NULL if it can. */
const char *
name_fault(const char *name)
{
	Size length = strlen(name);

	if (length == 0 || length > MAX_NAME_BYTES)
		return "A name has from 1 to " CppAsString2(MAX_NAME_BYTES) " bytes.";
	if (strpbrk(name, "@{") != NULL)
		return "A name cannot contain \"@\" or \"{\".";
	for (Size i = 0; i < length; i++)
	{
		if ((unsigned char) name[i] < ' ')
			return "A name cannot contain control characters.";
	}
	if (strlen(json_trim_saved_text(name, (int) length)) != length)
		return "A name cannot begin or end with white space.";
	if (looks_like_json(name, (int) length))
		return "A name cannot look like JSON.";
	return NULL;
}

/* Reads "name" or "name@version".  Returns NULL if the text is neither. */
char *
name_split(const char *text, int *version)
{
	Size length = strcspn(text, "@");
	char *name = pnstrdup(text, Min(length, MAX_NAME_BYTES + 1));

	*version = NEWEST_VERSION;
	if (text[length] == '@')
	{
		const char *digits = text + length + 1;
		Size ndigits = strspn(digits, "0123456789");

		if (ndigits == 0 || ndigits > MAX_VERSION_DIGITS ||
			digits[ndigits] != '\0')
			return NULL;
		*version = (int) strtol(digits, NULL, 10);
	}
	return name_fault(name) == NULL ? name : NULL;
}
