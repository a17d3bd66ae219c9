#!/usr/bin/perl

# A database's owner, who is no superuser, installs the extension in a schema of
# its own, delegates registering, and dumps and restores it all.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Shop qw(start_node fails_with create_shop describe_shop guards_hold);
use Test::More;

my $node = start_node('main');
my $dump = PostgreSQL::Test::Utils::tempdir . '/dump';
local $ENV{PGPORT} = $node->port;

$node->safe_psql(
	'postgres', q{
	CREATE ROLE keeper LOGIN; CREATE ROLE deployer LOGIN; CREATE ROLE reader LOGIN;
	CREATE DATABASE source OWNER keeper; CREATE DATABASE target OWNER keeper;
	ALTER ROLE ALL SET search_path = "json tools"});

local $ENV{PGUSER} = 'keeper';
$node->safe_psql(
	'source', q{
	CREATE SCHEMA "json tools";
	GRANT USAGE ON SCHEMA "json tools" TO PUBLIC;
	CREATE EXTENSION jsonschema SCHEMA "json tools";
	GRANT EXECUTE ON FUNCTION jsonschema_drop,
		jsonschema_register(text, jsonb, text, boolean, text[], jsonb, text) TO deployer});
create_shop($node, 'source');

command_ok([ 'pg_dump', '-Fc', "--file=$dump", 'source' ], 'the owner dumps');
command_checks_all([ qw(pg_restore --exit-on-error -d target), $dump ],
	0, [qr/^$/], [qr/^$/], 'and restores, with no warning');
is( describe_shop($node, 'target'),
	describe_shop($node, 'source'),
	'the copy is the same');
guards_hold($node, 'target', 'the copy');

local $ENV{PGUSER} = 'deployer';
is( $node->safe_psql(
		'target', q{
		SET search_path = '';
		SELECT "json tools".jsonschema_register('order', '{"$ref": "money"}');
		SELECT created_by FROM "json tools".jsonschema_registry WHERE version = 4;
		SELECT "json tools".jsonb_matches_schema('order', '0.001');
		SELECT "json tools".jsonschema_drop('order')}),
	"4\ndeployer\nf\n2",
	'the delegate still registers and drops, with an empty search_path');

local $ENV{PGUSER} = 'reader';
fails_with($node, 'target', "SELECT jsonschema_register('order', 'true')",
	'42501', 'another role still cannot');

done_testing();
