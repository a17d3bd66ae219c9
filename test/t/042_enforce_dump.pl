#!/usr/bin/perl

# jsonschema_enforce and the event trigger, through the life of an extension
# that belongs to a database's owner who is no superuser.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->start;
$node->safe_psql('postgres', <<'SQL');
CREATE ROLE owner LOGIN;
CREATE DATABASE original OWNER owner;
CREATE DATABASE restored OWNER owner;
SQL

# Returns what the owner's new session prints, and then its messages.
sub run_as_owner
{
	my ($database, $sql) = @_;
	my (undef, $out, $messages) =
	  $node->psql($database, $sql, extra_params => [ '-U', 'owner' ]);

	return ($out, $messages);
}

my ($out, $messages) = run_as_owner('original', <<'SQL');
CREATE SCHEMA "J s";
CREATE EXTENSION jsonschema SCHEMA "J s";
SELECT "J s".jsonschema_register('order', '{"required": ["id"]}');
CREATE TABLE plain (doc json CHECK ("J s".jsonb_assert_schema('true', doc::jsonb)));
CREATE TABLE parent (id int, doc jsonb) PARTITION BY LIST (id);
CREATE TABLE child PARTITION OF parent DEFAULT;
INSERT INTO plain VALUES ('{"id": 1}');
INSERT INTO parent VALUES (1, '{}');
SELECT "J s".jsonschema_enforce('plain', 'doc', 'order');
SELECT "J s".jsonschema_enforce('parent', 'doc', 'order', validate => false);
ALTER TABLE plain RENAME doc TO body;
ALTER TABLE plain RENAME TO renamed;
SELECT "J s".jsonschema_drop('order');
SQL
is($messages, q{}, 'the owner installs and enforces');

# Making the function loads no library, so this session's first use is the trigger.
run_as_owner('original', <<'SQL');
CREATE FUNCTION is_order(doc jsonb) RETURNS boolean LANGUAGE plpgsql
    AS $$ BEGIN RETURN "J s".jsonb_matches_schema('order', doc); END $$;
SQL
($out, $messages) =
  run_as_owner('original', 'CREATE TABLE trap (doc jsonb CHECK (is_order(doc)))');
like($messages, qr/WARNING: .* "trap_doc_check"[ ]reads/x, 'a new session is warned');

my $dump = PostgreSQL::Test::Utils::tempdir() . '/dump.sql';
$node->command_ok(
	[ 'pg_dump', '-U', 'owner', '--no-comments', '-f', $dump, 'original' ],
	'the owner dumps');
($out, $messages) = run_as_owner('restored', slurp_file($dump));
unlike($messages, qr/ERROR/x, 'and restores, with an empty registry');
is(scalar(() = $messages =~ /WARNING/gx), 1, 'warned once more of the trap');

my $shown = <<'SQL';
SELECT relation, constraint_name, name, validated FROM "J s".jsonschema_constraints
WHERE pinned ORDER BY relation::text, 2;
SQL
($out) = run_as_owner('restored', $shown);
is("$out\n", <<'ROWS', 'the constraints are back');
child|parent_doc_jsonschema|order|f
parent|parent_doc_jsonschema|order|f
renamed|plain_doc_check||t
renamed|plain_doc_jsonschema|order|t
ROWS

($out) = run_as_owner('restored', <<"SQL");
SELECT "J s".jsonschema_enforce('renamed', 'body', 'true'),
       "J s".jsonschema_enforce('parent', 'doc', 'true') \\gset
$shown
SQL
is("$out\n", <<'ROWS', 'and are still known as its own');
child|parent_doc_jsonschema||t
parent|parent_doc_jsonschema||t
renamed|plain_doc_check||t
renamed|plain_doc_jsonschema||t
ROWS

# Each body fits the stack, but reading one within another does not.
(undef, $out, $messages) = $node->psql('restored', <<'SQL');
CREATE FUNCTION f0(n int) RETURNS int RETURN n;
SELECT format('CREATE FUNCTION f%s(n int) RETURNS int RETURN %sf%s(n)%s',
              i, repeat('abs(', 100), i - 1, repeat(')', 100))
FROM generate_series(1, 100) i \gexec
SET max_stack_depth = '200kB';
CREATE TABLE deep (n int CHECK (f100(n) > 0));
SELECT 'deep'::regclass;
SQL
like($messages, qr/WARNING: .* could[ ]not[ ]check .* stack[ ]depth/x,
	'an error in the trigger is a warning');
is($out, 'deep', 'and the table is made');

($out, $messages) = run_as_owner('restored', <<'SQL');
SET client_min_messages = warning;
DROP EXTENSION jsonschema CASCADE;
CREATE TABLE afterwards (doc jsonb CHECK (is_order(doc)));
SELECT count(*) FROM pg_event_trigger;
SQL
is("$out$messages", '0', 'dropping the extension drops its trigger');

done_testing();
