/*
 * uri.c
 *		Resolving and escaping URI references (RFC 3986).
 *
 * A reference is split as in the RFC's appendix B, and resolved as in its
 * section 5.2.  The RFC wants an absolute base, but a schema with no $id has
 * none.  So a path that has no root does not gain one here, and a relative
 * result keeps the ".." segments that it cannot cancel: "../a" and "a" must
 * remain two documents.
 *
 * A result is in normal form: resolving it again changes nothing.
 */
#include "postgres.h"

#include "text/ascii.h"
#include "text/uri.h"

/* A component with its delimiter, so that only an absent one is empty. */
typedef struct Component
{
	const char *text;
	int length;
} Component;

typedef struct Reference
{
	Component scheme;	 /* "http:" */
	Component authority; /* "//user@host:80" */
	Component path;		 /* "/a/b" */
	Component query;	 /* "?q" */
	Component fragment;	 /* "#f" */
} Reference;

/* The length of the scheme and its colon, or 0. */
static size_t
measure_scheme(const char *text)
{
	size_t length = 0;

	if (!ascii_is(text[0], ASCII_ALPHA))
		return 0;
	while (ascii_is(text[length], ASCII_SCHEME))
		length++;
	return text[length] == ':' ? length + 1 : 0;
}

static Component
take_component(const char **text, size_t length)
{
	Component component = {*text, (int) length};

	*text += length;
	return component;
}

static Reference
split_reference(const char *text)
{
	Reference parts;

	parts.scheme = take_component(&text, measure_scheme(text));
	parts.authority = take_component(
		&text, strncmp(text, "//", 2) == 0 ? 2 + strcspn(text + 2, "/?#") : 0);
	parts.path = take_component(&text, strcspn(text, "?#"));
	parts.query = take_component(&text, strcspn(text, "#"));
	parts.fragment = take_component(&text, strlen(text));
	return parts;
}

/* The length of the text up to and including the last such byte, or 0. */
static int
measure_through_last(const char *text, int length, char byte)
{
	while (length > 0 && text[length - 1] != byte)
		length--;
	return length;
}

static void
append_component(StringInfo out, Component component)
{
	appendBinaryStringInfo(out, component.text, component.length);
}

/* Appends a component, in lower case from the given offset on. */
static void
append_lowered(StringInfo out, Component component, int offset)
{
	int start = out->len + offset;

	append_component(out, component);
	for (int i = start; i < out->len; i++)
		out->data[i] = ascii_lower(out->data[i]);
}

/*
 * The target's path without its dot segments (section 5.2.4).  Between
 * segments the result is empty or ends in a slash.
 */
static char *
remove_dot_segments(const Reference *target)
{
	const char *at = target->path.text;
	const char *end = at + target->path.length;
	bool has_root = at < end && *at == '/';
	bool keeps_parents = !has_root && target->scheme.length == 0;
	int fixed = has_root ? 1 : 0; /* the bytes that ".." cannot remove */
	StringInfoData out;

	initStringInfo(&out);
	append_component(&out, take_component(&at, fixed));
	while (at < end)
	{
		const char *slash = memchr(at, '/', end - at);
		size_t length = (slash ? slash : end) - at;
		Component segment = take_component(&at, slash ? length + 1 : length);

		if (length > 2 || strncmp(segment.text, "..", length) != 0)
			append_component(&out, segment);
		else if (length == 0 && out.len > 0)
			appendStringInfoChar(&out, '/');
		else if (length == 2 && out.len > fixed)
			out.len = measure_through_last(out.data, out.len - 1, '/');
		else if (length == 2 && keeps_parents)
		{
			appendStringInfoString(&out, "../");
			fixed = out.len;
		}
	}
	out.data[out.len] = '\0';
	return out.data;
}

/* Appends the target's path so that it cannot be read as another component. */
static void
append_path(StringInfo out, const Reference *target)
{
	char *path = remove_dot_segments(target);

	if (target->authority.length == 0 && strncmp(path, "//", 2) == 0)
		appendStringInfoString(out, "/.");
	else if (target->scheme.length == 0 && path[strcspn(path, ":/")] == ':')
		appendStringInfoString(out, "./");
	appendStringInfoString(out, path);
	pfree(path);
}

/* Puts a relative path in the base's directory (section 5.2.3). */
static Component
merge_paths(const Reference *base, Component path, StringInfo buffer)
{
	Component directory = base->path;

	directory.length =
		measure_through_last(directory.text, directory.length, '/');
	if (base->authority.length > 0 && directory.length == 0)
		appendStringInfoChar(buffer, '/');
	append_component(buffer, directory);
	append_component(buffer, path);
	return (Component){buffer->data, buffer->len};
}

/* Fills in the components that the target leaves out (section 5.2.2). */
static void
inherit_components(Reference *target, const Reference *base, StringInfo buffer)
{
	if (target->scheme.length > 0)
		return;
	target->scheme = base->scheme;

	if (target->authority.length > 0)
		return;
	target->authority = base->authority;

	if (target->path.length == 0)
	{
		target->path = base->path;
		if (target->query.length == 0)
			target->query = base->query;
	}
	else if (target->path.text[0] != '/')
		target->path = merge_paths(base, target->path, buffer);
}

char *
uri_resolve(const char *base, const char *reference)
{
	Reference base_parts = split_reference(base);
	Reference target = split_reference(reference);
	StringInfoData merged_path;
	StringInfoData out;
	char *result;

	initStringInfo(&merged_path);
	inherit_components(&target, &base_parts, &merged_path);

	initStringInfo(&out);
	append_lowered(&out, target.scheme, 0);
	append_lowered(&out, target.authority,
				   measure_through_last(target.authority.text,
										target.authority.length, '@'));
	append_path(&out, &target);
	append_component(&out, target.query);
	append_component(&out, target.fragment);

	/* A large schema keeps thousands of these: leave out the spare room. */
	result = pstrdup(out.data);
	pfree(out.data);
	pfree(merged_path.data);
	return result;
}

char *
uri_normalize(const char *reference)
{
	Size length = strcspn(reference, "#");
	const char *fragment = reference + length;

	return psprintf("%s%s", uri_resolve("", pnstrdup(reference, length)),
					strcmp(fragment, "#") != 0 ? fragment : "");
}

static int
read_hex_digit(char c)
{
	return ascii_is(c, ASCII_DIGIT) ? c - '0' : ascii_lower(c) - 'a' + 10;
}

char *
uri_percent_decode(const char *text)
{
	char *result = palloc(strlen(text) + 1);
	char *out = result;

	while (*text != '\0')
	{
		if (*text != '%')
			*out++ = *text++;
		else if (ascii_is(text[1], ASCII_HEX) && ascii_is(text[2], ASCII_HEX) &&
				 strncmp(text, "%00", 3) != 0)
		{
			*out++ =
				(char) (read_hex_digit(text[1]) * 16 + read_hex_digit(text[2]));
			text += 3;
		}
		else
		{
			pfree(result);
			return NULL;
		}
	}
	*out = '\0';
	return result;
}

static void
append_escaped(StringInfo out, const char *text, int length, int plain_classes)
{
	for (int i = 0; i < length; i++)
	{
		if (ascii_is(text[i], plain_classes))
			appendStringInfoChar(out, text[i]);
		else
			appendStringInfo(out, "%%%02X", (unsigned char) text[i]);
	}
}

void
uri_append_fragment(StringInfo out, const char *text, int length)
{
	append_escaped(out, text, length, ASCII_QUERY);
}

void
uri_append_segment(StringInfo out, const char *text, int length)
{
	append_escaped(out, text, length, ASCII_UNRESERVED);
}
