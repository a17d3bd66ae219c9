/*
 * generation.c
 *		The snapshots that the registry is read with, and word of its changes.
 *
 * A statement that is being parsed reads the registry as it does a system
 * catalog, with the latest committed state.  A transaction's own snapshot would
 * leave plans behind that hold an old version, and GetLatestSnapshot() fails in
 * a parallel worker.  A change must make cached statements be parsed again.
 * Nothing ties them to the registry's table, but the plan cache drops them all
 * when a row of pg_namespace is invalidated.
 *
 * A statement that is running calls functions that are STABLE, so it keeps to
 * one snapshot, plus its own changes.  In READ COMMITTED that is the active
 * snapshot.  At the higher levels, where that may be old, it is taken at the
 * first look-up in each statement that the client sends.
 *
 * A generation is a number for a state of the registry: what was read under one
 * holds for whoever is given the same.  A snapshot from before we heard of the
 * last change may or may not see it, and so gets a number of its own.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/transam.h"
#include "access/xact.h"
#include "catalog/pg_namespace.h"
#include "commands/trigger.h"
#include "compat.h"
#include "pg/common/extension.h"
#include "pg/registry/generation.h"
#include "pg/registry/layout.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/plancache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

/* Enough of a snapshot to put it in order among those of one transaction. */
typedef struct SnapshotAge
{
	TransactionId xmax;
	int running; /* transactions before xmax, which can only get fewer */
} SnapshotAge;

/* A generation, and a snapshot that goes with it. */
typedef struct DatedGeneration
{
	uint64 number;
	SnapshotAge age;
} DatedGeneration;

/* What we know for the length of a transaction. */
typedef struct RegistryUse
{
	bool was_consulted;			 /* was a name resolved? */
	bool changed_since;			 /* and did a change follow? */
	List *claimed_names;		 /* that we have registered or dropped */
	Snapshot statement_snapshot; /* above READ COMMITTED, or NULL */
	TimestampTz statement_start; /* of the statement that took it */
} RegistryUse;

static uint64 last_number = 0;
static uint64 latest_generation = 0; /* 0 until we are listening */
static Oid registry_last_read = InvalidOid;
static RegistryUse this_transaction;

/* A snapshot that sees all of a generation.  With no xmax, every one does. */
static DatedGeneration heard;

/* The number last given to a snapshot that is older than that. */
static DatedGeneration behind;

static void
next_generation(void)
{
	latest_generation = ++last_number;
}

static void
on_namespace_change(Datum arg, SysCacheIdentifier cache, uint32 hash)
{
	next_generation();
	this_transaction.changed_since |= this_transaction.was_consulted;
}

/* This is how we hear of DROP EXTENSION. */
static void
on_relation_change(Datum arg, Oid relation)
{
	if (!OidIsValid(relation) || relation == registry_last_read)
		next_generation();
}

/*
 * A statement that was still being parsed when word of a change came was not in
 * the plan cache to hear it.  It is there by now.
 */
static void
on_transaction_event(XactEvent event, void *arg)
{
	if (this_transaction.changed_since)
		ResetPlanCache();
	this_transaction = (RegistryUse){0};
	heard = (DatedGeneration){.number = latest_generation};
}

static void
listen_for_changes(void)
{
	if (latest_generation != 0)
		return;
	next_generation();
	CacheRegisterSyscacheCallback(NAMESPACEOID, on_namespace_change, (Datum) 0);
	CacheRegisterRelcacheCallback(on_relation_change, (Datum) 0);
	RegisterXactCallback(on_transaction_event, NULL);
}

static SnapshotAge
snapshot_age(Snapshot snapshot)
{
	/* A standby lists them all as subtransactions. */
	return (SnapshotAge){snapshot->xmax, snapshot->takenDuringRecovery ?
											 snapshot->subxcnt :
											 (int) snapshot->xcnt};
}

static bool
is_older_snapshot(SnapshotAge a, SnapshotAge b)
{
	return a.xmax != b.xmax ? TransactionIdPrecedes(a.xmax, b.xmax) :
							  a.running > b.running;
}

/* The copy needs no registering: the transaction's own snapshot is older. */
static Snapshot
copy_latest_snapshot(void)
{
	Snapshot latest = GetCatalogSnapshot(InvalidOid);
	char *bytes = palloc(EstimateSnapshotSpace(latest));
	Snapshot copy;

	SerializeSnapshot(latest, bytes);
	copy = RestoreSnapshot(bytes); /* in TopTransactionContext */
	pfree(bytes);
	return copy;
}

static Snapshot
running_snapshot(void)
{
	RegistryUse *use = &this_transaction;

	if (!IsolationUsesXactSnapshot())
		return ActiveSnapshotSet() ? GetActiveSnapshot() :
									 GetCatalogSnapshot(InvalidOid);

	if (use->statement_snapshot == NULL ||
		use->statement_start != GetCurrentStatementStartTimestamp())
	{
		Snapshot previous = use->statement_snapshot;

		use->statement_snapshot = copy_latest_snapshot();
		use->statement_start = GetCurrentStatementStartTimestamp();
		if (previous != NULL)
			pfree(previous);
	}
	return use->statement_snapshot;
}

static uint64
running_generation(void)
{
	SnapshotAge age;

	/* The snapshot may be newer than what we have heard. */
	AcceptInvalidationMessages();
	if (heard.number != latest_generation)
		heard = (DatedGeneration){latest_generation,
								  snapshot_age(GetCatalogSnapshot(InvalidOid))};

	age = snapshot_age(running_snapshot());
	if (!TransactionIdIsValid(heard.age.xmax) ||
		!is_older_snapshot(age, heard.age))
		return latest_generation;

	if (behind.number < latest_generation || behind.age.xmax != age.xmax ||
		behind.age.running != age.running)
		behind = (DatedGeneration){++last_number, age};
	return behind.number;
}

/* A number that is another whenever the view may show another registry. */
uint64
registry_generation(RegistryView view)
{
	listen_for_changes();
	this_transaction.was_consulted = true;
	return view == AS_OF_STATEMENT ? running_generation() : latest_generation;
}

/* The caller must unregister it. */
Snapshot
registry_snapshot(RegistryView view, Relation table)
{
	Snapshot snapshot;

	listen_for_changes();
	if (strcmp(RelationGetRelationName(table), REGISTRY_TABLE) == 0)
		registry_last_read = RelationGetRelid(table);
	if (view == AS_COMMITTED)
		return RegisterSnapshot(GetCatalogSnapshot(RelationGetRelid(table)));

	/* UpdateActiveSnapshotCommandId() refuses to do this in parallel mode. */
	PushCopiedSnapshot(running_snapshot());
	snapshot = RegisterSnapshot(GetActiveSnapshot());
	snapshot->curcid = GetCurrentCommandId(false);
	PopActiveSnapshot();
	return snapshot;
}

/*
 * Registering may return a version that another has just added.  The rest of
 * the statement must find that, so it reads the name as committed.  Nobody else
 * can change the name meanwhile, since it is our turn.
 */
void
registry_claim_name(const char *name)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);

	listen_for_changes();
	this_transaction.claimed_names =
		lappend(this_transaction.claimed_names, pstrdup(name));
	MemoryContextSwitchTo(caller);
	next_generation();
}

RegistryView
registry_view_for_name(RegistryView view, const char *name)
{
	ListCell *cell;

	if (view == AS_COMMITTED)
		return view;
	foreach(cell, this_transaction.claimed_names)
	{
		if (strcmp(lfirst(cell), name) == 0)
			return AS_COMMITTED;
	}
	return view;
}

/* The registry's trigger.  It fires for a restore and on a subscriber too. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_registry_changed);
Datum
jsonschema_registry_changed(PG_FUNCTION_ARGS)
{
	Relation catalog;
	HeapTuple tuple;

	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(
			ERROR,
			(errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
			 errmsg(
				 "jsonschema_registry_changed() must be called as a trigger")));

	catalog = table_open(NamespaceRelationId, AccessShareLock);
	tuple =
		SearchSysCache1(NAMESPACEOID, ObjectIdGetDatum(extension_namespace()));
	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for the extension's namespace");
	CacheInvalidateHeapTuple(catalog, tuple, NULL);
	ReleaseSysCache(tuple);
	table_close(catalog, AccessShareLock);
	return PointerGetDatum(NULL);
}
