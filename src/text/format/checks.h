/*
 * checks.h
 *		What the files of text/format/ offer to the table of names, and to each
 *		other.  Every is_ function is a FormatCheck.
 */
#ifndef JSONSCHEMA_FORMAT_CHECKS_H
#define JSONSCHEMA_FORMAT_CHECKS_H

/* css.c */
extern bool is_css_color(const char *text, int length);
extern bool is_css_style(const char *text, int length);

/* datetime.c */
extern bool is_date(const char *text, int length);
extern bool is_time(const char *text, int length);
extern bool is_time_without_offset(const char *text, int length);
extern bool is_date_time(const char *text, int length);
extern bool is_duration(const char *text, int length);

/* email.c */
extern bool is_email(const char *text, int length);
extern bool is_idn_email(const char *text, int length);

/* hostname.c */
extern bool is_ldh_hostname(const char *text, int length);
extern bool is_hostname(const char *text, int length);
extern bool is_idn_hostname(const char *text, int length);
extern bool is_idn_mail_domain(const char *text, int length);

/* identifier.c */
extern bool is_uuid(const char *text, int length);
extern bool is_phone_number(const char *text, int length);

/* ip.c */
extern bool is_ipv4(const char *text, int length);
extern bool is_ipv6(const char *text, int length);
extern bool is_smtp_address_literal(const char *text, int length);

/* json_pointer.c */
extern bool is_json_pointer(const char *text, int length);
extern bool is_relative_json_pointer(const char *text, int length);
extern bool is_shifting_relative_json_pointer(const char *text, int length);

/* uri_syntax.c */
extern bool is_uri(const char *text, int length);
extern bool is_uri_reference(const char *text, int length);
extern bool is_iri(const char *text, int length);
extern bool is_iri_reference(const char *text, int length);
extern bool is_uri_template(const char *text, int length);

#endif /* JSONSCHEMA_FORMAT_CHECKS_H */
