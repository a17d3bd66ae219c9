-- Installs 1.0, and updates it to :version, which must be the default.
DROP EXTENSION jsonschema;
CREATE EXTENSION jsonschema VERSION '1.0';
ALTER EXTENSION jsonschema UPDATE;

CREATE TABLE updated (is_current boolean NOT NULL CHECK (is_current));
INSERT INTO updated
VALUES (:'version' = (SELECT extversion FROM pg_extension WHERE extname = 'jsonschema'));
