#!/usr/bin/perl

# pg_upgrade to a later major version keeps the data, the guards and the grants.
use strict;
use warnings;

use Pinned qw(create_pinned pins_hold);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Shop qw(start_node fails_with create_shop describe_shop guards_hold);
use Test::More;

my $prefix = $ENV{JSONSCHEMA_UPGRADE_PREFIX}
  or plan skip_all => 'no second PostgreSQL to upgrade to: UPGRADE_PG_CONFIG is not set';

my $old = start_node('old');
$old->safe_psql('postgres',
	'CREATE ROLE keeper LOGIN; CREATE ROLE deployer LOGIN; CREATE ROLE reader LOGIN;'
	  . 'CREATE DATABASE shop OWNER keeper');
{
	local $ENV{PGUSER} = 'keeper';
	$old->safe_psql(
		'shop', q{
		CREATE EXTENSION jsonschema;
		GRANT EXECUTE ON FUNCTION
			jsonschema_register(text, jsonb, text, boolean, text[], jsonb, text) TO deployer});
	create_shop($old, 'shop');
	create_pinned($old, 'shop');
	$old->safe_psql('shop',
		"CREATE TABLE kept (doc json); SELECT jsonschema_enforce('kept', 'doc', 'money')");
}
my $original = describe_shop($old, 'shop');
my $checksums = $old->safe_psql('shop', 'SHOW data_checksums');
my $column_options = $old->safe_psql('postgres',
	"CREATE TEMP TABLE t (a integer); SELECT array_to_string(attoptions, ',') "
	  . "FROM pg_attribute WHERE attrelid = 't'::regclass AND attname = 'a'");
$old->stop;

my $new = PostgreSQL::Test::Cluster->new('new', install_path => $prefix);
$new->init(
	extra => [
		'--encoding=UTF8', '--locale=C',
		$checksums eq 'on' ? '--data-checksums'
		: $new->pg_version >= 18 ? '--no-data-checksums'
		: ()
	]);

# A late minor release may give every column an option that an earlier build of
# the next major version lacks. No table can be upgraded between those two.
if ($column_options ne '')
{
	$new->start;
	my $is_refused = $new->psql('postgres',
		"CREATE TEMP TABLE t (a integer); ALTER TABLE t ALTER a SET ($column_options)");
	$new->stop;
	plan skip_all => $new->pg_version . ' cannot take any table from '
	  . $old->pg_version . ": it lacks the column option $column_options"
	  if $is_refused;
}

chdir $PostgreSQL::Test::Utils::tmp_check or die "chdir: $!";
command_ok(
	[
		"$prefix/bin/pg_upgrade", '--no-sync',
		'--old-bindir' => $old->config_data('--bindir'),
		'--new-bindir' => "$prefix/bin",
		'--old-datadir' => $old->data_dir,
		'--new-datadir' => $new->data_dir,
		'--old-port' => $old->port,
		'--new-port' => $new->port,
		'--socketdir' => $new->host
	],
	'pg_upgrade from ' . $old->pg_version . ' to ' . $new->pg_version)
  or diag(map { slurp_file($_) =~ /^(pg_restore: error.*)/ms }
	  glob $new->data_dir . '/pg_upgrade_output.d/*/log/*');
$new->start;

is(describe_shop($new, 'shop'), $original, 'the database is the same');
guards_hold($new, 'shop', 'upgraded');
{
	local $ENV{PGUSER} = 'keeper';
	pins_hold($new, 'shop', 'upgraded');
}
like(
	(run_command([ "$prefix/bin/pg_dump", $new->connstr('shop') ]))[0],
	qr/^COPY public\.jsonschema_registry /m,
	'the registry is still dumped');

is($new->safe_psql('shop', "SELECT jsonschema_enforce('kept', 'doc', 'true')"),
	'kept_doc_jsonschema', 'jsonschema_enforce() still knows its constraint');
like(
	(   $new->psql(
			'shop',
			'CREATE TABLE trap (k text, d jsonb CHECK (jsonb_matches_schema(k::jsonschema, d)))')
	)[2],
	qr/WARNING/,
	'a constraint that reads the registry still draws a warning');

local $ENV{PGUSER} = 'deployer';
is( $new->safe_psql(
		'shop', q{
		PREPARE probe AS SELECT jsonb_matches_schema('order', '{}');
		EXECUTE probe;
		SELECT jsonschema_register('order', 'true');
		EXECUTE probe}),
	"f\n4\nt",
	'the delegate registers the next version, and plans follow');
local $ENV{PGUSER} = 'reader';
fails_with($new, 'shop', "SELECT jsonschema_register('order', 'false')",
	'42501', 'another role still cannot');

done_testing();
