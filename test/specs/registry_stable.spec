# A name means one schema for the length of a statement, whatever others do.

setup
{
	SELECT jsonschema_register(name, jsonb_build_object('const', 1)) FROM unnest(ARRAY['raced', 'third']) name;
	CREATE FUNCTION found(name text) RETURNS text LANGUAGE sql STABLE STRICT
		SET work_mem = '1MB' AS $$SELECT jsonschema_get(name)::jsonb ->> 'const'$$;

	-- Waits for the writer, and then hears of its change by reading another name.
	CREATE FUNCTION pause() RETURNS text LANGUAGE plpgsql AS $$
	BEGIN
		PERFORM pg_advisory_xact_lock(1);
		RETURN found('third');
	END$$;
	CREATE FUNCTION twice() RETURNS text LANGUAGE plpgsql AS $$
	DECLARE
		before text := found('raced');
	BEGIN
		PERFORM pause();
		RETURN before || ' ' || found('raced');
	END$$;
}

teardown
{
	DROP FUNCTION found, pause, twice;
	TRUNCATE jsonschema_registry, jsonschema_retired;
}

session writer
setup			{ BEGIN; DO $$BEGIN PERFORM pg_advisory_xact_lock(1); END$$; }
step w_register	{ SELECT jsonschema_register('raced', jsonb_build_object('const', 2)); COMMIT; }
step w_drop		{ SELECT jsonschema_drop('raced'); COMMIT; }

session reader
step r_begin	{ BEGIN; }
step r_repeat	{ BEGIN ISOLATION LEVEL REPEATABLE READ; }
step r_rows		{ SELECT name, jsonschema_get(name)::jsonb, pause() FROM unnest(ARRAY['raced', 'third', 'raced']) name; }
step r_sites	{ SELECT found('raced'), pause(), found('raced'), name::jsonschema::jsonb AS by_cast,
					jsonb_matches_schema(jsonb_build_object('$ref', name)::text::jsonschema, '1') AS by_ref
				  FROM unnest(ARRAY['raced']) name; }
step r_other	{ SELECT found('raced'), pause(), jsonschema_register('third', jsonb_build_object('const', 3)), found('third'), found('raced'); }
step r_same		{ SELECT found('raced'), pause(), jsonschema_register('raced', jsonb_build_object('const', 2)), found('raced'); }
step r_twice	{ SELECT twice(); }
step r_next		{ SELECT found('raced'); }
step r_end		{ ROLLBACK; }

# The next statement sees the change, at every level.
permutation r_begin r_rows w_register r_next r_end
permutation r_repeat r_rows w_register r_next r_end
permutation r_begin r_sites w_register r_next r_end
permutation r_repeat r_sites w_register r_next r_end
permutation r_begin r_sites w_drop r_next r_end

# A statement sees what it registers, even if another got there first, and no more.
permutation r_begin r_other w_register r_end
permutation r_repeat r_other w_register r_end
permutation r_begin r_same w_register r_end
permutation r_repeat r_same w_register r_end

# Each statement of a volatile function is a new one.
permutation r_twice w_register
