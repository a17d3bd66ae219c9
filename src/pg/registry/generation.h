/*
 * generation.h
 *		Which state of the registry a reader sees.
 */
#ifndef JSONSCHEMA_REGISTRY_GENERATION_H
#define JSONSCHEMA_REGISTRY_GENERATION_H

#include "utils/relcache.h"
#include "utils/snapshot.h"

/* Both see this transaction's own changes. */
typedef enum RegistryView
{
	AS_COMMITTED,	/* for parsing a statement, and for making a change */
	AS_OF_STATEMENT /* for running a statement */
} RegistryView;

extern uint64 registry_generation(RegistryView view);
extern Snapshot registry_snapshot(RegistryView view, Relation table);

extern void registry_claim_name(const char *name);
extern RegistryView registry_view_for_name(RegistryView view, const char *name);

#endif /* JSONSCHEMA_REGISTRY_GENERATION_H */
