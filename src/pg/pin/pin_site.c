/*
 * pin_site.c
 *		The pins that a backend has read, and the call sites that use them.
 *
 * A constraint gets a new call site for each statement, so setting one up must
 * cost little, however many schemas the pin has.  A pin is read once for each
 * version of its row in pg_proc, and each line is parsed when it is first
 * picked.  Like PL/pgSQL's functions, pins stay loaded for as long as they
 * exist.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_enum.h"
#include "compat.h"
#include "json/map.h"
#include "json/scratch.h"
#include "pg/pin/accessor.h"
#include "pg/pin/definition.h"
#include "pg/pin/pin_site.h"
#include "utils/builtins.h"
#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

typedef struct PinLine
{
	const char *text;
	uint64 serial; /* unique in this backend: the key for the schema cache */
	const Jsonschema *value; /* once a call of the function has asked for it */
} PinLine;

typedef struct LoadedPin
{
	MemoryContext context; /* holds all of it */
	int users; /* one for each call site, and one while in loaded_pins */
	TransactionId xmin; /* of its row in pg_proc */
	ItemPointerData tid;
	Oid enum_type;
	Map *by_tag; /* to a PinLine, from a tag's text or a label's OID; or NULL */
	int nlines;
	PinLine lines[FLEXIBLE_ARRAY_MEMBER];
} LoadedPin;

typedef struct PinSlot
{
	Oid function;
	LoadedPin *pin;
} PinSlot;

struct PinSite
{
	MemoryContextCallback on_reset;
	Oid function;
	uint64 resolved_at;		/* function_changes, when "function" was chosen */
	LoadedPin *pin;			/* or NULL */
	CachedSchema **schemas; /* one for each line, NULL until it is picked */
};

static HTAB *loaded_pins = NULL;
static uint64 lines_loaded = 0;

/* Goes up whenever any function changes.  0 until we start counting. */
static uint64 function_changes = 0;

void
refuse_as_pin(Oid function)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_INVALID_FUNCTION_DEFINITION),
		 errmsg("function %s is not a pin", format_procedure(function)),
		 errhint(
			 "Pins are made by jsonschema_pin() and jsonschema_enforce_by().")));
}

static void
release_pin(LoadedPin *pin)
{
	if (--pin->users == 0)
		MemoryContextDelete(pin->context);
}

/* False if the function is gone. */
static bool
find_row_version(Oid function, TransactionId *xmin, ItemPointer tid)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));

	if (!HeapTupleIsValid(tuple))
		return false;
	*xmin = HeapTupleHeaderGetRawXmin(tuple->t_data);
	*tid = tuple->t_self;
	ReleaseSysCache(tuple);
	return true;
}

static bool
is_up_to_date(const PinSlot *slot)
{
	TransactionId xmin;
	ItemPointerData tid;

	return find_row_version(slot->function, &xmin, &tid) &&
		   xmin == slot->pin->xmin && ItemPointerEquals(&tid, &slot->pin->tid);
}

static void
forget_pin(const PinSlot *slot)
{
	LoadedPin *pin = slot->pin;

	hash_search(loaded_pins, &slot->function, HASH_REMOVE, NULL);
	release_pin(pin);
}

static void
forget_outdated_pins(void)
{
	HASH_SEQ_STATUS scan;
	const PinSlot *slot;

	hash_seq_init(&scan, loaded_pins);
	while ((slot = hash_seq_search(&scan)) != NULL)
	{
		if (!is_up_to_date(slot))
			forget_pin(slot);
	}
}

/* InvalidOid if the enum has no such label. */
static Oid
find_enum_label(Oid enum_type, const char *label, Size length)
{
	NameData name = {0};

	if (length >= NAMEDATALEN)
		return InvalidOid;
	memcpy(NameStr(name), label, length);
	return GetSysCacheOid2(ENUMTYPOIDNAME, Anum_pg_enum_oid,
						   ObjectIdGetDatum(enum_type), NameGetDatum(&name));
}

static void
add_tag_pin(LoadedPin *pin, const char *tag, PinLine *line)
{
	Oid *label;

	if (!OidIsValid(pin->enum_type))
	{
		map_put_string(pin->by_tag, pstrdup(tag), line);
		return;
	}
	label = palloc(sizeof(Oid));
	*label = find_enum_label(pin->enum_type, tag, strlen(tag));
	map_put(pin->by_tag, label, sizeof(Oid), line);
}

/* In a context of its own, under the current one. */
static LoadedPin *
build_pin(const SchemaChoice *choice)
{
	MemoryContext caller = MemoryContextSwitchTo(AllocSetContextCreate(
		CurrentMemoryContext, "jsonschema pin", ALLOCSET_SMALL_SIZES));
	int nlines = list_length(choice->schemas);
	LoadedPin *pin =
		palloc0(offsetof(LoadedPin, lines) + nlines * sizeof(PinLine));

	pin->context = CurrentMemoryContext;
	pin->enum_type = choice->enum_type;
	pin->by_tag = choice->is_tagged ? map_create() : NULL;
	pin->nlines = nlines;
	for (int i = 0; i < nlines; i++)
		pin->lines[i] = (PinLine){pstrdup(list_nth(choice->schemas, i)),
								  ++lines_loaded, NULL};
	for (int i = 0; i < list_length(choice->tags); i++)
		add_tag_pin(pin, list_nth(choice->tags, i), &pin->lines[i]);
	MemoryContextSwitchTo(caller);
	return pin;
}

static LoadedPin *
load_pin(Oid function)
{
	MemoryContext caller = scratch_begin();
	const SchemaChoice *choice = NULL;
	LoadedPin *pin = NULL;
	TransactionId xmin;
	ItemPointerData tid;

	/*
	 * Read the version before the body.  A change between the two then makes
	 * the pin look outdated, which only costs another read.
	 */
	if (find_row_version(function, &xmin, &tid))
		choice = read_pin(function);
	if (choice != NULL)
	{
		PinSlot *slot;

		forget_outdated_pins();
		pin = build_pin(choice);
		pin->users = 1;
		pin->xmin = xmin;
		pin->tid = tid;

		/* This is the last thing that can fail. */
		slot = hash_search(loaded_pins, &function, HASH_ENTER, NULL);
		slot->pin = pin;
		MemoryContextSetParent(pin->context, TopMemoryContext);
	}
	scratch_end(caller);
	return pin;
}

static LoadedPin *
find_loaded_pin(Oid function)
{
	const PinSlot *slot;

	if (loaded_pins == NULL)
		loaded_pins = hash_create(
			"jsonschema pins", 16,
			&(HASHCTL){.keysize = sizeof(Oid), .entrysize = sizeof(PinSlot)},
			HASH_ELEM | HASH_BLOBS);
	slot = hash_search(loaded_pins, &function, HASH_FIND, NULL);
	if (slot != NULL && is_up_to_date(slot))
		return slot->pin;
	if (slot != NULL)
		forget_pin(slot);
	return load_pin(function);
}

static void
empty_pin_site(void *arg)
{
	PinSite *site = arg;

	if (site->pin == NULL)
		return;
	for (int i = 0; i < site->pin->nlines; i++)
	{
		if (site->schemas[i] != NULL)
			cache_release(site->schemas[i]);
	}
	pfree(site->schemas);
	release_pin(site->pin);
	site->pin = NULL;
}

static pg_noinline PinSite *
fill_pin_site(FmgrInfo *flinfo, Oid function, bool is_tagged)
{
	PinSite *site = flinfo->fn_extra;
	LoadedPin *pin;

	if (site == NULL)
	{
		site = MemoryContextAllocZero(flinfo->fn_mcxt, sizeof(PinSite));
		site->on_reset.func = empty_pin_site;
		site->on_reset.arg = site;
		MemoryContextRegisterResetCallback(flinfo->fn_mcxt, &site->on_reset);
		flinfo->fn_extra = site;
	}
	empty_pin_site(site);

	pin = find_loaded_pin(function);
	if (pin == NULL || (pin->by_tag != NULL) != is_tagged)
		return NULL;
	site->schemas = MemoryContextAllocZero(
		flinfo->fn_mcxt, pin->nlines * sizeof(CachedSchema *));
	site->function = function;
	site->pin = pin;
	pin->users++;
	return site;
}

PinSite *
pin_site(FmgrInfo *flinfo, Oid function, bool is_tagged)
{
	PinSite *site = flinfo->fn_extra;

	if (likely(site != NULL && site->pin != NULL && site->function == function))
		return site;
	return fill_pin_site(flinfo, function, is_tagged);
}

static void
count_function_change(Datum unused, SysCacheIdentifier cache, uint32 hash)
{
	function_changes++;
}

/*
 * A call site in PL/pgSQL lasts for the transaction, in which an accessor may
 * be given another map.
 */
PinSite *
called_pin_site(FmgrInfo *flinfo, bool is_tagged)
{
	PinSite *site = flinfo->fn_extra;
	uint64 changes;

	if (likely(site != NULL && site->pin != NULL &&
			   site->resolved_at == function_changes))
		return site;
	if (function_changes == 0)
	{
		CacheRegisterSyscacheCallback(PROCOID, count_function_change, 0);
		function_changes = 1;
	}
	changes = function_changes;
	site = pin_site(flinfo, resolve_call(flinfo->fn_oid), is_tagged);
	if (site != NULL)
		site->resolved_at = changes;
	return site;
}

int
pin_site_choose(const PinSite *site, const text *tag)
{
	const LoadedPin *pin = site->pin;
	const PinLine *line = NULL;

	if (tag != NULL && OidIsValid(pin->enum_type))
	{
		Oid label = find_enum_label(pin->enum_type, VARDATA_ANY(tag),
									VARSIZE_ANY_EXHDR(tag));

		line = map_get(pin->by_tag, &label, sizeof(label));
	}
	else if (tag != NULL)
		line = map_get(pin->by_tag, VARDATA_ANY(tag), VARSIZE_ANY_EXHDR(tag));
	return line != NULL ? (int) (line - pin->lines) : pin->nlines - 1;
}

bool
pin_site_is_fallback(const PinSite *site, int line)
{
	return line == site->pin->nlines - 1;
}

const Jsonschema *
pin_site_value(PinSite *site, int line)
{
	PinLine *chosen = &site->pin->lines[line];

	if (chosen->value == NULL)
	{
		Jsonschema *value = read_schema_line(chosen->text);
		MemoryContext caller = MemoryContextSwitchTo(site->pin->context);

		chosen->value = stored_copy(value);
		MemoryContextSwitchTo(caller);
		pfree(value);
	}
	return chosen->value;
}

CachedSchema *
pin_site_schema(PinSite *site, int line)
{
	if (unlikely(site->schemas[line] == NULL))
		site->schemas[line] = cache_hold_line(site->pin->lines[line].serial,
											  site->pin->lines[line].text);
	return site->schemas[line];
}
