# What may happen to a pin, or to a table, while another session relies on it.

setup
{
    CREATE TABLE t (doc jsonb);
    INSERT INTO t VALUES ('1');
    SELECT jsonschema_pin(jsonb_build_object('maximum', 1), 'one');
}
teardown
{
    DROP TABLE t;
    DROP FUNCTION IF EXISTS one, two;
}

session a
setup           { SET client_min_messages = warning; }
step a_begin    { BEGIN; }
step a_pin      { SELECT jsonschema_pin(jsonb_build_object('maximum', 2), 'two'); }
step a_enforce  { SELECT jsonschema_enforce('t', 'doc', jsonb_build_object('maximum', 1)); }
step a_write    { LOCK t IN ROW EXCLUSIVE MODE; }
step a_weaken   { ALTER TABLE t DROP CONSTRAINT t_doc_jsonschema; INSERT INTO t VALUES ('9'); }
step a_commit   { COMMIT; }

session b
setup           { SET client_min_messages = warning; }
step b_pin      { SELECT jsonschema_pin(jsonb_build_object('maximum', 2), 'two'); }
step b_replace  { CREATE OR REPLACE FUNCTION one() RETURNS jsonschema LANGUAGE jsonschema AS 'false'; }
step b_false    { SELECT jsonschema_enforce('t', 'doc', 'false'); }
step b_loosen   { SELECT jsonschema_enforce('t', 'doc', jsonb_build_object('maximum', 2)); }

# Two that pin at once get the same function.
permutation a_begin a_pin b_pin a_commit

# A body that is replaced beside a use that is not yet committed is not trusted.
permutation a_begin a_enforce b_replace a_commit b_false

# A proof made while waiting for a lock does not outlive the constraint behind it.
permutation a_enforce a_begin a_write b_loosen a_weaken a_commit
