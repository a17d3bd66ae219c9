/*
 * ascii.h
 *		Classes of ASCII characters, as the RFCs' grammars name them.
 *
 * Unlike <ctype.h>, these do not depend on the locale.  No byte above 127 is
 * in any class.
 */
#ifndef JSONSCHEMA_ASCII_H
#define JSONSCHEMA_ASCII_H

#define ASCII_ALPHA 0x0001
#define ASCII_DIGIT 0x0002
#define ASCII_HEX 0x0004
#define ASCII_LDH 0x0008		/* RFC 5890: letter, digit or hyphen */
#define ASCII_ATEXT 0x0010		/* RFC 5322: part of an atom */
#define ASCII_SCHEME 0x0020		/* RFC 3986: in a scheme, after its letter */
#define ASCII_UNRESERVED 0x0040 /* RFC 3986: never needs an escape */
#define ASCII_REG_NAME 0x0080	/* RFC 3986: unescaped in a host */
#define ASCII_USERINFO 0x0100	/* RFC 3986: unescaped before the "@" */
#define ASCII_PATH 0x0200		/* RFC 3986: unescaped in a path */
#define ASCII_QUERY 0x0400		/* RFC 3986: in a query or a fragment */
#define ASCII_LITERAL 0x0800	/* RFC 6570: outside an expression */
#define ASCII_VARCHAR 0x1000	/* RFC 6570: in a variable's name */
#define ASCII_SPACE 0x2000		/* CSS 2.1: white space */

extern const uint16 ascii_classes[256];

/* Is the byte in any of these classes? */
static inline bool
ascii_is(char c, int classes)
{
	return (ascii_classes[(unsigned char) c] & classes) != 0;
}

static inline char
ascii_lower(char c)
{
	return (char) (c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

#endif /* JSONSCHEMA_ASCII_H */
