#!/usr/bin/perl

# kill -9 during registrations and writes loses nothing committed, and leaves
# nothing half done.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Shop qw(start_node create_shop guards_hold);
use Test::More;
use Time::HiRes qw(usleep);

my $node = start_node('main');
$node->safe_psql('postgres', 'CREATE EXTENSION jsonschema');
create_shop($node, 'postgres');

# Each transaction adds a version, large enough to be toasted, and an order.
$node->safe_psql(
	'postgres', q{
	CREATE PROCEDURE work() LANGUAGE plpgsql AS $$
	DECLARE
		n integer := (SELECT max(id) FROM app.orders);
	BEGIN
		LOOP
			n := n + 1;
			PERFORM jsonschema_register('busy', jsonb_build_object('const', n, 'title',
				(SELECT string_agg(md5(i::text), '') FROM generate_series(1, 200) i)));
			INSERT INTO app.orders VALUES (n, jsonb_build_object('id', n));
			COMMIT;
		END LOOP;
	END $$});

sub count_versions
{
	return $node->safe_psql('postgres',
		"SELECT count(*) FROM jsonschema_registry WHERE name = 'busy'");
}

sub is_running
{
	my ($pid) = @_;
	return (eval { slurp_file("/proc/$pid/stat") } // '') =~ /\) [^Z]/;
}

for my $round (1 .. 2)
{
	my $label = "crash $round";
	my $committed = count_versions() + 20;
	my $worker = $node->background_psql('postgres');
	my $pid = $worker->query_safe('SELECT pg_backend_pid()');
	$worker->query_until(qr/sent/, "\\echo sent\nCALL work();\n");
	$node->poll_query_until('postgres',
		"SELECT count(*) >= $committed FROM jsonschema_registry WHERE name = 'busy'")
	  or die 'the worker made no progress';

	my @processes = split /\n/,
	  $node->safe_psql('postgres', 'SELECT pid FROM pg_stat_activity');
	$node->kill9;
	kill 'KILL', $pid;
	$worker->{run}->finish;

	# The others take a moment to see that the postmaster is gone. Until that is
	# reaped, which a container may never do, its lock files look live.
	usleep(100_000) while grep { is_running($_) } @processes;
	unlink $node->data_dir . '/postmaster.pid',
	  $node->host . '/.s.PGSQL.' . $node->port . '.lock';
	$node->start;

	my $versions = count_versions();
	cmp_ok($versions, '>=', $committed, "$label: what was committed is there");
	is( $node->safe_psql(
			'postgres', q{
			SELECT count(*), max(version), (SELECT count(*) - 100 FROM app.orders),
				bool_and(jsonb_matches_schema(jsonschema_get(name, version), to_jsonb(100 + version)))
			FROM jsonschema_registry WHERE name = 'busy'}),
		"$versions|$versions|$versions|t",
		"$label: every version is whole, and has its order");
	guards_hold($node, 'postgres', $label);
}

is( $node->safe_psql('postgres', "SELECT jsonschema_register('busy', 'true')"),
	count_versions(),
	'the numbers go on without a gap');

done_testing();
