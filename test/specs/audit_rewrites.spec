# An audit never calls a table clean because its snapshot predates a rewrite.
# Every table starts with one invalid row, and each reload leaves it two.

setup
{
	CREATE TABLE plain (n int, doc jsonb);
	CREATE TABLE parted (n int, doc jsonb) PARTITION BY LIST (n);
	CREATE TABLE part PARTITION OF parted DEFAULT;
	CREATE TABLE parent (n int, doc jsonb);
	CREATE TABLE child () INHERITS (parent);
	CREATE VIEW seen AS SELECT doc FROM parted;
	INSERT INTO plain VALUES (1, '1');
	INSERT INTO part VALUES (1, '1');
	INSERT INTO child VALUES (1, '1');
	CREATE MATERIALIZED VIEW kept AS SELECT doc FROM child;
}

teardown
{
	DROP TABLE plain, parted, parent CASCADE;
}

session writer
setup			{ BEGIN; }
step w_retype	{ ALTER TABLE plain ALTER n TYPE bigint; }
step w_reload	{ TRUNCATE plain; INSERT INTO plain VALUES (1, '1'), (2, '2'); }
step w_column	{ ALTER TABLE plain DROP doc, ADD doc jsonb; UPDATE plain SET doc = '1'; }
step w_part		{ TRUNCATE part; INSERT INTO part VALUES (1, '1'), (2, '2'); }
step w_swap		{ DROP TABLE part; CREATE TABLE other PARTITION OF parted DEFAULT; INSERT INTO other VALUES (1, '1'), (2, '2'); }
step w_child	{ TRUNCATE child; INSERT INTO child VALUES (1, '1'), (2, '2'); }
step w_lock		{ LOCK plain; }
step w_insert	{ INSERT INTO plain VALUES (2, '2'); }
step w_harmless	{ GRANT SELECT ON parted, part TO PUBLIC; CREATE TABLE unused PARTITION OF parted FOR VALUES IN (9); REFRESH MATERIALIZED VIEW kept; }
step w_hold		{ DO $$BEGIN PERFORM pg_advisory_xact_lock(1); END$$; }
step w_commit	{ COMMIT; }

session auditor
step a_repeat	{ BEGIN ISOLATION LEVEL REPEATABLE READ; }
step a_serial	{ BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_snapshot	{ DO $$BEGIN PERFORM 1; END$$; }
step a_plain	{ SELECT count(*) FROM jsonschema_audit('plain', 'doc', 'false'); }
step a_summary	{ SELECT row_count FROM jsonschema_audit_summary('plain', 'doc', 'false'); }
step a_parted	{ SELECT row_count FROM jsonschema_audit_summary('parted', 'doc', 'false'); }
step a_parent	{ SELECT count(*) FROM jsonschema_audit('parent', 'doc', 'false'); }
step a_seen		{ SELECT count(*) FROM jsonschema_audit('seen', 'doc', 'false'); }
step a_kept		{ SELECT count(*) FROM jsonschema_audit('kept', 'doc', 'false'); }
step a_later	{ SELECT pg_advisory_xact_lock(1), (SELECT count(*) FROM jsonschema_audit('plain', 'doc', 'false')); }
step a_reload	{ TRUNCATE plain; INSERT INTO plain VALUES (1, '1'), (2, '2'); }
step a_end		{ ROLLBACK; }

# READ COMMITTED sees what a plain SELECT would.
permutation w_retype a_plain w_commit
permutation w_reload a_summary w_commit
permutation w_column a_plain w_commit
permutation w_part a_parted w_commit
permutation w_swap a_parted w_commit
permutation w_child a_parent w_commit
permutation w_part a_seen w_commit
permutation w_lock w_insert a_plain w_commit

# The rewrite may be over before the audit asks for its lock.
permutation w_hold w_reload a_later w_commit

# With no rewrite and no wait, an audit keeps to its statement's snapshot.
permutation w_hold w_insert a_later w_commit

# The higher levels cannot see the rows, and say so.
permutation a_repeat w_retype a_plain w_commit a_end
permutation a_serial w_reload a_summary w_commit a_end
permutation a_repeat w_column a_plain w_commit a_end
permutation a_repeat w_part a_seen w_commit a_end
permutation a_repeat w_swap a_parted w_commit a_end
permutation a_serial a_snapshot w_child w_commit a_parent a_end

# They go on after a change that hides nothing, and after their own.
permutation a_repeat a_snapshot w_insert w_harmless w_commit a_plain a_parted a_kept a_end
permutation a_repeat a_reload a_plain a_end w_commit
