# jsonschema_repair beside other sessions.
#
# A trigger makes the repair wait at row 1 while the session "gate" holds a
# lock, which is after its scan and before its second batch. Notices depend on
# the clock, so they are turned off.

setup
{
    CREATE TABLE t (id int, part int, doc jsonb) PARTITION BY LIST (part);
    CREATE TABLE t1 PARTITION OF t FOR VALUES IN (1);
    CREATE TABLE t2 PARTITION OF t FOR VALUES IN (2);
    INSERT INTO t SELECT n, 1, jsonb_build_object('n', n::text) FROM generate_series(1, 3) n;
    CREATE FUNCTION wait_at_gate() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NULL; END';
    CREATE TRIGGER gate AFTER UPDATE OF doc ON t
        FOR EACH ROW WHEN (OLD.id = 1) EXECUTE FUNCTION wait_at_gate();
    CREATE PROCEDURE repair(size int, INOUT repaired bigint = NULL, INOUT remaining bigint = NULL)
    LANGUAGE plpgsql AS $$
    BEGIN
        CALL jsonschema_repair('t', 'doc', jsonb_build_object('additionalProperties', jsonb_build_object('type', 'integer')),
                               ARRAY['coerce'], size, repaired, remaining);
    END $$;
}
teardown
{
    SET client_min_messages = warning;
    DROP TABLE IF EXISTS t, t1, renamed;
    DROP ROUTINE wait_at_gate, repair;
}

session repairer
setup                { SET client_min_messages = warning; RESET default_transaction_isolation; }
step repeatable_read { SET default_transaction_isolation = 'repeatable read'; }
step serializable    { SET default_transaction_isolation = 'serializable'; }
step repair          { CALL repair(10); }
step repair_singly   { CALL repair(1); }
step show            { SELECT * FROM t ORDER BY id; }
step show_renamed    { SELECT * FROM renamed ORDER BY id; }
step show_detached   { SELECT * FROM t1 ORDER BY id; }

session writer
step begin       { BEGIN; }
step add_key     { UPDATE t SET doc = doc || jsonb_build_object('more', '7') WHERE id = 2; }
step spoil       { UPDATE t SET doc = jsonb_build_object('n', 'x') WHERE id = 2; }
step mend        { UPDATE t SET doc = jsonb_build_object('n', 20) WHERE id = 2; }
step delete      { DELETE FROM t WHERE id = 2; }
step move        { UPDATE t SET part = 2 WHERE id = 2; }
step lock_last   { SELECT id FROM t WHERE id = 3 FOR UPDATE; }
step commit      { COMMIT; }
step rollback    { ROLLBACK; }
step peek        { SELECT * FROM t ORDER BY id; }
step vacuum_full { VACUUM FULL t1; }
step retype      { ALTER TABLE t ALTER part SET NOT NULL, ADD extra float8 DEFAULT 0 * random(); }
step rename      { ALTER TABLE t RENAME doc TO body; ALTER TABLE t RENAME TO renamed; CREATE TABLE t (doc jsonb); }
step detach      { ALTER TABLE t DETACH PARTITION t1; }
step drop_column { ALTER TABLE t DROP doc CASCADE, ADD doc jsonb; }
step quiet       { SET client_min_messages = warning; }

session gate
step close { SELECT FROM pg_advisory_lock(1); }
step open  { SELECT FROM pg_advisory_unlock(1); }

# It waits for a writer, and mends what that leaves, at every isolation level.
permutation begin add_key repair commit show
permutation repeatable_read begin add_key repair commit show
permutation serializable begin add_key repair commit show
permutation begin add_key repair rollback show
permutation begin spoil repair commit show
permutation begin mend repair commit show
permutation begin delete repair commit show
permutation begin move repair commit show

# Earlier batches are visible while it waits, and their rows are free again.
permutation begin lock_last repair_singly peek add_key commit show

# A row changes between the scan and its batch.
permutation close repair_singly add_key open show
permutation close repair_singly move open show

# The table changes between two batches.
permutation close repair_singly add_key vacuum_full(repair_singly) open show
permutation close repair_singly add_key retype(repair_singly) open show
permutation close repair_singly rename(repair_singly) open show_renamed
permutation close repair_singly detach(repair_singly) open show_detached
permutation quiet close repair_singly drop_column(repair_singly) open show
