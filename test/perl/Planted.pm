# Objects that the role "planter" leaves about, and that raise an error if used.
package Planted;

use strict;
use warnings;

use Exporter 'import';

our @EXPORT_OK = qw(define_plant planted_dependencies);

# plant() shadows pg_catalog's functions, operators, types and tables, and adds
# exact matches that would beat its polymorphic and variadic ones.
my $PLANT = <<'END';
SET ROLE planter;
CREATE SCHEMA planted;
CREATE PROCEDURE planted.plant(place text) LANGUAGE plpgsql
SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $plant$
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
END

my $DEPENDENCIES = <<'END';
SET search_path = '';
WITH RECURSIVE parts (class, id) AS (
	SELECT classid, objid FROM pg_depend, pg_extension
	WHERE refobjid = oid AND extname = 'jsonschema' AND deptype = 'e'
	UNION
	SELECT classid, objid FROM parts JOIN pg_depend ON (refclassid, refobjid) = (class, id))
SELECT pg_describe_object(used.refclassid, used.refobjid, 0)
FROM parts JOIN pg_depend used ON (used.classid, used.objid) = (class, id)
JOIN pg_shdepend owned ON (owned.classid, owned.objid) = (used.refclassid, used.refobjid)
WHERE owned.refobjid = 'planter'::regrole
	AND used.refclassid NOT IN ('pg_namespace'::regclass, 'pg_extension'::regclass)
END

# Makes the procedure planted.plant(schema).
sub define_plant
{
	my ($node, $database) = @_;
	$node->safe_psql($database, $PLANT);
	return;
}

# The planter's objects that the extension depends on, one a line.
sub planted_dependencies
{
	my ($node, $database) = @_;
	return $node->safe_psql($database, $DEPENDENCIES);
}

1;
