# Tables that are guarded through pins, with nothing left in the registry, and
# the checks that a copy of them is whole. The tables' schema sorts before the
# pin's, and the extension may be in any schema that is on the search path.
package Pinned;

use strict;
use warnings;

use Exporter 'import';
use Test::More;

our @EXPORT_OK = qw(create_pinned pins_hold);

my $PINNED = <<'END';
SET client_min_messages = warning;
CREATE SCHEMA early;
CREATE SCHEMA late;
SELECT jsonschema_register('part', '{"const": "it''s $$ \\ \u00e9"}');
SELECT jsonschema_register('item', '{"required": ["id"], "properties": {"p": {"$ref": "part"}}}');
SELECT jsonschema_pin('item');
ALTER FUNCTION "item@1" SET SCHEMA late;

CREATE TABLE early.enforced (id integer, doc jsonb) PARTITION BY LIST (id);
CREATE TABLE early.enforced_rest PARTITION OF early.enforced DEFAULT;
SELECT jsonschema_enforce('early.enforced', 'doc', 'item');
CREATE TABLE early.by_hand (id integer, doc jsonb CHECK (jsonb_assert_schema(late."item@1"(), doc)));
CREATE INDEX ON early.by_hand (id) WHERE jsonb_matches_schema(late."item@1"(), doc);
CREATE TYPE late.kind AS ENUM ('old name', 'other');
CREATE TABLE early.by_enum (kind late.kind DEFAULT 'old name', doc json);
SELECT jsonschema_enforce_by('early.by_enum', 'doc', 'kind', '{"old name": "item", "other": true}');
ALTER TYPE late.kind RENAME VALUE 'old name' TO 'new name';
CREATE TABLE early.by_text (kind text DEFAULT 'a, "b"', doc jsonb);
INSERT INTO early.by_text VALUES ('from before', '1');
SELECT jsonschema_enforce_by('early.by_text', 'doc', 'kind', '{"a, \"b\"": "item"}', validate => false);
CREATE TABLE early.replaced (doc jsonb);
SELECT jsonschema_pin('{"maximum": 2}', 'replaced'), jsonschema_enforce('early.replaced', 'doc', '{"maximum": 2}');
CREATE OR REPLACE FUNCTION replaced() RETURNS jsonschema LANGUAGE jsonschema AS '{"maximum": 1}';

INSERT INTO early.enforced (doc) VALUES ('{"id": 1}');
INSERT INTO early.by_hand (doc) VALUES ('{"id": 1}');
INSERT INTO early.by_enum (doc) VALUES ('{"id": 1}');
INSERT INTO early.by_text (doc) VALUES ('{"id": 1}');
SELECT jsonschema_drop('item'), jsonschema_drop('part');
END

sub create_pinned
{
	my ($node, $database) = @_;
	$node->safe_psql($database, $PINNED);
	return;
}

# Tests that each table takes and refuses what it did, and that its pin is trusted.
sub pins_hold
{
	my ($node, $database, $label) = @_;
	my $writes = join '', map { <<"END" } qw(enforced by_hand by_enum by_text);
INSERT INTO early.$_ (doc) VALUES (\$j\${"id": 1, "p": "it's \$\$ \\\\ \\u00e9"}\$j\$);
INSERT INTO early.$_ (doc) VALUES ('{"id": 1, "p": ""}');
END
	my (undef, undef, $errors) = $node->psql($database, $writes, on_error_stop => 0);
	is( join(',', $errors =~ /^psql:<stdin>:(\d+): ERROR:  document does not match schema "item\@1"$/gm)
		  . ' of ' . (() = $errors =~ /ERROR/g),
		'2,4,6,8 of 4', "$label: only the bad rows are refused");

	# With a pin that it does not trust, each call would leave a NOT VALID constraint.
	is( $node->safe_psql($database, <<'END'), "4|0\nt", "$label: the pins are trusted");
BEGIN;
SET LOCAL client_min_messages = warning;
SELECT set_config('search_path', current_setting('search_path') || ', late', true) \gset
SELECT jsonschema_enforce('early.enforced', 'doc', late."item@1"(), false) \gset
SELECT jsonschema_enforce_by('early.by_enum', 'doc', 'kind',
    jsonb_build_object('new name', late."item@1"()::text, 'other', true), 'true', false) \gset
SELECT count(*), (SELECT count(*) FROM jsonschema_registry_reads)
FROM jsonschema_constraints WHERE name = 'item' AND validated;
SELECT jsonschema_pin(late."item@1"()) = 'late."item@1"()'::regprocedure;
END

	# pg_upgrade checks no row, so some may be left from the pin's first body.
	is( $node->safe_psql($database, <<'END'), 'f', "$label: a replaced pin is not");
BEGIN;
SELECT jsonschema_enforce('early.replaced', 'doc', '{"maximum": 1}', false) \gset
SELECT validated FROM jsonschema_constraints WHERE relation = 'early.replaced'::regclass;
END
	return;
}

1;
