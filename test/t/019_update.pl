#!/usr/bin/perl

# The library serves a database at 1.0 or 1.1, before ALTER EXTENSION UPDATE and
# after, and the update gives what a new install does. Objects are found through
# the catalogs, so a new one needs no entry here.
use strict;
use warnings;

use Pinned qw(create_pinned pins_hold);
use Planted qw(define_plant planted_dependencies);
use PostgreSQL::Test::Utils;
use Shop qw(start_node fails_with create_shop describe_shop guards_hold);
use Test::More;

my $node = start_node('main');
my $dump = PostgreSQL::Test::Utils::tempdir . '/dump';
local $ENV{PGPORT} = $node->port;

my $INSTALL = 'CREATE EXTENSION jsonschema SCHEMA ext';
my $INSTALL_OLD = "$INSTALL VERSION '1.0'";
my $UPDATE = 'ALTER EXTENSION jsonschema UPDATE';

# The extension's members, and their indexes, triggers, rules and constraints.
my $MEMBERS = <<'END';
WITH RECURSIVE members (class, id) AS (
    SELECT classid, objid FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
    WHERE refclassid = e.tableoid AND deptype = 'e' AND extname = 'jsonschema'
    UNION
    SELECT classid, objid FROM members JOIN pg_depend ON (refclassid, refobjid) = (class, id)
    WHERE deptype IN ('a', 'i') AND pg_describe_object(classid, objid, 0) !~ 'pg_toast'),
functions AS (SELECT p.* FROM pg_proc p JOIN members ON (class, id) = (p.tableoid, p.oid)),
relations AS (SELECT c.* FROM pg_class c JOIN members ON (class, id) = (c.tableoid, c.oid))
END

# What SQL written against a release relies on.
my $INTERFACE = <<'END';
SELECT concat_ws(' ', proname, pg_get_function_arguments(oid), pg_get_function_result(oid)) FROM functions
UNION ALL
SELECT concat_ws(' ', relname, array_agg((attname, atttypid::regtype) ORDER BY attnum))
FROM relations JOIN pg_attribute ON attrelid = oid AND attnum > 0 GROUP BY relname
END

my $PRIVILEGES = <<'END';
SELECT concat_ws(' ', oid::regprocedure, proacl) FROM functions
UNION ALL
SELECT concat_ws(' ', oid::regclass, relacl) FROM relations
END

my $EVERYTHING = <<"END";
$INTERFACE UNION ALL $PRIVILEGES
UNION ALL
SELECT concat_ws(' ', pg_describe_object(class, id, coalesce(objsubid, 0)), description)
FROM members LEFT JOIN pg_description ON (classoid, objoid) = (class, id)
UNION ALL
SELECT concat_ws(' ', pg_describe_object(class, id, objsubid), 'began with', initprivs)
FROM members JOIN pg_init_privs ON (classoid, objoid) = (class, id)
UNION ALL
SELECT concat_ws(' ', pg_describe_object(class, id, 0), deptype, refobjid::regrole)
FROM members JOIN pg_shdepend ON (classid, objid) = (class, id)
WHERE dbid = (SELECT oid FROM pg_database WHERE datname = current_database())
UNION ALL
SELECT pg_get_functiondef(oid) FROM functions WHERE prokind <> 'a'
UNION ALL
SELECT (to_jsonb(a) - 'aggtranstype')::text FROM pg_aggregate a JOIN functions ON oid = aggfnoid
UNION ALL
SELECT concat_ws(' ', relname, reloptions, pg_get_viewdef(oid), pg_get_indexdef(oid)) FROM relations
UNION ALL
SELECT concat_ws(' ', extversion, extconfig::regclass[], extcondition) FROM pg_extension
END

my $GRANTED = <<'END';
SELECT oid::regprocedure::text FROM functions WHERE proacl::text ~ 'favoured'
UNION ALL SELECT relname FROM relations WHERE relacl::text ~ 'favoured'
END

# What the role "favoured" can do. A view that is not updatable can only be read.
my $POWERS = <<'END';
SELECT oid::regprocedure::text FROM functions
WHERE has_function_privilege('favoured', oid, 'EXECUTE') AND prorettype <> 'event_trigger'::regtype
UNION ALL
SELECT concat_ws(' ', relname, power)
FROM relations, unnest('{SELECT, INSERT, UPDATE, DELETE}'::text[]) power
WHERE relkind IN ('r', 'v') AND has_table_privilege('favoured', oid, power)
    AND (power = 'SELECT' OR pg_relation_is_updatable(oid, true) <> 0)
END

sub ask
{
	my ($database, $query) = @_;
	return [
		sort split /\n/,
		$node->safe_psql(
			$database,
			"SET search_path = ''; $MEMBERS SELECT translate(line, E'\\n', ' ') FROM ($query) q (line)")
	];
}

sub lacking
{
	my ($wanted, $present) = @_;
	my %is_present = map { $_ => 1 } @$present;
	return [ grep { !$is_present{$_} } @$wanted ];
}

sub same_lines
{
	my ($got, $expected, $name) = @_;
	return is(
		join("\n",
			(map { "- $_" } @{ lacking($expected, $got) }),
			(map { "+ $_" } @{ lacking($got, $expected) })),
		'', $name);
}

sub create_database
{
	my ($name, @commands) = @_;
	$node->safe_psql('postgres', "CREATE DATABASE $name OWNER planter");
	$node->safe_psql(
		$name, join ";\n",
		'CREATE SCHEMA ext AUTHORIZATION planter',
		'GRANT USAGE ON SCHEMA ext TO PUBLIC', @commands);
	return;
}

$node->safe_psql(
	'postgres', q{
	CREATE ROLE planter; CREATE ROLE favoured; CREATE ROLE installer SUPERUSER;
	ALTER ROLE ALL SET search_path = ext, public});
create_database('fresh', $INSTALL);
my $fresh = ask('fresh', $EVERYTHING);

# A database in use at 1.0, with a grant on everything.
create_database('used', $INSTALL_OLD);
my $old_interface = ask('used', $INTERFACE);
create_shop($node, 'used');
$node->safe_psql(
	'used', q{
	GRANT ALL ON ALL ROUTINES IN SCHEMA ext TO favoured;
	GRANT ALL ON ALL TABLES IN SCHEMA ext TO favoured;
	GRANT ALL ON ALL SEQUENCES IN SCHEMA ext TO favoured;
	REVOKE ALL ON FUNCTION jsonschema_lint FROM PUBLIC;
	CREATE VIEW app.enforced AS SELECT * FROM jsonschema_constraints});
my $shop = describe_shop($node, 'used');
my $granted = ask('used', $GRANTED);

# Each is true.
my @CALLS = (
	q{jsonschema_register('a', '{"required": ["a"]}') = 1},
	q{jsonschema_register('b', json '{"$ref": "a"}') = 1 AND jsonschema_register('b', jsonb '{}') = 2},
	q{jsonschema_drop('b') = 2 AND jsonschema_to_jsonb(jsonschema_get('a')) ? 'required'},
	q{jsonschema_send('true') = '\x0174727565'},
	q{jsonschema_compile('{}')::text = jsonschema_compile(jsonb '{}')::text},
	q{jsonschema_from_json('{}')::text = jsonschema_from_jsonb('{}')::text},
	(map { "jsonschema_is_valid($_ '{}')" } qw(text json jsonb)),
	(map { "jsonb_matches_schema($_ '{}', '1') AND json_matches_schema($_ '{}', '1')" }
		  qw(jsonschema json jsonb)),
	(map { qq{$_('a', '{"a": 1}')} }
		  qw(jsonb_assert_schema json_matches_compiled_schema jsonb_matches_compiled_schema)),
	(map { "cardinality($_) = 1" } "json_validation_errors_compiled('a', '{}')",
		"jsonb_validation_errors_compiled('a', '{}')", "jsonschema_validation_errors('false', '1')"),
	q{keyword = 'required' FROM jsonb_schema_errors('a', '{}')},
	q{jsonb_schema_output('a', '{}') @> '{"valid": false}'},
	q{jsonb_apply_defaults(jsonschema_compile('{"dynamicDefaults": {"n": "seq"}}',
		keywords => '{ajv}'), '{}') ? 'n'},
	q{count(*) > 0 FROM jsonschema_lint('{"requird": []}')},
	q{jsonschema_infer(doc) @> '{"type": "object"}' FROM app.orders},
	q{count(*) = 100 FROM jsonschema_audit('app.orders', 'doc', 'a')},
	q{row_count = 100 FROM jsonschema_audit_summary('app.orders', 'doc', 'a')},
	q{jsonschema_audit_filter('a', json '{}') AND jsonschema_audit_filter('a', jsonb '{}')},
	(map { "jsonschema_enforce('app.orders', 'doc', $_) = 'orders_doc_jsonschema'" }
		  q{'{"required": ["id"]}'}, "'true'", "'a', false"),
	q{count(*) = 1 FROM pg_constraint, jsonschema_constraint_schemas(oid) WHERE name = 'a'},
	q{NOT validated FROM app.enforced WHERE name = 'a'});

my $called = join ' ', @CALLS;
my $callable = ask('used', <<'END');
SELECT proname FROM functions WHERE NOT proargtypes::oid[] && '{internal, cstring}'::regtype[]::oid[]
    AND prorettype <> ALL ('{cstring, trigger, event_trigger}'::regtype[])
END
ok(@$callable && @$old_interface && @$granted, 'the lists that are compared are not empty');
is_deeply([ grep { $called !~ /\b$_\(/ } @$callable ],
	[], 'the calls are of every function of 1.0');

sub serves
{
	my ($database, $label) = @_;
	my (undef, $stdout, $stderr) = $node->psql(
		$database, join(";\n", 'SET client_min_messages = warning; BEGIN', (map { "SELECT $_" } @CALLS), q{
		CREATE TABLE late (doc jsonb CHECK (jsonb_matches_schema(jsonschema_get('a'), doc)))}));
	is($stdout, join("\n", ('t') x @CALLS), "$label: every function answers");
	like($stderr, qr/\A[^\n]*WARNING:  constraint "late_doc_check" reads the schema registry/,
		"$label: the event trigger warns, and nothing else does");
	is(describe_shop($node, $database), $shop, "$label: the data is whole");
	guards_hold($node, $database, $label);
	is_deeply(lacking($granted, ask($database, $GRANTED)), [], "$label: the grants are there");
	fails_with($node, $database, "SET ROLE planter; SELECT jsonschema_lint(jsonschema 'true')",
		'42501', "$label: and what was revoked stays so");
	return;
}

sub restores
{
	my ($copy, $label) = @_;
	$node->safe_psql('postgres', "CREATE DATABASE $copy");
	command_ok([ 'pg_dump', '-Fc', "--file=$dump", 'used' ], "$label: made");
	command_checks_all([ qw(pg_restore --exit-on-error -d), $copy, $dump ],
		0, [qr/^$/], [qr/^$/], "$label: restores");
	serves($copy, $label);
	return;
}

serves('used', 'at 1.0');
restores('copy_of_old', 'a dump of 1.0');
is( $node->safe_psql(
		'used', qq{
		PREPARE probe AS SELECT jsonb_matches_schema('order', '{}'), extversion
			FROM pg_extension WHERE extname = 'jsonschema';
		EXECUTE probe; $UPDATE; EXECUTE probe}),
	"f|1.0\nf|1.2",
	'a session lasts through the update');
serves('used', 'updated');
restores('copy_of_updated', 'a dump after the update');
is_deeply(lacking($old_interface, ask('used', $INTERFACE)),
	[], 'no function or relation of 1.0 has other arguments or columns');

# A database in use at 1.1: its own dump, and a map that it had set aside for a copy.
my $dump_of_1_1 = slurp_file('test/fixtures/1.1/dump.sql');
$dump_of_1_1 =~ s/^(CREATE EXTENSION .*);$/$1 VERSION '1.1';/m or BAIL_OUT('no CREATE EXTENSION');
my $SET_ASIDE = <<'END';
CREATE FUNCTION orders_by_text_schemas1(tag text, tags text[] DEFAULT '{a}') RETURNS jsonschema
    LANGUAGE jsonschema IMMUTABLE PARALLEL SAFE AS E'{"const": 1}\nfalse';
CREATE TABLE twin (kind text, by_text jsonb, CONSTRAINT orders_by_text_jsonschema CHECK (
    jsonb_assert_schema_from('orders_by_text_schemas1(text, text[])', by_text, 'orders_by_text_jsonschema', kind)));
CREATE VIEW current AS SELECT orders_by_text_schemas('a')::text;
END
my $MAPS = q{SELECT string_agg(proname, ' ' ORDER BY proname) FROM pg_proc WHERE proname ~ '^orders_by'};

# Each runs in a transaction that is rolled back, and its last line must be as given.
my $LOOSEN = q{SELECT jsonschema_enforce_by('orders', 'by_text', 'kind', '{"a": true}', 'true', false)};
my @MAP_CASES = (
	[ 'all is validated', 'SELECT bool_and(validated) FROM jsonschema_constraints', 't' ],
	[ 'the view has the map', q{SELECT split_part((TABLE current), ' ', 1)}, 'order@1' ],
	[   'enforcing the same makes nothing',
		qq{SELECT jsonschema_enforce_by('orders', 'by_enum', 'mood', '{"good": true}', 'order'); $MAPS},
		'orders_by_enum_schemas orders_by_text_schemas orders_by_text_schemas1' ],
	[   'the old name gives a new map, which needs no scan',
		"PREPARE ask AS SELECT *, (SELECT bool_and(validated) FROM jsonschema_constraints) FROM current;
		EXECUTE ask; $LOOSEN; EXECUTE ask",
		'true|t' ],
	[   'but its constraints keep the old one',
		qq{CREATE TABLE late (LIKE orders INCLUDING CONSTRAINTS); $LOOSEN;
		DO \$\$ BEGIN INSERT INTO late (kind, by_text) VALUES ('a', '{}'); ASSERT false;
		EXCEPTION WHEN check_violation THEN INSERT INTO orders (by_text) VALUES ('{}'); END \$\$; SELECT 'done'},
		'done' ],
	[   'and so does an index that calls it',
		qq{CREATE INDEX ON orders (kind) WHERE jsonb_matches_schema(orders_by_text_schemas(kind), by_text);
		$LOOSEN; SELECT split_part((TABLE current), ' ', 1)},
		'order@1' ],
	[ 'maps go with their table', "$LOOSEN; DROP TABLE orders; DROP TABLE twin; $MAPS", 'orders_by_text_schemas' ],
	[   'or by unenforcing',
		"DROP VIEW current; $LOOSEN; DROP TABLE twin; SELECT jsonschema_unenforce('orders', 'by_text'); $MAPS",
		'orders_by_enum_schemas' ]);

sub serves_maps
{
	my ($label) = @_;
	for my $case (@MAP_CASES)
	{
		my ($name, $sql, $expected) = @$case;
		is((split /\n/, $node->safe_psql('mapped', "BEGIN; $sql"))[-1], $expected, "$label: $name");
	}
	fails_with($node, 'mapped', "INSERT INTO orders ($_) VALUES ('{}')", '23514', "$label: $_ is guarded")
	  for qw(pinned pin_called by_text by_enum);
	pins_hold($node, 'pinned', $label);
	return;
}

$node->safe_psql('postgres', 'CREATE DATABASE mapped');
$node->safe_psql('mapped', $dump_of_1_1);
$node->safe_psql('mapped', $SET_ASIDE);
create_database('pinned', "$INSTALL VERSION '1.1'");
create_pinned($node, 'pinned');
my $interface_of_1_1 = ask('pinned', $INTERFACE);
serves_maps('at 1.1');
is( $node->safe_psql($_, "SELECT extversion FROM pg_extension WHERE extname = 'jsonschema'; $UPDATE"),
	'1.1', "$_: updated from 1.1") for qw(mapped pinned);
serves_maps('updated from 1.1');
is_deeply(lacking($interface_of_1_1, ask('pinned', $INTERFACE)),
	[], 'no function or relation of 1.1 has other arguments or columns');
same_lines(ask('pinned', $EVERYTHING), $fresh, 'a database updated from 1.1 is like a new one');
is($node->safe_psql('mapped', "DROP TABLE twin; $LOOSEN \\gset\nSELECT jsonschema_prune(); TABLE current"),
	"0\ntrue", 'pruning keeps the map whose name queries call');

# Each is done once in one step, and once in two.
my $GENEROUS = join ';',
  map { "ALTER DEFAULT PRIVILEGES GRANT ALL ON $_ TO favoured" } qw(TABLES SEQUENCES FUNCTIONS TYPES);
my @WAYS = (
	[ 'plain', 'SET ROLE installer' ],
	[ 'generous', $GENEROUS ],
	[ 'sparing', 'ALTER DEFAULT PRIVILEGES REVOKE ALL ON FUNCTIONS FROM PUBLIC' ],
	[ 'by_owner', "$GENEROUS; SET ROLE planter; $GENEROUS" ]);
for my $way (@WAYS)
{
	my ($name, $setup) = @$way;
	create_database("${name}_new", $setup, $INSTALL);
	create_database("${name}_updated", $setup, $INSTALL_OLD, $UPDATE);
	same_lines(ask("${name}_updated", $EVERYTHING), ask("${name}_new", $EVERYTHING),
		"$name: an updated database is like a new one");
	same_lines(ask("${name}_updated", $POWERS), ask('fresh', $POWERS),
		"$name: default privileges give no more power") if $setup =~ /favoured/;
}

# Between install and update, the schema's owner plants pg_catalog's names, and
# an overload of each of the extension's functions that a literal would prefer.
create_database('trapped', 'SET ROLE planter', $INSTALL_OLD);
define_plant($node, 'trapped');
my $overloads = ask('fresh', <<'END');
SELECT DISTINCT format('CREATE FUNCTION %s RETURNS boolean RETURN ext.trap();', signature)
FROM functions, generate_series(pronargs - pronargdefaults, pronargs::int) n,
    format('ext.%I(%s)', proname, array_to_string(array_fill('text'::text, ARRAY[n]), ', ')) signature
WHERE pg_catalog.to_regprocedure(signature) IS NULL
END
$node->safe_psql('trapped',
	"SET search_path = ''; SET ROLE planter; CALL planted.plant('ext'); @$overloads");
my $HOSTILE = "SET ROLE planter; CALL planted.plant('pg_temp');
	SET search_path = pg_temp, planted, ext, pg_catalog";

fails_with($node, 'trapped',
	"BEGIN; SET ROLE planter; CREATE VIEW ext.jsonschema_registry_reads AS SELECT; $UPDATE",
	'42P07', 'the update does not adopt an object that has one of its names');
is(($node->psql('trapped', "$HOSTILE; $UPDATE"))[2], '', 'it runs nothing planted');
is(planted_dependencies($node, 'trapped'), '', 'what it makes depends on nothing planted');
same_lines(ask('trapped', $EVERYTHING), $fresh, 'and is like a new install');

done_testing();
