-- Holds META.json to version 1.0.0 of the PGXN specification, as far as it uses
-- it, and to the extension that it describes. Run in the archive's directory.
\set meta `cat META.json`
\set files `find . -type f -printf '%P '`

SELECT jsonb_assert_schema('{
  "type": "object",
  "required": ["name", "version", "abstract", "maintainer", "license", "provides",
               "meta-spec"],
  "additionalProperties": false,
  "properties": {
    "name": {"$ref": "#/$defs/term"},
    "version": {"$ref": "#/$defs/version"},
    "abstract": {"$ref": "#/$defs/text"},
    "description": {"$ref": "#/$defs/text"},
    "maintainer": {"$ref": "#/$defs/text"},
    "license": {"const": "postgresql"},
    "release_status": {"enum": ["stable", "testing", "unstable"]},
    "provides": {
      "type": "object",
      "propertyNames": {"$ref": "#/$defs/term"},
      "additionalProperties": {
        "required": ["file", "version"],
        "properties": {"version": {"$ref": "#/$defs/version"}}
      }
    },
    "prereqs": {
      "propertyNames": {"enum": ["configure", "build", "test", "runtime", "develop"]},
      "additionalProperties": {
        "propertyNames": {"enum": ["requires", "recommends", "suggests", "conflicts"]},
        "additionalProperties": {"additionalProperties": {"$ref": "#/$defs/version"}}
      }
    },
    "tags": {"type": "array", "items": {"$ref": "#/$defs/text", "pattern": "^[^/\\\\]{2,255}$"}},
    "meta-spec": {"required": ["version"], "properties": {"version": {"const": "1.0.0"}}}
  },
  "$defs": {
    "text": {"type": "string", "minLength": 1},
    "term": {"type": "string", "pattern": "^[^/\\\\\\s]{2,}$"},
    "version": {"type": "string", "pattern": "^\\d+\\.\\d+\\.\\d+$"}
  }
}', :'meta') AS meets_the_specification;

CREATE TABLE provided (
    version_matches boolean NOT NULL CHECK (version_matches),
    files_exist boolean NOT NULL CHECK (files_exist));
INSERT INTO provided
SELECT starts_with(entry->>'version', extversion || '.'),
       ARRAY[entry->>'file', entry->>'docfile'] <@ string_to_array(:'files', ' ')
FROM pg_extension, jsonb_extract_path(:'meta', 'provides', extname::text) entry
WHERE extname = 'jsonschema';
