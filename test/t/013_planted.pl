#!/usr/bin/perl

# Neither the install script nor any function picks up an object that another
# role has planted: in the extension's schema, in the search_path or in pg_temp.
use strict;
use warnings;

use Shop qw(start_node);
use Test::More;

my $node = start_node('main');

# plant() shadows pg_catalog's functions, operators, types and tables, and adds
# exact matches that would beat its polymorphic and variadic ones.
$node->safe_psql(
	'postgres', <<'END');
CREATE ROLE planter;
GRANT CREATE ON DATABASE postgres TO planter;
SET ROLE planter;
CREATE SCHEMA ext;
CREATE SCHEMA planted;
CREATE PROCEDURE planted.plant(place text) LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $plant$
DECLARE
	trap text := $$LANGUAGE plpgsql AS 'BEGIN RAISE WARNING ''planted''; RAISE ''planted''; END'$$;
	command text;
BEGIN
	EXECUTE format('CREATE FUNCTION %s.trap() RETURNS boolean %s', place, trap);
	FOR command IN
		WITH exact (type) AS (
			SELECT unnest('{text, name, oid, regclass, regprocedure, regrole, jsonb, integer}'::text[])),
		operators (name, lefty, righty, result) AS (
			SELECT oprname, oprleft::regtype::text, oprright::regtype::text, oprresult::regtype::text
			FROM pg_operator WHERE oprleft <> 0 AND oprnamespace = 'pg_catalog'::regnamespace
			UNION
			SELECT name, a.type, b.type, 'boolean' FROM unnest('{=, <>, ||}'::name[]) name, exact a, exact b),
		functions (name, arguments, result) AS (
			SELECT proname, oidvectortypes(proargtypes), prorettype::regtype::text
			FROM pg_proc WHERE pronamespace = 'pg_catalog'::regnamespace AND proname !~ '^(int|float|pg_stat)'
			UNION
			SELECT name, 'text' || repeat(', ' || type, n), 'text'
			FROM unnest('{format, concat}'::name[]) name, exact, generate_series(1, 3) n)
		(SELECT format('CREATE FUNCTION %s.%I(%s) RETURNS %s %s', place, name, arguments, result, trap)
		 FROM functions WHERE arguments || result !~ 'internal|cstring|"any"|_handler|unknown')
		UNION ALL
		(SELECT format('CREATE FUNCTION %1$s.%2$I(%3$s, %4$s) RETURNS %5$s %6$s;'
					   'CREATE OPERATOR %1$s.%7$s (LEFTARG = %3$s, RIGHTARG = %4$s, FUNCTION = %1$s.%2$I)',
					   place, 'op ' || name, lefty, righty, result, trap, name) FROM operators)
		UNION ALL
		(SELECT format('CREATE DOMAIN %1$s.%2$I AS text CHECK (%1$s.trap())', place, typname)
		 FROM pg_type WHERE typnamespace = 'pg_catalog'::regnamespace AND typtype IN ('b', 'p') AND typname !~ '^_')
		UNION ALL
		(SELECT format('CREATE VIEW %1$s.%2$I AS SELECT %1$s.trap()', place, relname)
		 FROM pg_class WHERE relnamespace = 'pg_catalog'::regnamespace AND relkind = 'r')
	LOOP
		BEGIN
			EXECUTE command;
		EXCEPTION WHEN feature_not_supported OR invalid_function_definition OR duplicate_function THEN
			NULL;
		END;
	END LOOP;
END $plant$;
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
is( $node->safe_psql(
		'postgres', q{
		WITH RECURSIVE parts (class, id) AS (
			SELECT classid, objid FROM pg_depend, pg_extension
			WHERE refobjid = oid AND extname = 'jsonschema' AND deptype = 'e'
			UNION
			SELECT classid, objid FROM parts JOIN pg_depend ON (refclassid, refobjid) = (class, id))
		SELECT pg_describe_object(used.refclassid, used.refobjid, 0)
		FROM parts JOIN pg_depend used ON (used.classid, used.objid) = (class, id)
		JOIN pg_shdepend owned ON (owned.classid, owned.objid) = (used.refclassid, used.refobjid)
		WHERE owned.refobjid = 'planter'::regrole AND used.refclassid <> 'pg_namespace'::regclass}),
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
		  qw(jsonb_assert_schema jsonb_schema_errors jsonb_schema_output
		  json_matches_compiled_schema jsonb_matches_compiled_schema
		  json_validation_errors_compiled jsonb_validation_errors_compiled)),
	"jsonschema_validation_errors($JSON, $JSON)",
	q{jsonb_apply_defaults(jsonschema_compile('{"dynamicDefaults": {"n": "seq", "t": "datetime"}}',
		keywords => '{ajv}'), '{}')},
	'jsonschema_infer(doc) FROM public.docs',
	(map { ("jsonschema_audit('public.docs', '$_', 'a')",
			"jsonschema_audit_summary('public.docs', '$_', 'a')",
			"jsonschema_enforce('public.docs', '$_', 'a', false)",
			"jsonschema_enforce('public.docs', '$_', 'true')") } qw(doc old)),
	"jsonschema_audit_filter('a', doc), jsonschema_audit_filter('a', old) FROM public.docs",
	'jsonschema_constraint_schemas(oid) FROM pg_catalog.pg_constraint',
	'* FROM jsonschema_constraints');

is((run($HOSTILE . join('', map { "SELECT $_;\n" } @CALLS)))[1],
	'', 'no function runs anything planted');
is($node->safe_psql('postgres', 'SELECT is_called FROM ext.jsonschema_seq'),
	't', "the extension's own sequence is drawn on");

my $called = join(' ', @CALLS);
is( join(' ', grep { $called !~ /\b$_\(/ } split /\n/, $node->safe_psql(
			'postgres', q{
			SELECT DISTINCT proname FROM pg_proc
			WHERE pronamespace = 'ext'::regnamespace AND proowner <> 'planter'::regrole
				AND NOT proargtypes::oid[] && '{internal, cstring}'::regtype[]::oid[]
				AND prorettype <> ALL ('{cstring, trigger, event_trigger}'::regtype[])})),
	'',
	'that was every function that SQL can call');

done_testing();
