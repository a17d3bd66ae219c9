-- Patterns that were written for Python, Ruby, Go or Java.

-- The verdict, or the SQLSTATE.
CREATE FUNCTION pg_temp.verdict(pattern text, subject text, keywords text[])
RETURNS text LANGUAGE plpgsql AS $$
BEGIN
	RETURN jsonb_matches_schema(
		jsonschema_compile(jsonb_build_object('pattern', pattern), keywords => keywords),
		to_jsonb(subject));
EXCEPTION WHEN OTHERS THEN
	RETURN SQLSTATE;
END $$;

-- With the set, each pattern matches one subject and not the other, also when
-- a lookahead hands it to PCRE2.  Without the set it does not.  Only a pattern
-- that fails in this is listed.
SELECT pattern, lenient, by_pcre2, plain
FROM (VALUES
	('\A[a-z]+\z', 'abc', E'abc\n'),
	('\Aa\Z', 'a', E'a\n'),
	('(?m)\Aa$', E'a\nb', E'b\na'),
	('(?i)^straße$', 'STRAẞE', 'STRASSE'),
	('^a(?i)b$', 'aB', 'AB'),
	('^(?i:a)a$', 'Aa', 'AA'),
	('(?i)^a(?-i:a)k$', U&'Aa\212A', 'AAk'),
	('^(a(?i)b|c)d$', 'Cd', 'CD'),
	('(?i)^[^k]\p{Lu}$', 'aé', 'Ké'),
	('^(a)(?i:\1)\1$', 'aAa', 'aAA'),
	('(?s)^a.b$', E'a\nb', 'ab'),
	('^(?s:.).$', E'\na', E'a\n'),
	('(?m)^b$', E'a\nb\nc', 'abc'),
	('^(?-mix:a.)$', 'ab', E'a\n'),
	('^(?mi-x:a.)$', E'A\n', 'a'),
	(E'(?x) ^ a + # not ( a group\n [ ] \\  (b) \\1 $', 'aa  bb', 'aa bb'),
	('^a(?#one ( or more)+$', 'aa', ''),
	('^(?P<q>[ab])-(?P=q)\k<q>\1$', 'a-aaa', 'a-baa'),
	('^(?''q''a)\k<q>$', 'aa', 'a'),
	('^[[:alpha:]_][[:alnum:][:space:]]*$', '_a 1', '1a'),
	('^[[:^digit:]][^[:punct:]]$', 'éa', 'a!'),
	('(?i)^[[:upper:]][[:^alpha:]]$', 'a1', 'ak'),
	('^\p{Alnum}\P{XDigit}$', '1g', '1f'),
	('^\pL\PL[\pN]$', 'é-1', 'éa1'),
	('^\p{Han}\P{Greek}\p{^Latin}$', '漢aЖ', '漢aa'),
	('^\p{IsLatin}\p{IsAlphabetic}\p{IsLu}$', 'aЖЖ', 'ЖЖЖ'),
	('^\x{41}+[\x{1F600}-\x{1F64F}]\U0001F432$', 'AA😀🐲', 'A🐲🐲'),
	('^\a\e$', E'\007\033', 'ae'),
	('^\Qa.(b|\\E+$', 'a.(b|\\', 'ax(b|\'),
	('^\Q(?i)\E\Q\E(a)\1\2$', E'(?i)aa\002', 'aa'),
	('^[\Q]a-c\E]+$', ']-c', 'b'),
	('^a{,2}$', 'aa', 'aaa'),
	('^[]a]+[^]]$', ']ab', ']a]')
	) AS t (pattern, yes, no),
	concat('(?:', pattern, ')(?=[^]|$)') AS wrapped,
	concat(pg_temp.verdict(pattern, yes, '{lenient}'), pg_temp.verdict(pattern, no, '{lenient}')) AS lenient,
	concat(pg_temp.verdict(wrapped, yes, '{lenient}'), pg_temp.verdict(wrapped, no, '{lenient}')) AS by_pcre2,
	concat(pg_temp.verdict(pattern, yes, '{}'), pg_temp.verdict(pattern, no, '{}')) AS plain
WHERE lenient <> 'truefalse' OR by_pcre2 <> 'truefalse' OR plain = 'truefalse';

-- A quotation may run to the end, and what only looks like an idiom is none.
SELECT pattern, pg_temp.verdict(pattern, subject, '{lenient}')
FROM (VALUES ('^\Qa$', 'a$'), ('^\\A\\z$', '\A\z'), ('^[(?i)]$', '?'), ('^\[[^]*]$', '[a]'),
	('^\h$', 'h'), ('^{,2}$', '{,2}')) AS t (pattern, subject);

-- Every keyword with a pattern reads it so.  A document's own patterns, and
-- the format, are still ECMA-262's.
SELECT schema, jsonb_matches_schema(jsonschema_compile(schema, NULL, assert_formats => true,
		keywords => '{ajv,lenient}'), instance) AS matches
FROM (VALUES
	('{"patternProperties": {"\\A[a-z]+\\z": {"type": "integer"}}}'::jsonb, '{"abc": "x"}'::jsonb),
	('{"patternProperties": {"(?i)^a$": true}, "additionalProperties": false}', '{"A": 1}'),
	('{"patternRequired": ["\\Aa"]}', '{"ab": 1}'),
	('{"regexp": "/\\A\\pL\\z/m"}', '"é"'),
	('{"properties": {"a": {"pattern": {"$data": "1/b"}}}}', '{"a": "x", "b": "\\Ax"}'),
	('{"format": "regex"}', '"(?i)a"')) AS t (schema, instance);

-- The set goes with the document that it was given for.
SELECT jsonschema_register('foreign_word', '{"pattern": "\\Aa"}', keywords => '{lenient}');
SELECT s, jsonb_matches_schema(
	'{"$ref": "foreign_word", "not": {"pattern": "\\Aa"}}'::jsonschema, to_jsonb(s))
FROM unnest('{a,aAa}'::text[]) AS s;
SELECT jsonschema_drop('foreign_word');

-- A refusal has the offset, the construct, its spelling, and the set if it helps.
CREATE FUNCTION pg_temp.refusal(pattern text, keywords text[] = '{}')
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
	hint text;
BEGIN
	PERFORM jsonschema_compile(jsonb_build_object('pattern', pattern), keywords => keywords);
	RETURN 'accepted: ' || pattern;
EXCEPTION WHEN OTHERS THEN
	GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
	RETURN concat_ws(E'\n    ', SQLERRM, nullif(hint, ''));
END $$;
\pset format unaligned
\pset tuples_only on
SELECT pg_temp.refusal(pattern)
FROM unnest(ARRAY['(?i)a', 'é(?s:.)', '(?U)a', '(?i)a++', '\d{2,3}+', '(?>a)', '^\p{Han}', '\p{IsL}',
	'\p{Alnum}', '\p{InGreek}', '(?P<n>a)', '(?<n>a)(?P=n)', '(?#c)', '\x{41}+', '[\x{41}-\x{5A}]',
	'a\Q(\E', '\Aéé(a(b)', 'a)', 'a[b', 'a[bz-a]', 'a{2,1}', 'a|*', 'a\p{Nope}', '(?<a>)(?<a>)',
	'(?<a>)\k<b>', 'a\', 'a\p{Bidi_M}', '(a*)+\1']) AS pattern;
SELECT pg_temp.refusal(pattern, '{lenient}')
FROM unnest(ARRAY['(?i)a*+', '(?i:a', '(?P<1>a)', '(?P=n)', '(?i-)a', '(?a)\w']) AS pattern;

-- Lint lists what is read as something else.
SELECT message
FROM unnest(ARRAY['\A[a-z]+\z|\Ab', '[[:alpha:]]', '[:digit:]', '\pL', '\x{41}', '\Qa\E', 'a{,2}', '\h\R',
		'[a-z&&[^b]]', '[^]]', '/^a$/', '/[a-z]+/i', '/abc/i', '/\d+/']) AS pattern,
	jsonschema_lint(jsonschema_compile(jsonb_build_object('pattern', pattern)));

-- It is quiet about these.
SELECT pattern, message
FROM unnest(ARRAY['\\A', '[\A-\Z]', '\_\-', '[^]*', '[a&&b]', '\p{L}', '/', '//', '/api/', '/api/s',
		'/a/[0-9]+/', '^/a/$', '/a+\/']) AS pattern,
	jsonschema_lint(jsonschema_compile(jsonb_build_object('pattern', pattern)));

-- With the set, it still lists each, in every keyword.
SELECT * FROM jsonschema_lint(jsonschema_compile('{"pattern": "(?i)\\h", "regexp": "/\\pL/",
	"patternRequired": ["a\\z"], "patternProperties": {"\\A\\p{Han}": true},
	"required": ["漢"], "additionalProperties": false}', keywords => '{ajv,lenient}'));

-- Registering warns once for a pattern, and not of what the set reads.
SELECT jsonschema_register('foreign_keys', '{"patternProperties": {"\\A[a-z]+\\z": {"type": "integer"}},
	"propertyNames": {"pattern": "/^a/"}, "pattern": "/\\d+/"}');
SELECT jsonschema_register('foreign_keys', '{"pattern": "\\A[a-z]+\\z"}', keywords => '{lenient}');
SELECT jsonschema_drop('foreign_keys');

-- Too few backslashes for JSON, or too many
SELECT pattern, message FROM jsonb_array_elements('["\bfoo", "^\\\\d{5}$", "^\\d{5}$", "[\b]", "\\\\\\d+", "^C:\\\\data", "[\\\\w+]"]') pattern
LEFT JOIN jsonschema_lint(jsonb_build_object('pattern', pattern)) ON true;

DROP FUNCTION pg_temp.verdict, pg_temp.refusal;
