#!/usr/bin/perl

# Parallel workers validate, and resolve names as their leader does.
use strict;
use warnings;

use Shop qw(start_node fails_with);
use Test::More;

my $node = start_node('main');
$node->safe_psql(
	'postgres', q{
	CREATE EXTENSION jsonschema;
	SELECT jsonschema_register('even', '{"multipleOf": 2}');
	CREATE TABLE docs WITH (parallel_workers = 2) AS
	SELECT n, to_jsonb(n) AS doc, 'even'::text AS kind, 'even'::jsonschema AS typed,
		'{"multipleOf": 2}'::jsonb AS plain
	FROM generate_series(1, 6000) n;
	ANALYZE docs;
	ALTER DATABASE postgres SET parallel_setup_cost = 0;
	ALTER DATABASE postgres SET parallel_tuple_cost = 0;
	ALTER DATABASE postgres SET parallel_leader_participation = off});

# Tests that workers, and not the leader, find that many rows.
sub workers_find
{
	my ($count, $condition, $first) = @_;
	my $query = "SELECT count(*) FROM docs WHERE $condition";
	like(
		$node->safe_psql(
			'postgres', 'BEGIN;' . ($first // '') . ";EXPLAIN (ANALYZE) $query; $query"),
		qr/Workers Launched: [12].*Parallel Seq Scan.*Filter: .*\n$count\z/s,
		$condition . ($first ? ", after $first" : ''));
	return;
}

workers_find(3000, "jsonb_matches_schema($_, doc)")
  for "'even'", qw(typed plain plain::jsonschema kind::jsonschema),
  'jsonschema_get(kind)', 'jsonschema_compile(plain)';
workers_find(3000, "json_matches_schema('even', doc::json)");
workers_find(3000, q{jsonb_schema_output('even', doc) -> 'valid' = 'true'});
workers_find(54, q{jsonb_matches_schema('{"pattern": "^(.)\\\\1.?$"}', to_jsonb(n::text)) AND n < 555});
workers_find(2000, "jsonb_matches_schema($_, doc)",
	q{SELECT jsonschema_register('even', '{"multipleOf": 3}')})
  for "'even'", 'jsonschema_get(kind)';

fails_with($node, 'postgres',
	"SELECT count(*) FROM docs WHERE jsonb_assert_schema('even', doc)",
	'23514', "a worker's error reaches the client");

is( $node->safe_psql(
		'postgres', q{
		CREATE INDEX evens ON docs (n) WHERE jsonb_matches_schema('even@1', doc);
		SELECT reltuples FROM pg_class WHERE relname = 'evens'}),
	'3000',
	'an index is built with workers');

done_testing();
