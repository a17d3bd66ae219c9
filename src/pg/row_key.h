/*
 * row_key.h
 *		What identifies a row of a relation.
 */
#ifndef JSONSCHEMA_ROW_KEY_H
#define JSONSCHEMA_ROW_KEY_H

#include "pg/column.h"

extern const char *row_key_sql(const JsonColumn *column);

#endif /* JSONSCHEMA_ROW_KEY_H */
