#!/usr/bin/perl

# The steps of doc/guides/operations.md for owners, schemas and a restore of data alone.
use strict;
use warnings;

use File::Basename qw(dirname);
use Manual qw(find_example);
use PostgreSQL::Test::Utils;
use Shop qw(start_node fails_with);
use Test::More;

my $node = start_node('main');
my $dump = PostgreSQL::Test::Utils::tempdir . '/shop.dump';
local $ENV{PGPORT} = $node->port;

sub create_database
{
	my ($name, $sql) = @_;
	$node->safe_psql('postgres', "CREATE DATABASE $name");
	return $node->safe_psql($name, $sql);
}

$node->safe_psql('postgres', 'CREATE ROLE installer SUPERUSER; CREATE ROLE heir');
create_database(
	'source', q{
	SET ROLE installer;
	CREATE EXTENSION jsonschema;
	SELECT jsonschema_register('a', 'true'), jsonschema_register('b', 'true'), jsonschema_drop('b');
	CREATE TABLE docs AS SELECT 1 AS n});

is($node->psql('source', 'REASSIGN OWNED BY installer TO heir; DROP OWNED BY installer'),
	0, 'an ordinary role can take over from the superuser who installed');
is( $node->safe_psql(
		'source', q{
		SELECT jsonschema_register('a', 'false'), rolsuper FROM pg_proc JOIN pg_roles r ON r.oid = proowner
		WHERE proname = 'jsonschema_check_ddl'}),
	'2|t',
	"but not the event trigger's function, which superusers run");

command_ok([ 'pg_dump', '-Fc', "--file=$dump", 'source' ], 'the database dumps');
create_database('whole', '');
command_ok([ qw(pg_restore --exit-on-error -d whole), $dump ], 'and restores');

create_database(
	'at_old', q{
	SET ROLE installer;
	CREATE EXTENSION jsonschema VERSION '1.0';
	ALTER FUNCTION jsonschema_check_ddl OWNER TO heir;
	ALTER EXTENSION jsonschema UPDATE});
is( $node->safe_psql(
		'at_old', "SELECT proowner::regrole FROM pg_proc WHERE proname = 'jsonschema_check_ddl'"),
	'heir',
	"the update does not make an ordinary role's function a superuser's");

my $CONTENTS = q{SELECT name, version FROM jsonschema_registry ORDER BY 1, 2;
	TABLE jsonschema_retired; TABLE docs};
my @restore = qw(pg_restore --data-only --single-transaction -d shop);
create_database(
	'shop', q{
	CREATE EXTENSION jsonschema;
	SELECT jsonschema_register('a', '{}');
	CREATE TABLE docs (n int)});
command_fails_like([ @restore, $dump ], qr/jsonschema_registry_pkey/,
	'data alone does not restore over a version that is there');

command_ok(
	[ 'env', '-C', dirname($dump), 'sh', '-ec', find_example('operations', '--use-list') ],
	'it does without the registry');
is($node->safe_psql('shop', $CONTENTS), "a|1\n1", 'which stays as it was');

$node->safe_psql('shop', find_example('operations', 'DELETE FROM') . 'TRUNCATE docs');
command_ok([ @restore, $dump ], 'and into an emptied registry');
is($node->safe_psql('shop', $CONTENTS), "a|1\na|2\nb|1\n1", "which is then the dump's");

$node->safe_psql('shop', 'DROP EXTENSION jsonschema;' . find_example('operations', 'CREATE SCHEMA'));
is($node->safe_psql('shop', q{SET ROLE heir; SELECT jsonb_matches_schema('true', '1')}),
	't', 'in a schema of its own, any role finds it by the search path');

fails_with($node, 'postgres', 'CREATE EXTENSION jsonschema SCHEMA pg_catalog',
	'42501', 'pg_catalog cannot hold the extension');
create_database('bare', 'DROP EXTENSION plpgsql');
like(($node->psql('bare', 'CREATE EXTENSION jsonschema'))[2],
	qr/required extension "plpgsql" is not installed/, 'the need for PL/pgSQL is declared');
is($node->psql('bare', 'CREATE EXTENSION jsonschema CASCADE'), 0, 'so CASCADE meets it');

done_testing();
