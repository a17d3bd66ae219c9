/*
 * openapi_names.c
 *		The formats that OpenAPI adds to those of JSON Schema.
 *
 * "float" and "double" limit a number's size and not its precision, since 0.1
 * is exact in neither.  Each limit is the type's largest value, rounded up as
 * programs print it, and still reads back as that value.
 */
#include "postgres.h"

#include "text/base64.h"
#include "text/format.h"

static const OpenApiFormat formats[] = {
	{"int32", NULL, true, "-2147483648", "2147483647"},
	{"int64", NULL, true, "-9223372036854775808", "9223372036854775807"},
	{"float", NULL, false, "-3.4028235e38", "3.4028235e38"},
	{"double", NULL, false, "-1.7976931348623158e308",
	 "1.7976931348623158e308"},
	{"byte", is_base64, false, NULL, NULL},
};

const OpenApiFormat *
format_lookup_openapi(const char *name, int length)
{
	for (size_t i = 0; i < lengthof(formats); i++)
	{
		if (strlen(formats[i].name) == (size_t) length &&
			memcmp(formats[i].name, name, length) == 0)
			return &formats[i];
	}
	return NULL;
}
