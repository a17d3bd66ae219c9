-- Patterns.  test/regex compares them with Node's RegExp at large.

-- The verdict, or the SQLSTATE.
CREATE FUNCTION pg_temp.try(pattern text, subject text, flags text = '')
RETURNS text LANGUAGE plpgsql AS $$
BEGIN
	RETURN jsonb_matches_schema(
		jsonschema_compile(
			CASE flags WHEN '' THEN jsonb_build_object('pattern', pattern)
			ELSE jsonb_build_object('regexp',
				jsonb_build_object('pattern', pattern, 'flags', flags)) END,
			keywords => '{ajv}'),
		to_jsonb(subject));
EXCEPTION WHEN OTHERS THEN
	RETURN SQLSTATE;
END $$;

-- Each pattern matches one subject and not the other, also when a lookahead
-- hands it to PCRE2.  Only a pattern that fails in this is listed.
CREATE TEMP TABLE cases (pattern text, yes text, no text, flags text DEFAULT '');
INSERT INTO cases VALUES
	-- where PCRE2's own reading differs
	('^a$', 'a', E'a\n'),
	('^.$', U&'\0085', U&'\2028'),
	('^\s$', U&'\FEFF', U&'\0085'),
	('^\v$', U&'\000B', E'\n'),
	('^[^]$', E'\n', ''),
	('a[]|b', 'b', 'a]'),
	('^[.,;.]+[:a:]$', ';.:', ';b'),
	('^\uD83D\uDE80{2}$', '🚀🚀', '🚀'),
	('\uD83D|^[^\uD800-\uDFFF]$', '🚀', '🚀🚀'),
	('^\p{Uppercase_Letter}\p{gc=LC}\P{Assigned}$', U&'\00C5a\0378', 'Aaa'),
	('^\p{scx=Deva}\P{Script=Devanagari}$', U&'\0964\0964', 'aa'),
	-- classes from which some versions of PCRE2 lose U+0100 to U+7FFF
	('^[\xA0-\uD7FF\uF900-\uFDCF\uFDF0-\uFFEF\u{10000}-\u{1FFFD}\u{20000}-\u{2FFFD}\u{30000}-\u{3FFFD}]+(?<! )$',
		'Иван', 'Ivan'),
	('^[^\xFF\u0100\u8000\u8002\u8004\u8006\u8008\p{Nd}]', U&'\0101', U&'\0100'),
	-- and one to which they add U+0000 to U+00FF
	('^[\u0100-\u017F\u0370-\u03FF\u0530-\u058F\u0900-\u097F\u3040-\u309F\uAC00-\uD7AF]', U&'\0100', 'a'),
	-- Annex B
	('^\_\A\z$', '_Az', '_'),
	('^{a{,2}}]$', '{a{,2}}]', '{aa}]'),
	('^[\w-.]+$', 'a-.', ','),
	('^\101\8\c[\c1]$', E'A8\\c\021', 'A8'),
	('^\xg\u1\pL\k<a>$', 'xgu1pLk<a>', 'x'),
	('^(?=a)*(?!b)+.', 'c', 'b'),
	-- lookaheads that the next character may settle
	('^(?!a)[a-c]$', 'b', 'a'),
	('^(?![^a])[ab]$', 'a', 'b'),
	('^(?=a)[bc]|d', 'd', 'b'),
	('^(?!a)b*\w', 'b', 'a'),
	('^(?!a)(?:b|a)', 'b', 'a'),
	('^(?!\p{Lu})[aA]', 'a', 'A'),
	('^(?!A)\p{L}', 'a', 'A'),
	('^(?:(?!a)|b)\w$', 'c', 'a'),
	('(?<!a)b', 'cb', 'ab'),
	('(?<=(?!a)b+)c', 'bbc', 'ac'),
	-- rows of sets
	('^[a-z]\w{0,3}$', 'ab_1', 'ab_12'),
	('^\S+ .{2}$', 'abcdefghijklmnopq é🚀', 'abcdefghijklmnopq é'),
	('\.json$', 'é.json', 'éjson'),
	('^a*a$', 'aa', ''),
	-- backreferences
	('^(?<quote>["''])a\k<quote>$', '"a"', '"a'''),
	('^(?<é\u0041>a)\k<\u{e9}A>$', 'aa', 'a'),
	('^\1(a\1)$', 'a', 'aa'),
	('^(?:(a)|b)+\1$', 'ab', 'aba'),
	('^(?:(a)?b)+\1$', 'abb', 'abba'),
	('^(?!(a)b).\1$', 'a', 'aa'),
	('^(?=(a+?))\1b', 'ab', 'aab'),
	('(?<=(.))\1', 'abb', 'aba'),
	-- lookbehind
	('(?<=^v\d+\.)\d', 'v12.3', 'v.3'),
	('(?<!^é+|x🚀*)a', 'béa', 'x🚀🚀a'),
	('(?<=^\1-(\w+))!', 'ab-ab!', 'ab-ba!'),
	('(?<=(?=a).{2,})$', 'babb', 'bba'),
	('(?<=^(?=\w+!)a+)b', 'aab!', 'aab?'),
	-- counts
	('^a{70000}$', repeat('a', 70000), repeat('a', 69999)),
	('^.{2,70000}a$', repeat('a', 70001), repeat('a', 70002)),
	('^(?:a|bc){3,70001}$', repeat('bc', 70001), repeat('a', 70002)),
	('^(?:a|bc){70001,}$', repeat('a', 70003), repeat('bc', 70000)),
	('^(?:[a-z]+,){0,9000}$', repeat('a,', 9000), repeat('a,', 9001)),
	('^(?:a?){0,300}$', repeat('a', 300), 'aab'),
	('^(?:a|b){0,300}$', repeat('a', 300), repeat('a', 301)),
	('^a{1,99999999999999999999}$', 'aa', ''),
	('^([ab]){1,300}\1$', repeat('a', 301), repeat('a', 302));
INSERT INTO cases VALUES
	('^sk\b', U&'\017F\212A', U&'sk\017F', 'i'),
	('^\p{Lu}$', 'é', '1', 'i'),
	('^[^\P{Lu}]|^1', '1', 'É', 'i'),
	('^(é)\1$', 'éÉ', 'ée', 'i'),
	('^[ -\u30ff]+$', 'Иван', '漢', 'i'),
	('^ǆς$', 'ǅΣ', 'dς', 'i'),
	('^i$', 'I', 'ı', 'i'),
	('^b$', U&'a\2028b\000Dc', 'ab', 'm'),
	('^.$', E'\n', '', 'gs'),
	('b', 'ba', 'ab', 'y');
SELECT spelling, results
FROM cases,
	unnest(ARRAY[pattern, '(?:' || pattern || ')(?=[^]|$)']) AS spelling,
	concat_ws(' ', pg_temp.try(spelling, yes, flags),
		pg_temp.try(spelling, no, flags)) AS results
WHERE results <> 'true false';

-- Malformed
SELECT pattern, pg_temp.try(pattern, '')
FROM unnest(ARRAY['(', ')', '[', '\', '*', 'a**', '^*', '{1}', 'a{2,1}', '[b-a]',
	'(?i)a', '(?P<a>b)', '(?<1>a)', '(?<a', '(?<a>)(?<a>)', '(?<a>)\k<b>',
	'(?<a>)\k', '(?<=a)*', '\u{110000}', '\p{letter}', '\p{Greek}', '\p{L']) AS pattern;
SELECT flags, pg_temp.try('a', 'a', flags) FROM unnest('{dgu,ii,v,x}'::text[]) AS flags;

-- Legal, but not to be run exactly
SELECT pattern, pg_temp.try(pattern, '')
FROM unnest(ARRAY['(?<=(a+))\1', '(a)(?<!\1\1)', '(a*)+\1', '(?=((?:|a)*))\1',
	'(a){1,70000}\1', '\p{Bidi_M}', '\p{scx=Zyyy}', '\p{CWKCF}']) AS pattern;

-- Limits on a pattern
SELECT what, pg_temp.try(pattern, 'a', flags) FROM (VALUES
	('longest', repeat('a|b|', 65536), ''),
	('too long', repeat('a', 262145), ''),
	('deepest', repeat('(b|', 250) || 'a' || repeat(')+', 250) || '(?!b)', ''),
	('too deep', repeat('(', 251) || repeat(')', 251), ''),
	('too large for PCRE2', repeat('a(?=b)', 20000), ''),
	('too many lookbehinds', repeat('(?<=^a*)', 251), ''),
	('too many turns', repeat('(?<=^a*(?=', 5) || repeat('a*$))', 5), ''),
	('much folding', repeat('\W?\p{Lu}?', 102) || '$', 'i'),
	('most properties', repeat('\p{L}|', 8191) || '\p{N}', ''),
	('too many properties', repeat('\p{L}|', 8192) || '\p{N}', '')) AS t (what, pattern, flags);
SELECT jsonb_matches_schema(
	jsonschema_compile('{"format": "regex"}', assert_formats => true),
	to_jsonb(repeat('(', 251)));

-- PCRE2 10.42 takes these as they stand, and later versions only in the compact
-- form.  The lookaheads at the end make every version need that.  Only a
-- pattern that fails in this is listed.
SELECT what, results FROM (VALUES
	('deep', '^' || repeat('(b|', 250) || 'a' || repeat(')+', 250) || '$', 'a', 'c', ''),
	('deep capture', '^' || repeat('(?:k', 249) || '(a)' || repeat(')*', 249) || '\1$',
		repeat('K', 249) || 'aA', 'Ka', 'i'),
	('alternative captures', '^(?:(a)|(b)|c)+\1\2$', 'abb', 'aba', ''),
	('lookbehinds', '(?<=\w{2})(?<!^\w+-\w+)!', 'ab!', 'a-bc!', ''),
	('counted classes', '^\w{2,3}?\w+a$', 'aaaa', 'aaa', ''),
	('empty classes', '^a' || repeat('[]?', 2000) || '$', 'a', 'aa', ''),
	('wide classes', '^' || repeat('[ĀĂĄĆĈĊ]', 2800), repeat('Ą', 2800), repeat('a', 2800), ''),
	('backreferences', '^(a)' || repeat('\1', 6700), repeat('aA', 3400), repeat('aA', 3300), 'i')
	) AS t (what, pattern, yes, no, flags),
	unnest(ARRAY[pattern || '(?!b)', pattern || repeat('(?!\s)', 1200)]) AS spelling,
	concat_ws(' ', pg_temp.try(spelling, yes, flags),
		pg_temp.try(spelling, no, flags)) AS results
WHERE results <> 'true false';

-- Linear work on a long string meets no limit.
SELECT pattern, pg_temp.try(pattern, repeat('QUJD', 250000))
FROM unnest(ARRAY['^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==)?$',
	'^(?:[A-Za-z0-9+/]{4})*(?!.)', '^(?:[A-Z]{4}){1,500000}$', '^([A-Z]{4})\1*$',
	'^([A-Z]+)+!', '\w+(?=@)', '(?<=^a+)b', '[A-Z]{1000}!']) AS pattern;

-- The automaton outgrows its room, and starts afresh.
SELECT pg_temp.try('0[0-9a-f]{200}!', subject || '0' || repeat('f', 200) || '!') AS found,
	pg_temp.try('0[0-9a-f]{200}!', subject || '1' || repeat('f', 200) || '!') AS absent
FROM (SELECT string_agg(md5(i::text), '') FROM generate_series(1, 1000) i) AS t (subject);

-- Without lookarounds and backreferences there is a verdict, whatever the
-- properties, flags and counts.  Only a pattern that fails in this is listed.
SELECT pattern, results
FROM (VALUES
	('^(\p{L}+[ -]?)+$', 'José Maria Fernandez', 'José Maria Fernandez de la Concepcion 3', ''),
	('^(\p{L}+[ -]?)+$', '𐐀漢é', repeat('𐐀漢é', 30) || '🐲', ''),
	('\p{L}.*\d', 'é' || repeat('some prose ', 800) || '1', 'é' || repeat('some prose ', 800), ''),
	('^([a-zé]+ ?)+$', 'É a', repeat('É', 70) || '!', 'i'),
	('^(\p{Lu}+\b ?)+$', U&'\017F a', repeat(U&'\017F', 70) || '!', 'i'),
	('^(.|\s){1,5000}$', repeat('a ', 2500), repeat('a ', 2501), ''),
	('^([a-z0-9]{1,63}\.?){1,255}$', repeat('a', 16065), repeat('a', 70) || '!', ''),
	('^([a-z0-9]{1,63}\.?){1,255}$', repeat('a.', 255), repeat('a', 16066), ''),
	('^(\p{L}{1,63}\.?){1,255}$', repeat('é', 16065), repeat('é', 16066), 'i'),
	('^(\w+\s?){1,10000}$', repeat('word ', 10000), repeat('word ', 10001), ''),
	('^(\w+\s?){5000}$', repeat('a', 5000), repeat('a', 20000) || '!', ''),
	('^(((a{1,9}){1,9}){1,9}){1,9}$', repeat('a', 6561), repeat('a', 6562), ''),
	('^' || repeat('(', 60) || 'a' || repeat('b?){1,3}', 60) || '$', repeat('a', 3000), repeat('a', 3000) || '!', ''),
	('^((.|\s)*,){2000}$', repeat('some prose, ', 2500) || ',', repeat('some prose, ', 1998) || ',', ''),
	('^(.{0,5000}b|a){1,30000}$', repeat('a', 30000), repeat('a', 30001), ''),
	('^(a|aaa){9000}$', repeat('a', 20000), repeat('a', 20001), ''),
	('^(a|a(..)*b){1,50000}$', repeat('a', 50000), repeat('a', 50001), ''),
	('^(\b|a|-){999999999}$', repeat('a-', 300), repeat('a-', 300) || '!', ''),
	('^(?!.*b)(a|aa){1,30000}$', repeat('a', 60000), repeat('a', 60001), ''),
	('a{60000}b', repeat('a', 200000) || 'b', repeat('a', 200000), ''),
	('(?:a?){5000}a{5000}b', repeat('a', 20000) || 'b', repeat('a', 20000), '')
	) AS t (pattern, yes, no, flags),
	concat_ws(' ', pg_temp.try(pattern, yes, flags), pg_temp.try(pattern, no, flags)) AS results
WHERE results <> 'true false';

-- One automaton meets characters from further and further out.
SELECT to_hex(ascii(s)) AS first, jsonb_matches_schema('{"pattern": "^(\\p{Lu}|\\P{L}\\d)+$"}', to_jsonb(s))
FROM unnest(ARRAY['A', 'É', 'é1', '漢1', 'Ａ', '𐐀', '🐲1', U&'\+0E00011', U&'\+0200001', 'É']) AS s;

-- A lookahead that can never fail needs no backtracking.
SELECT pattern, pg_temp.try(pattern, './source/components/navigation_sidebar_item') AS yes,
	pg_temp.try(pattern, './source/components/navigation_sidebar_item.js') AS no
FROM unnest(ARRAY['^((\.(?!\.)\/)?\w+\/?)+$', '^(?:\./)?(?:(?!-)(\w+/?))+$']) AS pattern;

-- Otherwise, exponential and quadratic work are errors, and never verdicts.
SELECT jsonb_matches_schema('{"not": {"pattern": "^(a+)+\\1$"}}', to_jsonb(repeat('a', 50) || '!'));
SELECT pattern, pg_temp.try(pattern, repeat('a', 200000))
FROM unnest(ARRAY['a\w+(?=@)', '(?<=^a+)b']) AS pattern;

-- Also once the pattern has become machine code.
\set VERBOSITY sqlstate
SELECT count(*) FROM generate_series(1, 200) AS i
WHERE jsonb_matches_schema('{"pattern": "^(?:a|a)*(?=b)"}',
	to_jsonb(repeat('a', CASE i WHEN 200 THEN 60 ELSE 2 END)));

-- Backtracking has bounded memory.
SELECT jsonb_matches_schema(
	jsonb_build_object('pattern', '^(?:(.)\1' || repeat('b*c??', 25) || ')*(?=!)'),
	to_jsonb(repeat('a', 4000000)));

-- An automaton with too many states gives way, with the same verdict.
SELECT setseed(0);
SELECT pg_temp.try('a[ab]{200}$', noise || 'a' || repeat('b', 200)) AS yes,
	pg_temp.try('a[ab]{200}$', noise || repeat('b', 201)) AS no
FROM (SELECT string_agg(chr(97 + (random() < 0.5)::int), '') AS noise
	FROM generate_series(1, 400000)) AS generated;

DROP TABLE cases;
DROP FUNCTION pg_temp.try;
