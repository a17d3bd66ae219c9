#!/usr/bin/perl

# jsonschema_repair on a table in use: stopping it, its memory, a rewrite that
# puts other rows at its addresses, and writers that never pause.
use strict;
use warnings;

use IPC::Run;
use PostgreSQL::Test::Utils;
use Shop qw(start_node);
use Test::More;

my $node = start_node('main');

sub query
{
	return $node->safe_psql('postgres', shift);
}

# A trigger makes the repair wait at the row whose "gated" is set.
query(<<'SQL');
CREATE EXTENSION jsonschema;
SELECT jsonschema_register('n', '{"properties": {"n": {"type": "integer"}}}');
CREATE TABLE t (id int PRIMARY KEY, gated boolean, doc jsonb) WITH (autovacuum_enabled = off);
CREATE FUNCTION wait_at_gate() RETURNS trigger LANGUAGE plpgsql
	AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NEW; END';
CREATE TRIGGER gate BEFORE UPDATE ON t FOR EACH ROW WHEN (OLD.gated) EXECUTE FUNCTION wait_at_gate();
SQL

my $gate = $node->background_psql('postgres');

sub fill
{
	my ($rows, $gated) = @_;
	return query(
		"TRUNCATE t; INSERT INTO t SELECT n, n = $gated, jsonb_build_object('n', n::text)
		 FROM generate_series(1, $rows) n");
}

sub count_valid
{
	return query("SELECT count(*) FROM t WHERE jsonb_matches_schema('n', doc)");
}

sub await_waiters
{
	my ($count) = @_;
	return $node->poll_query_until('postgres', "SELECT count(*) = $count FROM pg_locks WHERE NOT granted")
	  || BAIL_OUT('nothing came to wait');
}

# Returns a function that waits for the commands, and gives their output and errors.
sub start_psql
{
	my @commands = @_;
	my ($stdout, $stderr) = ('', '');
	my $psql = IPC::Run::start(
		[ 'psql', '-XAtq', '-d', $node->connstr('postgres'), map { ('-c', $_) } @commands ],
		'>', \$stdout, '2>', \$stderr);
	return sub { $psql->finish; return ($stdout, $stderr); };
}

# The list of 6,000 rows does not fit in work_mem.
fill(6000, 2500);
$gate->query_safe('SELECT pg_advisory_lock(1)');
my $finish = start_psql(
	"SET work_mem = '64kB'; SET max_parallel_workers_per_gather = 0",
	"CALL jsonschema_repair('t', 'doc', 'n', batch_size => 1000)",
	'SELECT count(*) FROM pg_ls_tmpdir()');
await_waiters(1);
is(count_valid(), 2000, 'two batches are committed while the third waits');
is(query('SELECT count(*) FROM pg_ls_tmpdir()'), 1, 'the list of rows is on disk');
query('SELECT pg_cancel_backend(pid) FROM pg_locks WHERE NOT granted');
my ($stdout, $stderr) = $finish->();
like($stderr, qr/"t":[ ]1000[ ]rows[ ]repaired,[ ]0[ ]still[ ]invalid,[ ]5000[ ]to[ ]go/x, 'progress is reported');
like($stderr, qr/canceling[ ]statement/x, 'it can be cancelled');
is($stdout, "0\n", 'which leaves no file behind');
is(count_valid(), 2000, 'and undoes only the batch in hand');

$finish = start_psql("CALL jsonschema_repair('t', 'doc', 'n', batch_size => 300)");
await_waiters(1);
$node->stop('immediate');
$finish->();
$gate->{run}->kill_kill;
$node->start;
$gate = $node->background_psql('postgres');
is(count_valid(), 2300, 'so does a crash');
is(query("CALL jsonschema_repair('t', 'doc', 'n')"), '3700|0', 'the next call does the rest');

# CLUSTER turns the table round, so that the last address holds the first row.
query(<<'SQL');
TRUNCATE t;
INSERT INTO t VALUES (1, false, '{"n": "x"}'), (2, true, '{"n": "2"}'), (3, false, '{"n": "3"}');
CREATE INDEX backwards ON t (id DESC);
SQL
$gate->query_safe('SELECT pg_advisory_lock(1)');
$finish = start_psql("CALL jsonschema_repair('t', 'doc', 'n', batch_size => 2)");
await_waiters(1);
my $finish_cluster = start_psql('CLUSTER t USING backwards');
await_waiters(2);
$gate->query_safe('SELECT pg_advisory_unlock(1)');
is(($finish_cluster->())[1], '', 'the table is clustered between two batches');
is(($finish->())[0], "2|1\n", 'and no row is taken for another');

fill(3, 1);
$gate->query_safe('SELECT pg_advisory_lock(1)');
query('CREATE TABLE doomed () INHERITS (t); CREATE TABLE doomed_parent (LIKE t); ALTER TABLE t INHERIT doomed_parent');
$finish = start_psql("CALL jsonschema_repair('doomed_parent', 'doc', 'n', batch_size => 1)");
await_waiters(1);
my $finish_drop = start_psql('LOCK doomed_parent; ALTER TABLE t NO INHERIT doomed_parent; DROP TABLE doomed_parent, doomed');
await_waiters(2);
$gate->query_safe('SELECT pg_advisory_unlock(1)');
$finish_drop->();
like(($finish->())[1], qr/relation[ ]with[ ]OID[ ]\d+[ ]does[ ]not[ ]exist/x, 'a dropped table is an error');

# Writers count in twenty of the rows, through the whole repair.
fill(3000, 0);
query(<<'SQL');
CREATE TABLE stop ();
CREATE TABLE counted (hits int);
CREATE PROCEDURE count_on() LANGUAGE plpgsql AS $$
BEGIN
	WHILE NOT EXISTS (SELECT FROM stop) LOOP
		UPDATE t SET doc = doc || jsonb_build_object('hits', coalesce((doc->'hits')::int, 0) + 1)
		WHERE id = (SELECT 150 * (1 + floor(random() * 20)::int));
		INSERT INTO counted VALUES (1);
		COMMIT;
	END LOOP;
END $$;
SQL
my @writers = map { start_psql('CALL count_on()') } 1 .. 2;
$node->poll_query_until('postgres', 'SELECT count(*) > 0 FROM counted');
is(query("CALL jsonschema_repair('t', 'doc', 'n', batch_size => 100)"), '3000|0', 'busy rows are repaired');
query('INSERT INTO stop DEFAULT VALUES');
is(($_->())[1], '', 'a writer met no error') for @writers;
is(count_valid(), 3000, 'every row is valid');
is(query("SELECT sum((doc->'hits')::int) FROM t"), query('SELECT count(*) FROM counted'), 'no update is lost');

# In SQL_ASCII a row may hold bytes that validation cannot read.
query("CREATE DATABASE bytes TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE 'C'");
is($node->safe_psql('bytes', <<'SQL'), "1|1\n1|1", 'a row that is not UTF-8 is left as it is');
CREATE EXTENSION jsonschema;
CREATE TABLE t AS SELECT doc::jsonb, doc::json AS old FROM unnest(ARRAY['"1"', E'"\xff"']) doc;
CALL jsonschema_repair('t', 'doc', '{"type": "array"}');
CALL jsonschema_repair('t', 'old', '{"type": "array"}');
SQL
is($node->safe_psql('bytes', <<'SQL'), "1|1\nt", 'and so is an escape that the server cannot convert');
CREATE TABLE escapes AS SELECT doc::json FROM unnest(ARRAY['"1"', '"\u00e9"']) doc;
CALL jsonschema_repair('escapes', 'doc', '{"type": "array"}');
SELECT jsonb_repair('{"type": "array"}', doc) = doc FROM to_jsonb('["\u00e9"]'::text) doc;
SQL

# The last row notes how much memory the backend has at that moment.
query(<<'SQL');
CREATE OR REPLACE FUNCTION wait_at_gate() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
	PERFORM set_config('repair.bytes', sum(total_bytes)::text, false) FROM pg_backend_memory_contexts;
	RETURN NEW;
END $$;
SQL

sub measure_memory
{
	my ($rows) = @_;
	fill($rows, $rows);
	return query(
		"SET work_mem = '64kB'; CALL jsonschema_repair('t', 'doc', 'n', batch_size => 50) \\gset
		 SHOW repair.bytes");
}
cmp_ok(measure_memory(20000) - measure_memory(2000), '<', 200_000, 'memory does not grow with the table');

$gate->quit;
done_testing();
