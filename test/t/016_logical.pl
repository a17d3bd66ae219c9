#!/usr/bin/perl

# Logical replication of guarded tables and of the registry, in text and binary.
use strict;
use warnings;

use Manual qw(find_example);
use PostgreSQL::Test::Utils;
use Shop qw(start_node create_shop describe_shop guards_hold probe);
use Test::More;

my $publisher = start_node('publisher', allows_streaming => 'logical');
my $subscriber = start_node('subscriber');
my $source = $publisher->connstr('postgres');

$publisher->safe_psql('postgres', 'CREATE EXTENSION jsonschema');
create_shop($publisher, 'postgres');
my ($definitions) = run_command([ 'pg_dump', '--schema-only', $source ]);
$subscriber->safe_psql('postgres', $definitions);
$publisher->safe_psql('postgres', 'CREATE PUBLICATION shop FOR TABLE app.orders, app.archive, app.rules');
$publisher->safe_psql('postgres',
	find_example('operations', 'CREATE PUBLICATION') =~ s/-- On the subscriber.*//sr);

sub subscribe
{
	my ($name, $options) = @_;
	$subscriber->safe_psql('postgres',
		"CREATE SUBSCRIPTION $name CONNECTION \$\$$source\$\$ PUBLICATION $name WITH ($options)");
	$subscriber->wait_for_subscription_sync($publisher, $name);
	return;
}

sub publish
{
	my ($name, $sql) = @_;
	$publisher->safe_psql('postgres', $sql);
	$publisher->wait_for_catchup($name);
	return;
}

subscribe('shop', 'binary = true');
publish(
	'shop', q{
	INSERT INTO app.orders VALUES (101, '{"id": 101, "total": 1}');
	INSERT INTO app.rules SELECT id + 10, rule FROM app.rules});
is( $subscriber->safe_psql(
		'postgres', q{
		SELECT (SELECT count(*) FROM app.orders), (SELECT count(*) FROM app.rules),
			(SELECT count(*) FROM jsonschema_registry)}),
	'101|8|0',
	'rows and schema values arrive while the registry is empty');
guards_hold($subscriber, 'postgres', 'the subscriber');

subscribe('schemas', 'binary = false');
is( describe_shop($subscriber, 'postgres'),
	describe_shop($publisher, 'postgres'),
	'with the registry, the subscriber is the same');

my $session = $subscriber->background_psql('postgres');
$session->query_safe(q{PREPARE probe AS SELECT jsonb_matches_schema('order', '{}')});
is(probe($session), 'f', 'names resolve there');
publish('schemas', "SELECT jsonschema_register('order', 'true')");
is(probe($session), 't', 'a prepared statement sees a new version');
publish('schemas', "SELECT jsonschema_drop('order', 4)");
is(probe($session), 'f', 'and its removal');
$session->quit;

$subscriber->safe_psql('postgres', 'DROP SUBSCRIPTION schemas');
is($subscriber->safe_psql('postgres', "SELECT jsonschema_register('order', 'true')"),
	'5', 'on its own, the subscriber registers the next version');

# The subscriber's own constraints are checked.
$subscriber->safe_psql('postgres',
	q{ALTER TABLE app.orders ADD CONSTRAINT stricter
	CHECK (jsonb_matches_schema('{"required": ["total"]}', doc))});
$publisher->safe_psql('postgres', q{INSERT INTO app.orders VALUES (102, '{"id": 102}')});
ok($subscriber->wait_for_log(qr/violates check constraint "stricter"/),
	'a row that only the publisher allows stops the subscription');

done_testing();
