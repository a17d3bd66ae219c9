# Maps, while other sessions enforce and drop.

setup
{
    CREATE TABLE t (kind text, doc jsonb);
    CREATE TABLE unguarded ();
    SELECT jsonschema_enforce_by('t', 'doc', 'kind', jsonb_build_object('a', true));
}
teardown
{
    DROP TABLE IF EXISTS t, unguarded;
    DO $$ BEGIN PERFORM jsonschema_prune(); END $$;
}

session a
step a_read     { BEGIN; LOCK t IN ACCESS SHARE MODE; }
step a_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step a_drop     { DROP TABLE unguarded; }
step a_drop_t   { DROP TABLE t; }
step a_prune    { SELECT jsonschema_prune(); }
step a_commit   { COMMIT; }
step a_show     { SELECT proname FROM pg_proc WHERE proname ~ '^t_doc_schemas' ORDER BY 1; }

session b
setup           { SET client_min_messages = warning; }
step b_enforce  { SELECT jsonschema_enforce_by('t', 'doc', 'kind', jsonb_build_object('b', true)); }
step b_remove   { SELECT jsonschema_unenforce('t', 'doc'); }
step b_loosen   { ALTER TABLE t DROP CONSTRAINT t_doc_jsonschema; }

session c
setup           { SET client_min_messages = warning; }
step c_enforce  { SELECT jsonschema_enforce_by('t', 'doc', 'kind', jsonb_build_object('b', true)); }
step c_read     { DO $$ BEGIN LOCK t IN ACCESS SHARE MODE; END $$; }
step c_dump     { BEGIN; DO $$ BEGIN PERFORM FROM pg_extension; END $$; }
step c_commit   { COMMIT; }

# Unenforcing takes the map, though an ordinary session waits for the table.
permutation a_read b_remove c_read(b_remove) a_commit a_show

# Nothing is dropped during a dump, even one that has yet to lock the table.
permutation c_dump b_remove a_prune a_show c_commit a_prune a_show

# Two identical calls make one map.
permutation a_read b_enforce c_enforce(b_enforce) a_commit a_show

# Dropping another table leaves the map, however old the snapshot.
permutation a_snapshot b_loosen a_drop a_commit a_show

# Dropping its own table takes even a map that the snapshot does not see.
permutation a_snapshot b_enforce a_drop_t a_commit a_show
