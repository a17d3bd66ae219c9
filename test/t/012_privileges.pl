#!/usr/bin/perl

# Who may change the registry, and that doing so lends nobody any rights.
use strict;
use warnings;

use Shop qw(start_node fails_with);
use Test::More;

my $node = start_node('main');

# Default privileges as some hosting providers set them must not apply.
$node->safe_psql('postgres',
	'CREATE ROLE keeper LOGIN; CREATE ROLE deployer LOGIN; CREATE ROLE reader LOGIN;'
	  . 'CREATE DATABASE shop OWNER keeper; ALTER ROLE ALL SET search_path = ext');
$node->safe_psql(
	'shop', q{
	ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO reader, PUBLIC;
	ALTER DEFAULT PRIVILEGES GRANT ALL ON FUNCTIONS TO reader});

my @REGISTER = map { "SELECT jsonschema_register('a', 'false'::$_)" } qw(text json jsonb);
my @DROP = ("SELECT jsonschema_drop('a')");
my @ROWS = (
	"INSERT INTO jsonschema_registry VALUES ('a', 9, NULL, 'true')",
	'DELETE FROM jsonschema_registry',
	"INSERT INTO jsonschema_retired VALUES ('a', 9)",
	'DELETE FROM jsonschema_retired');
my @TABLES = (
	"UPDATE jsonschema_registry SET schema = 'false'",
	'TRUNCATE jsonschema_registry',
	'CREATE TRIGGER t BEFORE UPDATE ON jsonschema_registry FOR EACH ROW '
	  . 'EXECUTE FUNCTION suppress_redundant_updates_trigger()',
	'CREATE RULE r AS ON INSERT TO jsonschema_registry DO INSTEAD NOTHING',
	'CREATE INDEX ON jsonschema_registry (lower(name))',
	'ALTER TABLE jsonschema_registry DISABLE TRIGGER changed',
	'CREATE TEMP TABLE child () INHERITS (jsonschema_registry)',
	'CREATE TEMP TABLE t (); CREATE TRIGGER t AFTER INSERT ON t '
	  . 'EXECUTE FUNCTION jsonschema_registry_changed()');

sub is_denied
{
	my ($role, @statements) = @_;
	local $ENV{PGUSER} = $role;
	fails_with($node, 'shop', $_, '42501', "$role cannot $_") for @statements;
	return;
}

sub run_as
{
	my ($role, $sql) = @_;
	local $ENV{PGUSER} = $role;
	return $node->safe_psql('shop', $sql);
}

run_as(
	'keeper', q{
	CREATE SCHEMA ext; GRANT USAGE ON SCHEMA ext TO PUBLIC;
	CREATE EXTENSION jsonschema SCHEMA ext;
	SELECT jsonschema_register('a', '{"type": "integer"}')});

is( run_as(
		'reader', q{
		SELECT jsonb_matches_schema('a', '1'), jsonb_matches_schema(jsonschema_get('a'), '1.5'),
			created_by FROM jsonschema_registry}),
	't|f|keeper',
	'any role validates, and reads the registry');
is_denied('reader', @REGISTER, @DROP, @ROWS, @TABLES);
is_denied('keeper', @TABLES);

my $JSONB_FORM = 'jsonschema_register(text, jsonb, text, boolean, text[], jsonb, text)';
run_as('keeper', "GRANT EXECUTE ON FUNCTION $JSONB_FORM TO deployer");
is(run_as('deployer', join(';', @REGISTER)), "2\n2\n2", 'one grant serves every form');
is_denied('deployer', @DROP, @ROWS, @TABLES);
run_as('keeper', "REVOKE EXECUTE ON FUNCTION $JSONB_FORM FROM deployer");
is_denied('deployer', @REGISTER);

# The owner of a schema may drop what is in it, unless something depends on it.
{
	local $ENV{PGUSER} = 'keeper';
	fails_with($node, 'shop', "DROP $_", '2BP01', "keeper cannot DROP $_")
	  for 'TABLE jsonschema_registry', 'TABLE jsonschema_retired',
	  map { "INDEX jsonschema_$_" } qw(registry_pkey registry_uri_key retired_pkey);
}

# Nor can it swap the schema for another, while a call waits for its turn.
{
	local $ENV{PGUSER} = 'keeper';
	my $swapper = $node->background_psql('shop');
	my $waiter = $node->background_psql('shop');
	$swapper->query_safe("BEGIN; SELECT jsonschema_register('b', 'true')");
	$waiter->query_until(qr/sent/, "\\echo sent\nSELECT jsonschema_drop('a');\n");
	$node->poll_query_until('shop', 'SELECT count(*) = 1 FROM pg_locks WHERE NOT granted')
	  or die 'jsonschema_drop() did not wait';
	$swapper->query_safe(
		q{ALTER SCHEMA ext RENAME TO moved; CREATE SCHEMA ext;
		CREATE TABLE ext.jsonschema_registry AS SELECT name, version FROM moved.jsonschema_registry;
		CREATE TABLE ext.jsonschema_retired (name text, version integer);
		COMMIT});
	$waiter->query('SELECT');
	$_->quit for $swapper, $waiter;
}
is( run_as(
		'keeper', q{
		SELECT (SELECT count(*) FROM moved.jsonschema_registry),
			(SELECT count(*) FROM ext.jsonschema_registry)}),
	'1|3',
	'the real table is changed, and the one in its place is not touched');

done_testing();
