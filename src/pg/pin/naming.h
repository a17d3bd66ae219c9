/*
 * naming.h
 *		Where a column's tagged pin is, and what it is called.
 */
#ifndef JSONSCHEMA_NAMING_H
#define JSONSCHEMA_NAMING_H

#include "pg/common/column.h"

extern char *claim_tagged_pin_name(const JsonColumn *column, Oid kept);
extern void drop_unused_tagged_pins(const JsonColumn *column);
extern void settle_tagged_pin(const JsonColumn *column, Oid pin);

#endif /* JSONSCHEMA_NAMING_H */
