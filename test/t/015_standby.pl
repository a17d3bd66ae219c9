#!/usr/bin/perl

# A hot standby validates, follows the registry, and can be promoted.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use Shop qw(start_node fails_with create_shop describe_shop guards_hold probe);
use Test::More;

my $primary = start_node('primary', allows_streaming => 1);
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

$primary->safe_psql('postgres', 'CREATE EXTENSION jsonschema');
create_shop($primary, 'postgres');
$primary->wait_for_catchup($standby);
is( describe_shop($standby, 'postgres'),
	describe_shop($primary, 'postgres'),
	'the standby is the same');

my $session = $standby->background_psql('postgres');
$session->query_safe(
	q{PREPARE probe AS SELECT jsonb_matches_schema('order', '{}'), jsonschema_get('order')::jsonb});

sub probe_after
{
	my ($sql) = @_;
	$primary->safe_psql('postgres', $sql);
	$primary->wait_for_catchup($standby);
	return probe($session);
}

my $SECOND = 'f|{"required": ["customer"]}';
is(probe($session), $SECOND, 'names resolve there');
is(probe_after("SELECT jsonschema_register('order', 'true')"),
	't|true', 'a prepared statement sees a new version');
is(probe_after("SELECT jsonschema_drop('order', 4)"), $SECOND, 'and its removal');
$session->quit;

fails_with($standby, 'postgres', "SELECT $_", '25006', "the standby refuses $_")
  for "jsonschema_register('order', 'true')", "jsonschema_drop('order')";

$standby->promote;
guards_hold($standby, 'postgres', 'promoted');
is($standby->safe_psql('postgres', "SELECT jsonschema_register('order', 'true')"),
	'5', 'promoted: it registers the next version');

done_testing();
