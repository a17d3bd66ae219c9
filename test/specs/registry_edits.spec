# jsonschema_drop() beside plain SQL on the registry, which does not take turns.

setup
{
	SELECT jsonschema_register('edited', 'true'), jsonschema_register('edited', 'false');
	CREATE FUNCTION let_go() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN OLD; END';
}

teardown
{
	DROP FUNCTION let_go CASCADE;
	TRUNCATE jsonschema_registry, jsonschema_retired;
}

session editor
step e_trigger	{ CREATE TRIGGER let_go BEFORE DELETE ON jsonschema_registry FOR EACH ROW EXECUTE FUNCTION let_go(); }
step e_update	{ BEGIN; UPDATE jsonschema_registry SET created_by = 'other' WHERE version = 1; }
step e_rename	{ BEGIN; UPDATE jsonschema_registry SET name = 'kept' WHERE version = 1; }
step e_renumber	{ BEGIN; UPDATE jsonschema_registry SET version = 7 WHERE version = 1; }
step e_delete	{ BEGIN; DELETE FROM jsonschema_registry WHERE version = 1; }
step e_commit	{ COMMIT; }

session dropper
step d_all		{ SELECT jsonschema_drop('edited'); }
step d_first	{ SELECT jsonschema_drop('edited', 1); }
step d_list		{ SELECT name, version FROM jsonschema_registry ORDER BY 1, 2; }

# A row that was updated is dropped, with or without a trigger.
permutation e_update d_all e_commit d_list
permutation e_trigger e_update d_all e_commit d_list

# One that is gone, or is no longer what was asked for, is not counted.
permutation e_delete d_all e_commit d_list
permutation e_trigger e_rename d_all e_commit d_list
permutation e_renumber d_first e_commit d_list
