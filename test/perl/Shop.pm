
# A small database that uses the extension in every way that outlives a session,
# and the checks that a copy of it is whole. Its schema is "app", which sorts
# before any that the extension is put in, so its rows are restored first.
package Shop;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Cluster;
use Test::More;

our @EXPORT_OK = qw(start_node fails_with create_shop describe_shop guards_hold probe);

my $SHOP = <<'END';
SELECT jsonschema_register('money', '{"type": "number", "multipleOf": 0.01}',
    uri => 'https://example.com/money');
SELECT jsonschema_register('order', '{"required": ["id"], "properties": {
    "total": {"$ref": "https://example.com/money"}, "day": {"format": "date"},
    "note": {"pattern": "^[^''\\\\\u00e9]*$"}}}', assert_formats => true);

CREATE SCHEMA app;
CREATE TABLE app.orders (
    id integer PRIMARY KEY,
    doc jsonb CHECK (jsonb_matches_schema('order', doc)),
    paid boolean GENERATED ALWAYS AS
        (jsonb_matches_schema('{"required": ["total"]}', doc)) STORED);
CREATE INDEX ON app.orders (id) WHERE jsonb_matches_schema('money@1', doc -> 'total');
CREATE DOMAIN app.order_doc AS jsonb CHECK (jsonb_assert_schema('order', VALUE));
CREATE TABLE app.archive (doc app.order_doc);
CREATE FUNCTION app.is_order(doc jsonb) RETURNS boolean IMMUTABLE
    RETURN jsonb_matches_schema('order', doc);
CREATE VIEW app.valid AS SELECT id FROM app.orders WHERE jsonb_matches_schema('order', doc);
CREATE TABLE app.rules (id integer PRIMARY KEY, rule jsonschema);

INSERT INTO app.orders
SELECT n, jsonb_build_object('id', n, 'total', n * 0.25) FROM generate_series(1, 100) n;
INSERT INTO app.archive SELECT doc FROM app.orders;
INSERT INTO app.rules VALUES (1, 'true'), (2, 'order'), (3, '{"items": {"$ref": "order"}}'),
    (4, jsonschema_compile('{"$ref": "a"}', 'draft-04', false, '{ajv}', '{"a": {"range": [1, 2]}}'));

-- The registry moves on: no row matches version 2, and 1 and 3 are gone.
SELECT jsonschema_register('order', '{"required": ["customer"]}');
SELECT jsonschema_register('order', 'true');
SELECT jsonschema_drop('order', 1), jsonschema_drop('order', 3);
END

my $CONTENTS = <<'END';
SELECT count(*), sum(id), bool_and(paid), bool_and(app.is_order(doc)) FROM app.orders;
SELECT count(*) FROM app.archive;
SELECT count(*) FROM app.valid;
SELECT id, rule, jsonb_matches_schema(rule, '3') FROM app.rules ORDER BY id;
SELECT * FROM jsonschema_registry ORDER BY name, version;
SELECT * FROM jsonschema_retired ORDER BY name, version;
SELECT pg_get_constraintdef(oid) FROM pg_constraint
WHERE connamespace = 'app'::regnamespace AND contype = 'c' ORDER BY conname;
SELECT indexdef FROM pg_indexes WHERE schemaname = 'app' ORDER BY indexname;
END

# Options are those of init().
sub start_node
{
	my ($name, %options) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);
	$node->init(%options,
		extra => [ '--encoding=UTF8', '--locale=C' ]);
	$node->append_conf('postgresql.conf', 'log_statement = none');
	$node->start;
	return $node;
}

# Tests that the SQL raises an error with that SQLSTATE.
sub fails_with
{
	my ($node, $database, $sql, $sqlstate, $name) = @_;
	my (undef, undef, $stderr) =
	  $node->psql($database, "\\set VERBOSITY verbose\n$sql");
	return like($stderr, qr/ERROR:  $sqlstate:/, $name);
}

# The database must have the extension. Options are those of safe_psql().
sub create_shop
{
	my ($node, $database, %options) = @_;
	$node->safe_psql($database, $SHOP, %options);
	return;
}

sub describe_shop
{
	my ($node, $database) = @_;
	return $node->safe_psql($database, $CONTENTS);
}

# Tests that the constraints are still those of order@1, with what it refers to.
sub guards_hold
{
	my ($node, $database, $label, @tables) = @_;
	for my $table (@tables ? @tables : qw(orders archive))
	{
		my $insert = "BEGIN; INSERT INTO app.$table VALUES ("
		  . ($table eq 'orders' ? '0, ' : '');
		is($node->psql($database, qq{$insert '{"id": 0, "total": 1.25}')}),
			0, "$label: $table takes a good row");
		for my $bad ('"total": 0.001', '"day": "soon"', '"note": "\u00e9"')
		{
			fails_with($node, $database, qq{$insert '{"id": 0, $bad}')},
				'23514', "$label: $table refuses $bad");
		}
	}
	return;
}

# Runs a session's prepared "probe". Some versions of BackgroundPsql leave a newline.
sub probe
{
	my ($session) = @_;
	return $session->query_safe('EXECUTE probe') =~ s/\n\z//r;
}

1;
