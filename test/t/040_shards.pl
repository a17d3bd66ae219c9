#!/usr/bin/perl

# A table partitioned over two postgres_fdw shards, as in doc/guides/sharding.md.
use strict;
use warnings;

use Manual qw(find_example);
use PostgreSQL::Test::Utils;
use Shop qw(start_node);
use Test::More;

sub start_server
{
	my ($name) = @_;
	my $node = start_node($name);

	$node->safe_psql('postgres', 'ALTER DATABASE postgres SET log_statement = "all"');
	return $node;
}

my $head = start_server('head');
my @shards = map { start_server("shard$_") } 0, 1;

sub query
{
	my ($sql) = @_;
	return $head->safe_psql('postgres', $sql);
}

my ($once, $for_each) = split /\n\n/, find_example('sharding', 'CREATE SERVER');

# This schema has a reference and an option, which must both travel with it.
query($once =~ s/^SELECT[ ]jsonschema_register.*//mrx);
query(<<'SQL');
SELECT jsonschema_register('price', '{"type": "number", "minimum": 0}');
SELECT jsonschema_register('order',
    '{"properties": {"price": {"$ref": "price"}, "day": {"format": "date"}}}',
    assert_formats => true);
SQL

for my $n (0, 1)
{
	my ($host, $port) = ($shards[$n]->host, $shards[$n]->port);
	my ($low, $high) = ($n * 1000, $n * 1000 + 1000);
	my $sql = $for_each =~ s/(shard|orders)0/$1$n/gr;

	$sql =~ s/host '.*?', dbname 'shop'/host '$host', port '$port', dbname 'postgres'/
	  or BAIL_OUT('the example names no host to replace');
	$shards[$n]->safe_psql('postgres', find_example('sharding', 'PRIMARY KEY'));
	query($sql =~ s/[(]0[)] TO [(]1000[)]/($low) TO ($high)/r);
	query("ALTER SERVER shard$n OPTIONS (batch_size '500')");
}
query(<<'SQL');
INSERT INTO orders SELECT n, CASE n WHEN 7 THEN '{"price": -1}'
    WHEN 1500 THEN '{"day": "2023-02-29"}' ELSE '{"price": 1}' END::jsonb
FROM generate_series(0, 1999) n;
SQL

my $explain = find_example('sharding', 'EXPLAIN');
my ($filter) = $explain =~ /(SELECT.*);/;
my $plan = query($explain);
my @remote = $plan =~ /Remote[ ]SQL: .* WHERE .* jsonb_matches_schema[(]'order\@1[ ]/gx;

is(scalar @remote, 2, 'the filter is sent to both shards') or diag $plan;
unlike($plan, qr/Filter:/x, 'and is not run here');
is(query("$filter ORDER BY id"), "7\n1500", 'it finds the invalid rows');

like(
	query(find_example('sharding', 'jsonschema_audit') =~ s/;/ ORDER BY id/r),
	qr{\A orders0[|]7[|]/price[|].* \n orders1[|]1500[|]/day[|].* \z}x,
	'an audit finds them too');
is( query(<<'SQL'), "/day|1\n/price|1", 'and so does a summary');
SELECT instance_path, row_count FROM jsonschema_audit_summary('orders', 'doc', 'order')
SQL
is(query(q{SELECT count(*) FROM jsonschema_audit('orders', 'doc', 'false', 3)}),
	3, 'max_rows abandons the remote scans');
is(query(q{SELECT row_key IS NULL FROM jsonschema_audit('orders1', 'doc', 'order')}),
	't', 'a foreign table by itself has no row keys');

for my $shard (@shards)
{
	like(
		slurp_file($shard->logfile),
		qr/FROM[ ]public[.]orders[ ]WHERE .* jsonschema_audit_filter[(]'order\@1[ ]/x,
		'the audit filtered on ' . $shard->name);
	is($shard->safe_psql('postgres', 'SELECT count(*) FROM jsonschema_registry'),
		0, 'whose registry is empty');
}

query(q{ALTER SERVER shard1 OPTIONS (DROP extensions)});
is(query(q{SELECT count(*) FROM jsonschema_audit('orders', 'doc', 'order')}),
	2, 'without the option, the rows are fetched and the answer is the same');

# A constraint on a foreign table is only a promise, and must not blind an audit.
my (undef, undef, $warnings) =
  $head->psql('postgres', q{SELECT jsonschema_enforce('orders', 'doc', 'order')});
like($warnings, qr/not[ ]enforced .* "orders0" .* "orders1"/sx, 'enforcing here warns');
is(query(q{SELECT count(*) FROM jsonschema_audit('orders', 'doc', 'order')}),
	2, 'the audit still reads the shards');

query('DELETE FROM orders WHERE id IN (7, 1500)');
my $command = query(find_example('sharding', 'SELECT format'));
$_->safe_psql('postgres', $command) for @shards;
my (undef, undef, $error) =
  $head->psql('postgres', q{INSERT INTO orders VALUES (1500, '{"price": -1}')});
like($error, qr/ERROR: .* order/x, 'a shard enforces the schema that it was sent');
is( $shards[1]->safe_psql(
		'postgres', 'SELECT name, version, latest_version FROM jsonschema_constraints'),
	'order|1|',
	'and knows its name without a registry');

# file_fdw has no ctid.
my $file = PostgreSQL::Test::Utils::tempdir() . '/orders.csv';
append_to_file($file, "2000,1\n");
query(<<"SQL");
CREATE EXTENSION file_fdw;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
CREATE FOREIGN TABLE archive PARTITION OF orders DEFAULT
    SERVER files OPTIONS (filename '$file', format 'csv');
SQL
is( query(<<'SQL'), 'archive|null', 'a partition with no ctid is still named');
SELECT (row_key->>'tableoid')::oid::regclass, row_key->'ctid'
FROM jsonschema_audit('orders', 'doc', '{"type": "object"}')
SQL

done_testing();
