# What jsonschema_enforce and an audit wait for, and make others wait for.

setup
{
    CREATE TABLE t (id int PRIMARY KEY, doc jsonb);
    INSERT INTO t VALUES (1, '1');
}
teardown { DROP TABLE t; }

session a
step a_begin    { BEGIN; }
step a_add      { SELECT jsonschema_enforce('t', 'doc', jsonb_build_object('maximum', 1), validate => false); }
step a_validate { SELECT jsonschema_enforce('t', 'doc', jsonb_build_object('maximum', 1)); }
step a_audit    { SELECT row_key FROM jsonschema_audit('t', 'doc', 'false'); }
step a_drop     { ALTER TABLE t DROP doc; }
step a_commit   { COMMIT; }

session b
step b_begin    { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot; }
step b_enforce  { SELECT jsonschema_enforce('t', 'doc', jsonb_build_object('maximum', 2)); }
step b_audit    { SELECT row_key FROM jsonschema_audit('t', 'doc', 'false'); }
step b_insert   { INSERT INTO t VALUES (2, '0'); }
step b_commit   { COMMIT; }
step b_show     { SELECT pg_get_constraintdef(oid) FROM pg_constraint
                  WHERE conrelid = 't'::regclass AND contype = 'c'; }

# The second of two calls replaces the first's constraint, whatever its snapshot.
permutation a_begin a_add b_begin b_enforce a_commit b_commit b_show

# Validating does not block a writer, and neither does an audit.
permutation a_add a_begin a_validate b_insert a_commit b_show
permutation a_begin a_audit b_insert a_commit

# The column is looked up once the lock is held.
permutation a_begin a_drop b_enforce a_commit
permutation a_begin a_drop b_audit a_commit
