#!/usr/bin/perl

# A database with constraints comes back whole from every kind of dump.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Shop qw(start_node create_shop describe_shop guards_hold);
use Test::More;

my $node = start_node('main');
my $dir = PostgreSQL::Test::Utils::tempdir;
local $ENV{PGPORT} = $node->port;

$node->safe_psql('postgres', 'CREATE EXTENSION jsonschema');
create_shop($node, 'postgres');
my $original = describe_shop($node, 'postgres');

# Restores a plain dump into a new database, after some SQL of its own.
sub copy_plainly
{
	my ($database, $first, @options) = @_;
	$node->safe_psql('postgres', "CREATE DATABASE $database");
	$node->safe_psql($database, $first);
	command_ok([ 'pg_dump', @options, "--file=$dir/$database", 'postgres' ],
		"$database: dumped");
	command_ok(
		[ qw(psql -Xq -v ON_ERROR_STOP=1), "--file=$dir/$database", $database ],
		"$database: restored");
	return;
}

sub is_whole
{
	my ($database) = @_;
	is(describe_shop($node, $database), $original, "$database: is the same");
	guards_hold($node, $database, $database);
	is($node->safe_psql($database, "SELECT jsonschema_register('order', 'false')"),
		'4', "$database: a dropped number stays used");
	return;
}

copy_plainly('plain', '');
like(
	slurp_file("$dir/plain"),
	qr/^COPY app\.orders .*^COPY public\.jsonschema_registry /ms,
	"the table's rows come before the registry's");
is_whole('plain');

copy_plainly('inserts', '', '--inserts');
is_whole('inserts');

$node->safe_psql('postgres', 'CREATE DATABASE jobs');
command_ok([ 'pg_dump', '-Fd', '-j2', "--file=$dir/jobs", 'postgres' ],
	'jobs: dumped');
command_ok([ qw(pg_restore -j4 --exit-on-error -d jobs), "$dir/jobs" ],
	'jobs: restored');
is_whole('jobs');
command_ok([ qw(pg_restore --clean --exit-on-error -d jobs), "$dir/jobs" ],
	'jobs: restored over itself');
is_whole('jobs');

copy_plainly('no_data', '', '--schema-only');
is($node->safe_psql('no_data', 'SELECT count(*) FROM jsonschema_registry'),
	'0', 'no_data: the registry is empty');
guards_hold($node, 'no_data', 'no_data');

copy_plainly('one_table', 'CREATE EXTENSION jsonschema; CREATE SCHEMA app',
	'--table=app.orders');
is( $node->safe_psql(
		'one_table',
		'SELECT count(*), (SELECT count(*) FROM jsonschema_registry) FROM app.orders'),
	'100|0',
	'one_table: has its rows, with the registry empty');
guards_hold($node, 'one_table', 'one_table', 'orders');

# A schema of over 5 MB, in the registry and in a constraint
$node->safe_psql(
	'postgres', q{
	SELECT jsonschema_register('large', jsonb_build_object('properties',
		jsonb_object_agg(n, jsonb_build_object('const', n, 'title', repeat(md5(n::text), 16)))))
	FROM generate_series(1, 10000) n;
	CREATE TABLE app.large (doc jsonb CHECK (jsonb_matches_schema('large', doc)));
	INSERT INTO app.large VALUES ('{"9999": 9999}')});
copy_plainly('large', '');
is( $node->safe_psql(
		'large', q{
		SELECT length('large'::jsonschema::text) > 5 * 2 ^ 20, jsonb_matches_schema('large', doc),
			jsonb_matches_schema('large', '{"9999": 1}') FROM app.large}),
	't|t|f',
	'large: works');

done_testing();
