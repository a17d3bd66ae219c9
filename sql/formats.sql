-- Formats. Each call prints the strings that got the wrong verdict: none.
\pset format unaligned
\pset tuples_only on

CREATE FUNCTION pg_temp.misjudged(format text, valid text[] = '{}',
                                  invalid text[] = '{}',
                                  dialect text = '2020-12')
RETURNS SETOF text
BEGIN ATOMIC
    SELECT string FROM unnest(valid || invalid) string
    WHERE (string = ANY (valid)) IS DISTINCT FROM jsonb_matches_schema(
        jsonschema_compile(jsonb_build_object('format', format), dialect, true),
        to_jsonb(string));
END;

-- It does print them.
SELECT pg_temp.misjudged('date', valid => '{soon}', invalid => '{2024-01-01}');

-- Dates and times (RFC 3339).
SELECT pg_temp.misjudged('date',
    valid => ARRAY['2000-02-29', '0000-02-29', '9999-12-31'],
    invalid => ARRAY['1900-02-29', '2023-04-31', '2023-00-10', '2023-1-10',
        '2023/01/10', '']);
SELECT pg_temp.misjudged('time',
    valid => ARRAY['00:00:00z', '23:59:59.123456789012-23:59', '23:59:60Z',
        '05:29:60+05:30', '18:59:60-05:00'],
    invalid => ARRAY['10:00:00', '10:00Z', '24:00:00Z', '10:00:00.Z',
        '10:00:00+0100', '10:00:00+24:00', '10:00:60Z', '23:59:60+01:00',
        '10:00:00Z ']);
SELECT pg_temp.misjudged('date-time',
    valid => ARRAY['2024-02-29t10:00:00.5+05:45'],
    invalid => ARRAY['2024-02-29 10:00:00Z', '2024-02-29T',
        '2023-02-29T10:00:00Z']);

-- A leap second ends a month of UTC.
SELECT pg_temp.misjudged('date-time',
    valid => ARRAY['2015-06-30T23:59:60Z', '2017-01-01T08:59:60+09:00',
        '2016-12-31T18:59:60-05:00'],
    invalid => ARRAY['2015-06-29T23:59:60Z', '2016-12-31T08:59:60+09:00']);

-- Durations skip no unit, and weeks stand alone.
SELECT pg_temp.misjudged('duration',
    valid => ARRAY['P1Y2M3DT4H5M6S', 'P3W', 'P1MT1M', 'PT90S'],
    invalid => ARRAY['P', 'PT', 'P1DT', 'P1Y3D', 'PT1H5S', 'P1W1D', 'PT1.5S',
        'P1S', 'p1d']);

-- Mail (RFC 5321 and 6531).
SELECT pg_temp.misjudged('email',
    valid => ARRAY['o''neil+tag@example.org', 'root@localhost',
        '"a \" @b"@example.org', '""@example.org', 'a@[010.0.0.1]',
        'a@[ipv6:1:2:3:4:5:6::]', repeat('a', 64) || '@example.org',
        'ab@' || repeat('a.', 125) || 'a'],
    invalid => ARRAY['a.@example.org', 'a(b)@example.org', '"a"b@example.org',
        '"a\"@example.org', U&'"\0009"@example.org', 'a@example.org.',
        'a@-a.org', 'a@b_c.org', 'a@[', 'a@[::1]', 'a@[tag:x]',
        'a@[IPv6:1:2:3:4:5:6:7::]', U&'\00E9@example.org', U&'a@\00E9.org',
        repeat('a', 65) || '@example.org', 'abc@' || repeat('a.', 125) || 'a']);
SELECT pg_temp.misjudged('idn-email',
    valid => ARRAY[U&'zo\00EB@B\00DCCHER.example',
        U&'"\00E9 \00E9"@e\0301.example', 'a@[10.0.0.1]'],
    invalid => ARRAY[U&'"\\\00E9"@example.org', U&'\00E9.@example.org',
        U&'a@\2603.example', U&'a@\00E9..example', U&'a@\00E9_.example',
        U&'a@\00E9.example.', repeat(U&'\00E9', 33) || '@example.org']);

-- Host names. From draft-07, "xn--" must begin a true A-label.
SELECT pg_temp.misjudged('hostname',
    valid => ARRAY['3com.Example', 'r3---sn.example', 'XN--BCHER-KVA.example',
        repeat('a.', 126) || 'a'],
    invalid => ARRAY['a..b', 'a.', 'a-.b', 'a_b', U&'b\00FCcher.example',
        'xn--a.example', 'xn--ls8h.example', '1a.xn--4db',
        repeat('a.', 126) || 'ab', repeat('a', 64)]);
SELECT pg_temp.misjudged('hostname', dialect => 'draft-06',
    valid => ARRAY['xn--a.example'],
    invalid => ARRAY['a_b']);
SELECT pg_temp.misjudged('idn-hostname',
    valid => ARRAY[U&'b\00FCcher.EXAMPLE', U&'stra\00DFe\3002example',
        U&'col\00B7legi.cat', 'r3---sn.example'],
    invalid => ARRAY[U&'B\00FCcher.example', U&'u\0308.example',
        U&'\2603.example', U&'\00E9-.example', U&'\00E9_a.example',
        U&'co\00B7legi.cat', U&'ab--c.\00E9',
        repeat(U&'\00E9.', 31) || 'abcdef', repeat(U&'\00E9', 200)]);

-- The Bidi rule holds for every label of a name that has a right-to-left one.
SELECT pg_temp.misjudged('idn-hostname',
    valid => ARRAY[U&'a1.\05D01', U&'\05D0\05B7', U&'\05D0-\05D1\05B7',
        U&'\05D0-1', U&'a\02B9.example', U&'a\02B9b.\05D0', U&'\FE73\0661'],
    invalid => ARRAY[U&'1a.\05D0', U&'\05D0.\06F1', U&'a\02B9.\05D0',
        U&'a\02B9\0316.\05D0', U&'\05D0-\05B7', U&'\0628\06611',
        U&'\FE73\02B9\064E']);

-- IP addresses.
SELECT pg_temp.misjudged('ipv4',
    valid => ARRAY['0.0.0.0', '255.249.199.10'],
    invalid => ARRAY['1.2.3', '1.2.3.4.', '1.2.3.256', '1.2.3.04',
        '1.2.3.1000']);
SELECT pg_temp.misjudged('ipv6',
    valid => ARRAY['::', '1:2:3:4:5:6:7::', '::2:3:4:5:6:7:8',
        '1:2:3:4:5:6:1.2.3.4', 'FE80::1.2.3.4'],
    invalid => ARRAY[':::', '1::2::3', '1:2:3:4::5:6:7:8',
        '1:2:3:4:5:6:7:8:9', '1.2.3.4::', '::1:', '::12345', '::1.2.3.04',
        '::1%eth0']);

-- URIs, IRIs and templates.
SELECT pg_temp.misjudged('uri',
    valid => ARRAY['a:', 'file:///a', 'x://u:p@h:/%7e?/?#/?', 'x://[::1]:80',
        'x://[vF.a:b]'],
    invalid => ARRAY['//a', 'a:%7', 'x://h:p', 'x://[::1]a', 'x://[::1',
        'x://[v.a]', 'x://a@b@c', 'a:b#c#d', 'a:[', U&'a:\00E9']);
SELECT pg_temp.misjudged('uri-reference',
    valid => ARRAY['', 'a@b/c:d', './a:b', '?:'],
    invalid => ARRAY[':', 'a@b:c', 'a b']);
SELECT pg_temp.misjudged('iri',
    valid => ARRAY[U&'x://\00E9@\00E9/\00E9?\00E9#\00E9', U&'a:?\E000',
        U&'a:\+01F600'],
    invalid => ARRAY[U&'\00E9:a', U&'a:\E000', U&'a:#\E000', U&'a:\0085',
        U&'a:\FFFD', U&'a:\+01FFFE', U&'a:\+0E0001', U&'a:\202E']);
SELECT pg_temp.misjudged('iri-reference',
    valid => ARRAY[U&'\00E9/a:b'],
    invalid => ARRAY[U&'\00E9:b']);
SELECT pg_temp.misjudged('uri-template',
    valid => ARRAY[U&'/\00E9{/a.b,c*}{?d:9999}', '{%41_1}'],
    invalid => ARRAY['{a', 'a}', '{{a}}', '{a.}', '{a-b}', U&'{\00E9}',
        '{a:}', '{a:1*}', '100%', '<a>']);

-- Pointers. Only 2020-12's relative ones may shift an index.
SELECT pg_temp.misjudged('json-pointer',
    valid => ARRAY['', U&'/a~0~1//\00E9'],
    invalid => ARRAY['a', '/~', '/~2']);
SELECT pg_temp.misjudged('relative-json-pointer',
    valid => ARRAY['0', '10#', '0+1/a', '2-1#'],
    invalid => ARRAY['', '00', '0#/a', '0+', '0+01', '0a']);
SELECT pg_temp.misjudged('relative-json-pointer', dialect => '2019-09',
    valid => ARRAY['1/a'],
    invalid => ARRAY['0+1/a']);

-- Others.
SELECT pg_temp.misjudged('uuid',
    valid => ARRAY['0F8FAD5B-d9cb-069f-0165-70867728950e'],
    invalid => ARRAY['0f8fad5bd9cb469fa16570867728950e',
        '{0f8fad5b-d9cb-469f-a165-70867728950e}',
        '0f8fad5b-d9cb-469f-a165-70867728950e0']);
SELECT pg_temp.misjudged('regex',
    valid => ARRAY['^(?<a>\p{L})+$'],
    invalid => ARRAY['(', '\a']);

-- Draft-03's own.
SELECT pg_temp.misjudged('time', dialect => 'draft-03',
    valid => ARRAY['23:59:59'],
    invalid => ARRAY['23:59:59Z', '24:00:00']);
SELECT pg_temp.misjudged('host-name', dialect => 'draft-03',
    valid => ARRAY['a.b'],
    invalid => ARRAY['a_b']);
SELECT pg_temp.misjudged('ip-address', dialect => 'draft-03',
    valid => ARRAY['10.0.0.1'],
    invalid => ARRAY['::1']);
SELECT pg_temp.misjudged('color', dialect => 'draft-03',
    valid => ARRAY['Orange', 'ButtonFace', '#0aF', '#00aaff',
        'rgb(0, -5,300)', 'RGB( 1.5%,0%,.5% )'],
    invalid => ARRAY['redd', '#0aff', 'rgb(1,2)', 'rgb(1%,2,3)',
        'rgb(1.5,2,3)']);
SELECT pg_temp.misjudged('style', dialect => 'draft-03',
    valid => ARRAY['', 'color: red; background-color:#FFF;',
        '/* a */ -x-a : url(a;b) "c;\""'],
    invalid => ARRAY['red', 'color:', ': red', '1a: b', 'a: (b', 'a: b)',
        'a: ''b', 'a { b: c }']);
SELECT pg_temp.misjudged('phone', dialect => 'draft-03',
    valid => ARRAY['+22 607 123 4567', '(0607) 123-4567 ext. 8',
        '555.0100 x12'],
    invalid => ARRAY['', '+', 'call me', '(1 2', '1--2']);
SELECT pg_temp.misjudged('utc-millisec', dialect => 'draft-03',
    valid => ARRAY['it describes numbers']);

-- Later names are known in earlier drafts, but not the other way round.
SELECT pg_temp.misjudged('uuid', dialect => 'draft-04',
    invalid => ARRAY['a']);
SELECT pg_temp.misjudged('color', dialect => 'draft-04',
    valid => ARRAY['a']);
SELECT pg_temp.misjudged('Date',
    valid => ARRAY['a']);

-- Draft-07's base64 is strict.
SELECT string, jsonb_matches_schema(
    jsonschema_compile('{"contentEncoding": "base64"}', 'draft-07'),
    to_jsonb(string))
FROM unnest(ARRAY['', 'QQ==', 'QUI=', 'a+/9', 'QQ', 'Q===', 'QQ==QUJD', 'QU I=',
                  'a-_9']) string;
