-- Resolving a "$ref" against an "$id" (RFC 3986, section 5).
\pset format unaligned
\pset tuples_only on

-- Each reference must reach the document at its target, which refuses all.
SELECT base, reference, target,
       NOT jsonb_matches_schema(
           jsonschema_compile(
               jsonb_strip_nulls(
                   jsonb_build_object('$id', base, '$ref', reference)),
               resources => jsonb_build_object(target, false)),
           'null')
FROM (VALUES
    ('http://h/a/b/c?q', 'd', 'http://h/a/b/d'),
    ('http://h/a/b/c?q', '?r', 'http://h/a/b/c?r'),
    ('http://h/a/b/c?q', '..', 'http://h/a/'),
    ('http://h/a/b/c?q', './d/../e/.', 'http://h/a/b/e/'),
    ('http://h/a/b/c?q', '../../../../d', 'http://h/d'),
    ('http://h/a/b/c?q', '..d//.e?/../f', 'http://h/a/b/..d//.e?/../f'),
    ('http://h/a/b/c?q', '/d#', 'http://h/d'),
    ('http://h/a/b/c?q', '//g/d', 'http://g/d'),
    ('http://h', 'd', 'http://h/d'),
    ('HTTP://Me@HOST/A', 'B', 'http://Me@host/B'),
    ('file:///c:/a/b.json', 'c.json', 'file:///c:/a/c.json'),
    ('urn:example:a', 'URN:example:B', 'urn:example:B'),
    ('tag:example.org,2024:a/b', 'c', 'tag:example.org,2024:a/c'),
    ('a/b.json', '../../c.json', '../c.json'),
    ('a/b.json', '../c:d', './c:d'),
    ('a/b.json', '../:', './:'),
    ('x:/a', '..//b', 'x:/.//b'),
    (NULL, './a.json', 'a.json')) t (base, reference, target);

-- With no base, a parent directory's document is still another one.
SELECT doc, jsonb_matches_schema(
    jsonschema_compile('{"prefixItems": [{"$ref": "a"}, {"$ref": "../a"}]}',
                       resources => '{"a": {"const": 1}, "../a": {"const": 2}}'),
    doc)
FROM unnest(ARRAY['[1, 2]', '[1, 1]', '[2, 2]']::jsonb[]) doc;
