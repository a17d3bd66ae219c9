#!/usr/bin/perl

# Neither the install script nor any function picks up an object that another
# role has planted: in the extension's schema, in the search_path or in pg_temp.
use strict;
use warnings;

use Planted qw(define_plant planted_dependencies);
use Shop qw(start_node);
use Test::More;

my $node = start_node('main');

$node->safe_psql(
	'postgres', <<'END');
CREATE ROLE planter;
GRANT CREATE ON DATABASE postgres TO planter;
SET ROLE planter;
CREATE SCHEMA ext;
END
define_plant($node, 'postgres');
$node->safe_psql(
	'postgres', <<'END');
SET ROLE planter;
CALL planted.plant('ext');
CALL planted.plant('planted');
CREATE TABLE planted.jsonschema_registry ();
CREATE TABLE planted.jsonschema_retired ();
CREATE SEQUENCE planted.jsonschema_seq START 1000;
END

my $HOSTILE = <<'END';
CALL planted.plant('pg_temp');
CREATE TEMP TABLE jsonschema_registry ();
CREATE TEMP TABLE jsonschema_retired ();
CREATE TEMP SEQUENCE jsonschema_seq START 1000;
CREATE TYPE pg_temp.jsonschema AS ();
SET search_path = pg_temp, planted, ext, pg_catalog;
SET client_min_messages = warning;
END

sub run
{
	my ($sql) = @_;
	my (undef, $stdout, $stderr) = $node->psql('postgres', $sql, on_error_stop => 0);
	return ($stdout, $stderr);
}

like((run("SET search_path = planted, pg_catalog; SELECT $_"))[1],
	qr/WARNING:  planted/, "the traps work: $_")
  for '1 = 1', "lower('A')", "'a'::text";

is((run("$HOSTILE CREATE EXTENSION jsonschema SCHEMA ext"))[1],
	'', 'the install script runs nothing planted');
is(planted_dependencies($node, 'postgres'),
	'',
	'and what it makes depends on nothing planted');

$node->safe_psql(
	'postgres', q{
	CREATE TABLE docs (id integer PRIMARY KEY, doc jsonb, old json);
	CREATE INDEX ON docs USING gin (doc);
	INSERT INTO docs VALUES (1, '{"a": 1}', '{"a": 1}'), (2, '{}', '{}')});

my ($JSON, $JSONB) = map { "'{}'::pg_catalog.$_" } qw(json jsonb);
my @CALLS = (
	q{jsonschema_register('a', '{"required": ["a"]}')},
	"jsonschema_register('b', $JSON), jsonschema_register('b', $JSONB)",
	"jsonschema_drop('b'), jsonschema_get('a')",
	q{jsonschema_send('{"$ref": "a"}'), jsonschema_to_jsonb('a'), jsonschema_lint('a')},
	"jsonschema_compile('{}'), jsonschema_compile($JSONB)",
	"jsonschema_from_json($JSON), jsonschema_from_jsonb($JSONB)",
	(map { "jsonschema_is_valid($_)" } "'{}'", $JSON, $JSONB),
	(map { "jsonb_matches_schema($_, doc), json_matches_schema($_, old) FROM public.docs" }
		  "'a'", $JSON, $JSONB),
	"id FROM public.docs WHERE jsonb_matches_schema('a', doc)",
	(map { "$_('a', '{\"a\": 1}')" }
		  qw(jsonb_assert_schema jsonb_schema_report jsonb_schema_errors jsonb_schema_output
		  json_matches_compiled_schema jsonb_matches_compiled_schema
		  json_validation_errors_compiled jsonb_validation_errors_compiled)),
	"jsonschema_compare('true', 'a'), jsonschema_examples('a')",
	"jsonschema_validation_errors($JSON, $JSON)",
	q{jsonb_apply_defaults(jsonschema_compile('{"dynamicDefaults": {"n": "seq", "t": "datetime"}}',
		keywords => '{ajv}'), '{}')},
	"jsonb_apply_defaults('a', '{}', true), jsonb_repair('a', '{}')",
	"jsonschema_repair_value('a', doc, '{}'), jsonschema_repair_value('a', old, '{}') FROM public.docs",
	'jsonschema_infer(doc), jsonschema_infer(doc, 0.1) FROM public.docs',
	(map { ("jsonschema_audit('public.docs', '$_', 'a')",
			"jsonschema_audit_summary('public.docs', '$_', 'a')",
			"jsonschema_enforce('public.docs', '$_', 'a', false)",
			"jsonschema_enforce('public.docs', '$_', 'true')") } qw(doc old)),
	"jsonschema_enforce_by('public.docs', 'doc', 'id', '{\"1\": \"a\"}', 'true')",
	"jsonschema_of('public.docs', 'doc', '1'), jsonschema_view_sql('v', 'public.docs', 'doc')",
	"jsonschema_audit('public.docs', 'doc'), jsonschema_audit_summary('public.docs', 'doc')",
	"jsonschema_view_omits('a', doc), jsonschema_view_omits('a', old) FROM public.docs",
	q{jsonschema_date('"2024-02-29"'), jsonschema_timestamptz('"2024-02-29T12:00:00Z"')},
	"jsonschema_unenforce('public.docs', 'doc'), jsonb_warn_schema('true', $JSONB)",
	"pg_catalog.set_config('search_path', 'planted, pg_temp, ext, pg_catalog', false)",
	"jsonb_assert_schema_from(jsonschema_pin('true'), $JSONB, 'c')",
	"jsonschema_enforce('public.docs', 'doc', 'true')",
	"pg_catalog.set_config('search_path', 'pg_temp, planted, ext, pg_catalog', false)",
	"jsonschema_audit_filter('a', doc), jsonschema_audit_filter('a', old) FROM public.docs",
	'jsonschema_constraint_schemas(oid) FROM pg_catalog.pg_constraint',
	'jsonschema_constraint_trusted(oid) FROM pg_catalog.pg_constraint',
	'jsonschema_prune()',
	q{jsonschema_diff('a', 'true')},
	q{jsonschema_export('a')},
	'jsonschema_registry_read(conbin) FROM pg_catalog.pg_constraint',
	(map { qq{jsonschema_load('{"l": {"\$ref": "a", "minimum": $_}}')} } 1, 2),
	"jsonschema_copies_held('l')",
	'* FROM jsonschema_dependencies',
	'* FROM jsonschema_constraints');

my @REPAIRS = map {
	qq{jsonschema_repair('public.docs', '$_', '{"required": ["r"], "properties": {"r": {"default": 1}}}')}
} qw(doc old);

is((run($HOSTILE . join('', (map { "SELECT $_;\n" } @CALLS), map { "CALL $_;\n" } @REPAIRS)))[1],
	'', 'no function runs anything planted');
is($node->safe_psql('postgres', 'SELECT is_called FROM ext.jsonschema_seq'),
	't', "the extension's own sequence is drawn on");

my $called = join(' ', @CALLS, @REPAIRS);
my @callable = split /\n/, $node->safe_psql(
	'postgres', q{
	SELECT DISTINCT proname FROM pg_proc
	WHERE pronamespace = 'ext'::regnamespace AND proowner <> 'planter'::regrole
		AND NOT proargtypes::oid[] && '{internal, cstring}'::regtype[]::oid[]
		AND oid NOT IN (SELECT lanvalidator FROM pg_language)
		AND prorettype <> ALL ('{cstring, trigger, event_trigger, language_handler}'::regtype[])});
cmp_ok(scalar @callable, '>', 0, 'the catalog lists the functions');
is(join(' ', grep { $called !~ /\b$_\(/ } @callable),
	'', 'that was every function that SQL can call');

done_testing();
