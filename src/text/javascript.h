/*
 * javascript.h
 *		JavaScript's string methods, on valid UTF-8 with a terminating zero.
 *
 * Each returns a palloc'd string.
 */
#ifndef JSONSCHEMA_JAVASCRIPT_H
#define JSONSCHEMA_JAVASCRIPT_H

extern char *js_trim(const char *text);
extern char *js_trim_start(const char *text);
extern char *js_trim_end(const char *text);
extern char *js_to_lower_case(const char *text);
extern char *js_to_upper_case(const char *text);

#endif /* JSONSCHEMA_JAVASCRIPT_H */
