#!/usr/bin/perl

# A dump that takes its snapshot, and then waits for a change of map to commit,
# restores the table as it was before. So it is with the maps that 1.1 made.
use strict;
use warnings;

use IPC::Run;
use PostgreSQL::Test::Utils;
use Shop qw(start_node);
use Test::More;

my $node = start_node('main');
$node->append_conf('postgresql.conf', 'max_prepared_transactions = 1');
$node->restart;
my $dump = PostgreSQL::Test::Utils::tempdir . '/dump';
local $ENV{PGPORT} = $node->port;

sub cap
{
	my ($maximum) = @_;
	return qq{SELECT jsonschema_enforce_by('events', 'doc', 'kind',
		'{"a": {"maximum": $maximum}, "tag $maximum": true}');};
}

my $MAP_OF_1_1 = <<'END';
CREATE FUNCTION events_doc_schemas(tag text, tags text[] DEFAULT '{a}') RETURNS jsonschema
    LANGUAGE jsonschema IMMUTABLE PARALLEL SAFE AS E'{"maximum": 1}\nfalse';
ALTER TABLE events ADD CONSTRAINT events_doc_jsonschema CHECK (jsonb_assert_schema_from(
    'events_doc_schemas(text, text[])', doc, 'events_doc_jsonschema', kind));
END
my $STATE = <<'END';
SELECT count(*), (TABLE current), (SELECT bool_and(validated) FROM jsonschema_constraints) FROM events
END

sub restored_state
{
	my @options = @_;
	$node->safe_psql('postgres', 'DROP DATABASE IF EXISTS copy; CREATE DATABASE copy');
	command_checks_all([ qw(pg_restore --exit-on-error -d copy), @options, $dump ], 0, [qr/^$/], [qr/^$/], 'restores');
	return $node->safe_psql('copy', $STATE);
}

# Returns whether the dump ends well. $meanwhile is run as it waits.
sub dump_during
{
	my ($database, $change, $meanwhile) = @_;
	$node->safe_psql($database, "BEGIN; $change PREPARE TRANSACTION 'change'");
	my $dumper = IPC::Run::start([ 'pg_dump', '-Fc', "--file=$dump", $database ], '2>', \my $errors);
	$node->poll_query_until($database, 'SELECT count(*) > 0 FROM pg_locks WHERE NOT granted')
	  or BAIL_OUT('pg_dump did not wait');
	$node->safe_psql($database, $meanwhile) if $meanwhile;
	$node->safe_psql($database, "COMMIT PREPARED 'change'");
	return $dumper->finish;
}

for my $case ([ 'recent', '', cap(1) ], [ 'older', "VERSION '1.1'", $MAP_OF_1_1 ])
{
	my ($database, $version, $guard) = @$case;
	$node->safe_psql('postgres', "CREATE DATABASE $database");
	$node->safe_psql(
		$database, qq{
		CREATE EXTENSION jsonschema $version;
		CREATE TABLE events AS SELECT 'a' AS kind, jsonb '1' AS doc;
		$guard
		CREATE VIEW current AS SELECT events_doc_schemas('a')});

	my @changes = (
		cap(2),
		'CREATE TABLE twin (LIKE events INCLUDING ALL);' . cap(3) . 'DROP TABLE twin;',
		'CREATE TABLE twin (LIKE events INCLUDING ALL);' . cap(4),
		cap(5) . cap(6));
	my $maximum = 0;
	for my $change (@changes)
	{
		$maximum++;
		ok(dump_during($database, $change), 'the dump ends well');
		is(restored_state(), qq/1|{"maximum": $maximum}|t/, "$database: the dump has map $maximum");
	}
	is($node->safe_psql($database, $STATE), '1|{"maximum": 6}|t', "$database: the view has the last");
	is($node->safe_psql('copy', cap(7) . $STATE),
		qq/events_doc_jsonschema\n1|{"maximum": 7}|t/, "$database: a restored view follows too");
	is( $node->safe_psql(
			'copy', q{
			DROP TABLE events, twin; DROP VIEW current;
			SELECT count(*) > 0 FROM pg_proc WHERE proname ~ '^events_doc_schemas';
			SELECT jsonschema_prune() > 0;
			SELECT count(*) FROM pg_proc WHERE proname ~ '^events_doc_schemas'}),
		"t\nt\n0", "$database: what a view kept can be pruned");
}

$node->safe_psql('postgres', 'CREATE DATABASE kept');
$node->safe_psql(
	'kept', q{
	CREATE EXTENSION jsonschema VERSION '1.1';
	CREATE TEMP TABLE events (kind text, doc jsonb);} . cap(1) . q{
	CREATE TABLE public.events (LIKE events INCLUDING ALL);
	INSERT INTO public.events VALUES ('a', '1');
	CREATE VIEW current AS SELECT events_doc_schemas('a');
	} . "\\! pg_dump -Fc --file='$dump' kept");
is(restored_state(), '1|{"maximum": 1}|t', 'a copy of a temporary table restores while its session lives');

ok(dump_during('recent', cap(7), 'SELECT jsonschema_prune()'), 'a dump outlasts pruning');
is(restored_state(), '1|{"maximum": 6}|t', 'and has all its maps');

$node->safe_psql('recent', 'CREATE ROLE heir; ALTER TABLE events OWNER TO heir');
command_ok([ 'pg_dump', '-Fc', "--file=$dump", 'recent' ], 'a dump after a handover');
is(restored_state(), '1|{"maximum": 7}|f', 'keeps the map with its former owner');
is(restored_state('--no-owner'), '1|{"maximum": 7}|t', 'unless one role gets everything');

$node->safe_psql('recent', 'DROP VIEW current; DROP TABLE twin');
for my $change (cap(8) . 'SELECT jsonschema_prune();', q{SELECT jsonschema_unenforce('events', 'doc');})
{
	ok(!dump_during('recent', $change), 'a dump fails if the map of its constraint is being dropped');
}

done_testing();
