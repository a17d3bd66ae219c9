#!/usr/bin/perl

# Audits and the view of constraints on a hot standby.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use Test::More;

my $primary = PostgreSQL::Test::Cluster->new('primary');
$primary->init(allows_streaming => 1);
$primary->start;
$primary->safe_psql('postgres', <<'SQL');
CREATE EXTENSION jsonschema;
SELECT jsonschema_register('map', '{"additionalProperties": {"minimum": 1}}');
CREATE TABLE t (id int PRIMARY KEY, doc jsonb);
INSERT INTO t SELECT n, jsonb_build_object('k' || n, n % 10) FROM generate_series(1, 30000) n;
SELECT jsonschema_enforce('t', 'doc', 'map', validate => false);
SQL
$primary->backup('base');

my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->append_conf('postgresql.conf', <<'CONF');
work_mem = 64kB
parallel_setup_cost = 0
min_parallel_table_scan_size = 0
session_preload_libraries = auto_explain
auto_explain.log_min_duration = 0
auto_explain.log_nested_statements = on
log_temp_files = 0
CONF
$standby->start;

my $audit = <<'SQL';
SELECT pg_is_in_recovery(), count(*), sum((row_key->'id')::int)
FROM jsonschema_audit('t', 'doc', 'map')
SQL
is($standby->safe_psql('postgres', $audit), 't|3000|45015000', 'an audit runs');
is( $standby->safe_psql(
		'postgres',
		q{SELECT count(*), sum(row_count) FROM jsonschema_audit_summary('t', 'doc', 'map')}),
	'3000|3000',
	'a summary runs');

my $log = PostgreSQL::Test::Utils::slurp_file($standby->logfile);
like($log, qr/Parallel[ ]Seq[ ]Scan[ ]on[ ]t/x, 'in parallel');
like($log, qr/temporary[ ]file/x, 'and spilling to disk');

$primary->safe_psql('postgres', q{SELECT jsonschema_register('map', 'true')});
$primary->wait_for_catchup($standby, 'replay', $primary->lsn('insert'));
is($standby->safe_psql('postgres', $audit), 't|0|', 'a new version arrives');
is( $standby->safe_psql(
		'postgres',
		'SELECT relation, version, latest_version, validated FROM jsonschema_constraints'),
	't|1|2|f',
	'and the view shows that the constraint is behind');

done_testing();
