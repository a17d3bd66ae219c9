# What one connection's changes to the registry look like to another.

setup
{
	CREATE FUNCTION only_number(n int) RETURNS jsonb RETURN jsonb_build_object('const', n);
	SELECT jsonschema_register('raced', only_number(1));
	CREATE TABLE guarded (doc jsonb CHECK (jsonb_matches_schema('raced', doc)));
	CREATE FUNCTION raced_now() RETURNS jsonb LANGUAGE plpgsql
		AS $$BEGIN RETURN 'raced'::jsonschema::jsonb; END$$;
}

teardown
{
	DROP TABLE guarded;
	DROP FUNCTION raced_now, only_number;
	TRUNCATE jsonschema_registry, jsonschema_retired;
}

session writer
step w_begin	{ BEGIN; }
step w_lock		{ LOCK guarded; }
step w_register	{ SELECT jsonschema_register('raced', only_number(2)); }
step w_claim	{ SELECT jsonschema_register('first', 'true', uri => 'urn:raced'); }
step w_drop		{ SELECT jsonschema_drop('raced'); }
step w_commit	{ COMMIT; }
step w_rollback	{ ROLLBACK; }

session other
setup			{ PREPARE newest AS SELECT 'raced'::jsonschema::jsonb AS prepared, raced_now(), jsonschema_get('raced')::jsonb; }
step o_snapshot	{ BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM guarded; }
step o_serial	{ BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT count(*) FROM guarded; }
step o_register	{ SELECT jsonschema_register('raced', only_number(3)); }
step o_same		{ SELECT jsonschema_register('raced', only_number(2)); }
step o_claim	{ SELECT jsonschema_register('second', 'true', uri => 'urn:raced'); }
step o_drop		{ SELECT jsonschema_drop('raced'); }
step o_execute	{ EXECUTE newest; }
step o_insert_1	{ INSERT INTO guarded VALUES ('1'); }
step o_insert_2	{ INSERT INTO guarded VALUES ('2'); }
step o_prepare	{ PREPARE slow AS SELECT 'raced'::jsonschema::jsonb AS prepared, (SELECT count(*) FROM guarded); }
step o_slow		{ EXECUTE slow; }
step o_list		{ SELECT version, schema::jsonb FROM jsonschema_registry WHERE name = 'raced' ORDER BY 1; }
step o_commit	{ COMMIT; }
teardown		{ DEALLOCATE ALL; }

# Registrations of one name take turns and get distinct versions, at any level.
permutation w_begin w_register o_register w_commit o_list
permutation o_snapshot w_begin w_register o_register w_commit o_commit o_list
permutation o_serial w_begin w_register o_register w_commit o_commit o_list

# Two that register the same schema get one version; two names cannot share a URI.
permutation w_begin w_register o_same w_commit o_list
permutation w_begin w_claim o_claim w_commit

# A rollback leaves no trace, not even a gap in the numbers.
permutation w_begin w_register o_register w_rollback o_list o_execute

# Readers do not wait. After the commit a prepared statement sees the new
# version, while the constraint keeps the old one.
permutation o_execute w_begin w_register o_execute w_commit o_execute o_insert_1 o_insert_2

# A transaction with an older snapshot leaves no stale plan behind.
permutation o_snapshot w_register o_execute o_commit o_execute

# Nor does a statement that was being parsed at the time.
permutation w_begin w_lock o_prepare w_register w_commit o_slow

# Dropping takes its turn too.
permutation w_begin w_drop o_register w_commit o_list
permutation o_snapshot w_begin w_register o_drop w_commit o_commit o_list
permutation o_execute w_drop o_execute o_insert_1
