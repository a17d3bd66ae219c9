/*
 * idna.h
 *		The labels of internationalised domain names (RFC 5890 to 5893).
 */
#ifndef JSONSCHEMA_FORMAT_IDNA_H
#define JSONSCHEMA_FORMAT_IDNA_H

/* The limits of the DNS, on the ASCII form and with no final dot. */
#define MAX_LABEL_LENGTH 63
#define MAX_NAME_LENGTH 253

/* What the rules for a whole name need to know about a valid label. */
typedef struct IdnaLabel
{
	int ascii_length;
	bool is_right_to_left;
	bool meets_bidi_rule; /* may it share a name with a right-to-left label? */
} IdnaLabel;

/* Is the text a U-label? */
extern bool idna_read_u_label(const char *text, int length, IdnaLabel *label);

/* Is an LDH label that begins with "xn--" the encoding of a U-label? */
extern bool idna_read_a_label(const char *text, int length, IdnaLabel *label);

/*
 * Writes the ASCII form under which a name is looked up (UTS #46), which
 * forgives capitals and unnormalised text.  Returns its length, or -1.
 */
extern int idna_map_name(const char *text, int length,
						 char ascii[MAX_NAME_LENGTH + 1]);

#endif /* JSONSCHEMA_FORMAT_IDNA_H */
