#!/usr/bin/perl

# Pins and jsonschema_enforce_by through each kind of dump and through a standby,
# for an owner who is no superuser. 018_upgrade.pl takes them through pg_upgrade.
use strict;
use warnings;

use Pinned qw(create_pinned pins_hold);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Shop qw(start_node fails_with);
use Test::More;

my $node = start_node('primary', allows_streaming => 1);
my $folder = PostgreSQL::Test::Utils::tempdir;
local $ENV{PGPORT} = $node->port;

$node->safe_psql('postgres',
	q{CREATE ROLE keeper LOGIN; ALTER ROLE keeper SET search_path = "json tools";}
	  . join('', map { "CREATE DATABASE $_ OWNER keeper;" } qw(source plain parallel bare one_table)));
$node->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($node, 'base', has_streaming => 1);
$standby->start;

my $INSTALL = 'CREATE SCHEMA "json tools"; CREATE EXTENSION jsonschema;';
my $ROWS = 'SELECT count(*) FROM early.enforced, early.by_hand, early.by_enum, early.by_text';

sub restores_quietly
{
	my ($label, @command) = @_;
	command_checks_all(\@command, 0, [qr/^/], [qr/^$/], "$label: restores with no message");
	return;
}

{
	local $ENV{PGUSER} = 'keeper';
	$node->safe_psql('source', $INSTALL);
	create_pinned($node, 'source');

	for my $case ([ 'plain', 2 ], [ 'bare', 0, '--schema-only' ])
	{
		my ($database, $rows, @options) = @$case;
		system_or_bail('pg_dump', '--no-comments', @options, "--file=$folder/$database", 'source');
		restores_quietly($database, qw(psql -Xq -v ON_ERROR_STOP=1), "--file=$folder/$database", $database);
		is($node->safe_psql($database, $ROWS), $rows, "$database: has the rows that it should");
		pins_hold($node, $database, $database);
	}

	system_or_bail(qw(pg_dump -Fd -j2 --no-comments), "--file=$folder/parallel", 'source');
	restores_quietly('parallel', qw(pg_restore -j2 -d parallel), "$folder/parallel");
	restores_quietly('over itself', qw(pg_restore -j2 --clean -d parallel), "$folder/parallel");
	is($node->safe_psql('parallel', $ROWS), 2, 'parallel: has the rows');
	pins_hold($node, 'parallel', 'parallel');

	# As the manual has it: the pins first, and then the table.
	system_or_bail(qw(pg_dump --table=early.by_text), "--file=$folder/one_table", 'source');
	$node->safe_psql('one_table',
		"$INSTALL CREATE SCHEMA early;"
		  . $node->safe_psql('source', q{
			SELECT pg_get_functiondef(oid) || ';' FROM pg_proc WHERE proname ~ '^by_text_doc' ORDER BY pronargs DESC}));
	restores_quietly('one table', qw(psql -Xq -v ON_ERROR_STOP=1), "--file=$folder/one_table", 'one_table');
}

$node->wait_for_catchup($standby);
{
	local $ENV{PGUSER} = 'keeper';
	is( $standby->safe_psql(
			'source', q{
			SELECT count(*) FROM early.by_hand WHERE jsonb_matches_schema(late."item@1"(), doc);
			SELECT kind FROM early.by_text WHERE NOT jsonb_matches_schema(early.by_text_doc_schemas(kind), doc);
			SELECT count(*) FROM jsonschema_constraints WHERE name = 'item' AND version = 1}),
		"1\nfrom before\n5",
		'a standby reads through pins');
	fails_with($standby, 'source', "SELECT jsonschema_pin('true')", '25006', 'and makes none');
}
$standby->promote;
local $ENV{PGUSER} = 'keeper';
pins_hold($standby, 'source', 'promoted');

done_testing();
