-- Messages that speak of subschemas: ties, clashes, "contains" and conditions.
-- Each instance gets its rows, and then the DETAIL, which must show no value.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.tell(schema jsonschema, instances jsonb) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    instance jsonb;
    detail text;
BEGIN
    FOR instance IN SELECT jsonb_array_elements(instances) LOOP
        RETURN NEXT '  ' || left(instance::text, 80);
        RETURN QUERY SELECT format('    [%s] %s: %s', instance_location, keyword_location, error)
                     FROM jsonb_schema_errors(schema, instance);
        BEGIN
            PERFORM jsonb_assert_schema(schema, instance);
        EXCEPTION WHEN check_violation THEN
            GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
            RETURN QUERY SELECT '    DETAIL ' || string_to_table(detail, E'\n');
        END;
    END LOOP;
END $$;

-- Branches that are equally close, and one that is closer
SELECT pg_temp.tell('{"anyOf": [{"required": ["email"]}, {"required": ["phone"]}]}', '[{}]');
SELECT pg_temp.tell('{"oneOf": [{"required": ["a", "b"]}, {"required": ["c", "d"]}]}', '[{}, {"c": 1}]');
SELECT pg_temp.tell('{"anyOf": [{"maximum": 0}, {"minimum": 10}]}', '[5]');
SELECT pg_temp.tell('{"anyOf": [{"pattern": "^a"}, {"pattern": "^b"}, {"const": "none"}]}', '["x"]');
SELECT pg_temp.tell('{"anyOf": [{"properties": {"a": {"type": "string"}}}, {"properties": {"a": {"enum": [1, 2]}}},
                                {"properties": {"a": {"type": "array"}}}]}', '[{"a": null}]');
SELECT pg_temp.tell('{"anyOf": [{"properties": {"a": {"type": "string"}}}, {"properties": {"b\n": {"type": "string"}}}]}',
                    '[{"a": 1, "b\n": 2}]');
SELECT pg_temp.tell('{"anyOf": [{"items": {"type": "string"}}, {"items": {"type": "integer"}}]}',
                    '[["a", 1], [null, null, null, null]]');
SELECT pg_temp.tell('{"anyOf": [{"propertyNames": {"pattern": "^a"}}, {"propertyNames": {"pattern": "^b"}}]}', '[{"c": 1}]');
SELECT pg_temp.tell(jsonschema_compile('{"properties": {"n": {"anyOf": [{"minimum": {"$data": "1/low"}}, {"enum": {"$data": "1/list"}}]}}}'::jsonb,
                                       keywords => '{ajv}'), '[{"n": 1, "low": 77, "list": [88]}]');

-- What they share is reported as usual, and once
SELECT pg_temp.tell('{
    "allOf": [{"anyOf": [{"$ref": "#/$defs/base", "required": ["email"]}, {"$ref": "#/$defs/base", "required": ["phone"]}]},
              {"$ref": "#/$defs/base"}],
    "$defs": {"base": {"required": ["id"], "properties": {"n": {"minimum": 0}}, "anyOf": [{"required": ["x"]}, {"required": ["y"]}]}}}',
    '[{"n": -1}]');
SELECT pg_temp.tell('{"anyOf": [{"required": ["id", "email"]}, {"required": ["id", "phone"]}]}', '[{}, {"phone": 1}]');

-- A tie within a tie, a tag that is one way among others, and more branches than are tried
SELECT pg_temp.tell('{"anyOf": [{"required": ["a"]}, {"maxProperties": 5, "anyOf": [{"required": ["b"]}, {"required": ["c"]}]}]}', '[{}]');
SELECT pg_temp.tell('{"anyOf": [{"properties": {"op": {"const": "+"}}, "required": ["op"]},
                                {"properties": {"op": {"const": "-"}}, "required": ["op"]}, {"required": ["name"]}]}', '[{}]');
SELECT pg_temp.tell(jsonb_build_object('anyOf', jsonb_agg(jsonb_build_object('required', ARRAY['p' || i]))), '[{}]')
FROM generate_series(1, 20) i;

-- What a tied branch declares is not called unevaluated
SELECT pg_temp.tell('{"unevaluatedProperties": false, "anyOf": [{"properties": {"a": {"type": "string"}}}, {"properties": {"b": {"type": "string"}}}]}',
                    '[{"a": 1, "b": 1, "c": 1}]');

-- Tied branches with the same causes, more than a trial keeps
SELECT count(*), count(DISTINCT instance_location)
FROM jsonb_schema_errors('{"anyOf": [{"items": {"type": "string"}}, {"items": {"type": "string"}}]}',
                         to_jsonb(array_fill(1, '{80}')));

-- A oneOf that matches twice
SELECT pg_temp.tell('{"oneOf": [{"required": ["id", "email"]}, {"required": ["id", "phone"]}]}', '[{"id": 1, "email": 1, "phone": 2}]');
SELECT pg_temp.tell('{"oneOf": [{"title": "Small", "maximum": 9}, {"$ref": "#/$defs/Even"}], "$defs": {"Even": {"multipleOf": 2}}}', '[4]');
SELECT pg_temp.tell('{"oneOf": [{"const": "secret"}, {"type": "string", "minLength": 2}, true]}', '["secret", "ab"]');

-- contains
SELECT pg_temp.tell('{"allOf": [
    {"contains": {"type": "object", "required": ["role", "active"], "properties": {"active": {"const": true}, "role": {"const": "admin"}}}},
    {"contains": {"type": "object", "required": ["role", "active"], "properties": {"active": {"const": true}, "role": {"const": "owner"}}}}]}',
    '[[], [1, {"role": "admin"}, {"role": "owner", "active": false}]]');
SELECT pg_temp.tell('{"contains": {"$ref": "#/$defs/Big"}, "minContains": 2, "maxContains": 3, "$defs": {"Big": {"type": "integer", "minimum": 10}}}',
                    '[["a", 3, 10], [10], [10, 11, 12, 13, 1]]');
SELECT pg_temp.tell('{"contains": {"anyOf": [{"required": ["a"]}, {"required": ["b"], "not": {"required": ["c"]}}]}}', '[[{}]]');
SELECT pg_temp.tell('{"allOf": [{"contains": {"items": {"const": 1}}}, {"contains": {"items": {"const": 2}}}, {"contains": true}]}', '[[]]');
SELECT pg_temp.tell('{"contains": {"$ref": "#"}, "type": "array"}', '[[[[[[]]]]]]');

-- Conditions
SELECT pg_temp.tell('{"if": {"properties": {"country": {"const": "US"}}},
                      "then": {"required": ["zip"]}, "else": {"properties": {"code": {"maxLength": 2}}}}',
                    '[{"country": "US"}, {}, {"country": "FR", "code": "abc"}]');
SELECT pg_temp.tell('{"if": {"required": ["gift"]}, "then": {"properties": {"price": false}}, "else": {"required": ["price"]}}',
                    '[{"gift": 1, "price": 1}, {}]');
SELECT pg_temp.tell('{"if": {"minimum": 100}, "then": {"multipleOf": 10}}', '[101]');
SELECT pg_temp.tell('{"if": {"$ref": "#/$defs/a"}, "else": {"if": {"required": ["k"], "properties": {"k": {"enum": [2, 3]}}},
                                                            "then": {"required": ["b"]}, "else": {"required": ["c"]}},
                      "$defs": {"a": {"required": ["k"], "properties": {"k": {"const": 1}}}}}', '[{"k": 2}, {"k": 4}]');
SELECT pg_temp.tell('{"dependentSchemas": {"card": {"properties": {"cvc": {"type": "string"}}, "anyOf": [{"required": ["a"]}, {"required": ["b"]}]}}}',
                    '[{"card": 1, "cvc": 1}]');

-- A discriminator that has no effect on the verdict: by mapping, by name, and within another union
\set pets '"$defs": {"Cat": {"required": ["lives"], "properties": {"size": {"const": 1}}}, "Dog": {"required": ["breed", "barks"], "properties": {"size": {"const": 2}}}}'
\set union '"oneOf": [{"$ref": "#/$defs/Cat"}, {"$ref": "#/$defs/Dog"}]'
SELECT pg_temp.tell(format('{"anyOf": [{"type": "null"}, {%s, "discriminator": {"propertyName": "pet", "mapping": {"hound": "#/$defs/Dog", "pup": "Dog"}}}], %s}',
                           :'union', :'pets')::jsonb,
                    '[{"pet": "hound"}, {"pet": "pup"}, {"pet": "Dog", "size": 1}, {"pet": "cow"}]');

-- On a base type, and as OpenAPI 2.0 writes it
SELECT pg_temp.tell('{"oneOf": [{"$ref": "#/$defs/Cat"}, {"$ref": "#/$defs/Dog"}], "$defs": {
    "Pet": {"discriminator": "pet"},
    "Cat": {"allOf": [{"$ref": "#/$defs/Pet"}, {"required": ["lives"]}]},
    "Dog": {"allOf": [{"$ref": "#/$defs/Pet"}, {"required": ["breed", "barks"]}]}}}', '[{"pet": "Dog"}]');

-- One of a wrong shape is passed over
SELECT shape, error
FROM jsonb_array_elements('[1, null, [], {"propertyName": 1}, {"propertyName": "pet", "mapping": []}, {"propertyName": "pet", "mapping": {"x": 1}}]') shape,
     jsonb_schema_errors(format('{%s, "discriminator": %s, %s}', :'union', shape, :'pets')::jsonb, '{"pet": "x"}');

-- A format and the pattern beside it
SELECT pg_temp.tell(jsonschema_compile('{"format": "email", "pattern": "^[a-z]+@example\\.com$"}'::jsonb, assert_formats => true),
                    '["x", "x@example.org"]');
SELECT pg_temp.tell(jsonschema_compile('{"anyOf": [{"format": "ipv4", "pattern": "^[0-9.]+$"}, {"format": "ipv6", "pattern": ":"}, {"format": "uri"}]}'::jsonb,
                                       assert_formats => true), '["x"]');

-- Under "not", a property that is not required must be there to differ
SELECT pg_temp.tell('{"if": {"not": {"properties": {"a": {"const": 1}}}}, "else": {"required": ["b"]}}', '[{}]');
SELECT pg_temp.tell('{"if": {"not": {"properties": {"a": {"const": 1}}, "required": ["a"]}}, "then": {"required": ["b"]}}', '[{}]');

-- A long title keeps its beginning, though it has a slash
SELECT pg_temp.tell('{"oneOf": [{"title": "A customer who has an account with us and pays by card and/or invoice"}, {"title": "A guest"}]}', '[1]');

DROP FUNCTION pg_temp.tell;
