/*
 * base64.c
 *		Strict base64 (RFC 4648, section 4).
 *
 * PostgreSQL's decoder takes data after the padding and cannot check without
 * writing, so the text is checked here and only then handed to it.  Spare bits
 * in the last character need not be zero, as section 3.5 allows.
 */
#include "postgres.h"

#include "common/base64.h"

#include "text/ascii.h"
#include "text/base64.h"

#define GROUP_LENGTH 4
#define MAX_PADDING 2

bool
is_base64(const char *text, int length)
{
	if (length % GROUP_LENGTH != 0)
		return false;
	for (int i = 0; i < MAX_PADDING && length > 0; i++)
	{
		if (text[length - 1] == '=')
			length--;
	}
	for (int i = 0; i < length; i++)
	{
		if (!ascii_is(text[i], ASCII_ALPHA | ASCII_DIGIT) && text[i] != '+' &&
			text[i] != '/')
			return false;
	}
	return true;
}

bool
base64_decode(const char *text, int length, StringInfo out)
{
	if (!is_base64(text, length))
		return false;
	if (out != NULL)
	{
		int room = length / GROUP_LENGTH * 3;

		enlargeStringInfo(out, room);
		/* The buffer is char * up to PostgreSQL 17, and uint8 * after. */
		out->len +=
			pg_b64_decode(text, length, (void *) (out->data + out->len), room);
		out->data[out->len] = '\0';
	}
	return true;
}
