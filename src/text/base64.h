/*
 * base64.h
 *		Strict base64 (RFC 4648, section 4), for "contentEncoding".
 */
#ifndef JSONSCHEMA_BASE64_H
#define JSONSCHEMA_BASE64_H

#include "lib/stringinfo.h"

/*
 * Is the text base64, with its padding and with no white space?  If so, and
 * "out" is not NULL, appends the bytes that it stands for, which may be any.
 */
extern bool base64_decode(const char *text, int length, StringInfo out);
extern bool is_base64(const char *text, int length);

#endif /* JSONSCHEMA_BASE64_H */
