/*
 * ascii.c
 *		The table behind ascii_is(), which the compiler works out from the
 *		grammars' own definitions.
 */
#include "postgres.h"

#include "text/ascii.h"

#define IN(c, first, last) ((c) >= (first) && (c) <= (last))

#define IS_ALPHA(c) (IN(c, 'a', 'z') || IN(c, 'A', 'Z'))
#define IS_DIGIT(c) IN(c, '0', '9')
#define IS_HEX(c) (IS_DIGIT(c) || IN(c, 'a', 'f') || IN(c, 'A', 'F'))
#define IS_LDH(c) (IS_ALPHA(c) || IS_DIGIT(c) || (c) == '-')
#define IS_VARCHAR(c) (IS_ALPHA(c) || IS_DIGIT(c) || (c) == '_')
#define IS_SPACE(c)                                                            \
	((c) == ' ' || (c) == '\t' || (c) == '\n' || (c) == '\f' || (c) == '\r')

/* The ranges are #$%&' and ^_` and {|}~ */
#define IS_ATEXT(c)                                                            \
	(IS_LDH(c) || IN(c, '#', '\'') || IN(c, '^', '`') || IN(c, '{', '~') ||    \
	 (c) == '!' || (c) == '*' || (c) == '+' || (c) == '/' || (c) == '=' ||     \
	 (c) == '?')

/* The range is &'()*+, */
#define IS_SUB_DELIM(c)                                                        \
	(IN(c, '&', ',') || (c) == '!' || (c) == '$' || (c) == ';' || (c) == '=')

#define IS_SCHEME(c) (IS_LDH(c) || (c) == '+' || (c) == '.')
#define IS_UNRESERVED(c) (IS_LDH(c) || (c) == '.' || (c) == '_' || (c) == '~')
#define IS_REG_NAME(c) (IS_UNRESERVED(c) || IS_SUB_DELIM(c))
#define IS_USERINFO(c) (IS_REG_NAME(c) || (c) == ':')
#define IS_PATH(c) (IS_USERINFO(c) || (c) == '@' || (c) == '/')
#define IS_QUERY(c) (IS_PATH(c) || (c) == '?')
#define IS_LITERAL(c) (IS_QUERY(c) || (c) == '#' || (c) == '[' || (c) == ']')

#define BIT(name, c) (IS_##name(c) * ASCII_##name)
#define CLASSES(c)                                                             \
	(BIT(ALPHA, c) | BIT(DIGIT, c) | BIT(HEX, c) | BIT(LDH, c) |               \
	 BIT(ATEXT, c) | BIT(SCHEME, c) | BIT(UNRESERVED, c) | BIT(REG_NAME, c) |  \
	 BIT(USERINFO, c) | BIT(PATH, c) | BIT(QUERY, c) | BIT(LITERAL, c) |       \
	 BIT(VARCHAR, c) | BIT(SPACE, c))

#define FOUR(c) CLASSES(c), CLASSES((c) + 1), CLASSES((c) + 2), CLASSES((c) + 3)
#define SIXTEEN(c) FOUR(c), FOUR((c) + 4), FOUR((c) + 8), FOUR((c) + 12)

const uint16 ascii_classes[256] = {SIXTEEN(0x00), SIXTEEN(0x10), SIXTEEN(0x20),
								   SIXTEEN(0x30), SIXTEEN(0x40), SIXTEEN(0x50),
								   SIXTEEN(0x60), SIXTEEN(0x70)};
