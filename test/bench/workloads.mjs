// The sets that the benchmark runs on: its own, and the corpus when present.
// A set has a schema and documents as JSON text, and knows how many are valid.

import { needsData, readCorpus, seededRandom } from '../lib/pgtest.mjs';

const DOCUMENTS_PER_SET = 2000;
const DRAFT = 'https://json-schema.org/draft/2020-12/schema';

const random = seededRandom(1);
const below = (limit) => Math.floor(random() * limit);
const pick = (choices) => choices[below(choices.length)];
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const chars = (alphabet, count) => times(count, () => pick(alphabet)).join('');
const word = () => chars('abcdefghijklmnopqrstuvwxyz', 3 + below(8));
const hex = (count) => chars('0123456789abcdef', count);
const timestamp = () => new Date(1.7e12 + below(1e10)).toISOString();
const closed = (properties, optional = []) => ({
  type: 'object',
  properties,
  required: Object.keys(properties).filter((name) => !optional.includes(name)),
  additionalProperties: false,
});
const text = (maxLength, description) => ({ type: 'string', minLength: 1, maxLength, description });

const ACTIONS = ['click', 'view', 'scroll', 'purchase', 'sign_in', 'sign_out'];
export const events = {
  name: 'events',
  schema: closed({
    id: { type: 'integer', minimum: 1 },
    action: { enum: ACTIONS },
    user: { type: 'string', maxLength: 32 },
    mobile: { type: 'boolean' },
  }),
  make: (i) => ({ id: i + 1, action: pick(ACTIONS), user: word(), mobile: random() < 0.5 }),
  spoil: (event) => { event.action = 'unknown'; },
};

// Its schema is about 2 kB of minified JSON.
const STATUSES = ['new', 'paid', 'packed', 'shipped', 'delivered', 'cancelled'];
const address = () => ({ street: `${below(200)} ${word()} road`, city: word(), postcode: hex(6), country: pick(['DE', 'FR', 'JP', 'US']) });
export const orders = {
  name: 'orders',
  schema: {
    title: 'Order',
    ...closed({
      id: { type: 'integer', minimum: 1, description: 'Unique within the shop' },
      status: { enum: STATUSES, description: 'How far fulfilment has come' },
      currency: { enum: ['EUR', 'GBP', 'JPY', 'USD'], default: 'EUR' },
      customer: closed({
        id: { type: 'integer', minimum: 1 },
        name: text(100, 'As printed on the invoice'),
        email: text(254, 'Receives the confirmation'),
        newsletter: { type: 'boolean', default: false },
      }, ['newsletter']),
      billing: { $ref: '#/$defs/address' },
      shipping: { $ref: '#/$defs/address' },
      items: {
        type: 'array',
        minItems: 1,
        maxItems: 500,
        items: closed({
          sku: text(20, 'Stock keeping unit'),
          name: text(200, 'Product name at the time of sale'),
          quantity: { type: 'integer', minimum: 1, maximum: 1000 },
          price: { type: 'number', minimum: 0, description: 'For one unit, before tax' },
          discount: { type: 'number', minimum: 0, exclusiveMaximum: 1 },
        }, ['discount']),
      },
      tags: { type: 'array', items: { type: 'string' }, uniqueItems: true },
      note: { type: ['string', 'null'], maxLength: 2000 },
    }, ['billing', 'tags', 'note']),
    $defs: {
      address: closed({
        street: text(200, 'With the house number'),
        city: text(100),
        postcode: text(12),
        country: { type: 'string', minLength: 2, maxLength: 2, description: 'ISO 3166-1 alpha-2' },
      }),
    },
  },
  make: (i) => ({
    id: i + 1,
    status: pick(STATUSES),
    currency: 'EUR',
    customer: { id: 1 + below(1e6), name: `${word()} ${word()}`, email: `${word()}@example.com` },
    shipping: address(),
    items: times(1 + below(4), () => ({ sku: hex(8), name: word(), quantity: 1 + below(5), price: below(1e4) / 100 })),
    ...(random() < 0.3 && { tags: ['gift', 'express'], note: null }),
  }),
  spoil: (order) => { order.items.at(-1).price = -1; },
};

const degrees = (limit) => ({ type: 'number', minimum: -limit, maximum: limit });
const geojson = {
  name: 'geojson',
  schema: closed({
    type: { const: 'Feature' },
    properties: { type: ['object', 'null'] },
    geometry: closed({
      type: { const: 'Polygon' },
      coordinates: {
        type: 'array',
        items: {
          type: 'array',
          minItems: 4,
          items: { type: 'array', minItems: 2, prefixItems: [degrees(180), degrees(90)], items: { type: 'number' } },
        },
      },
    }),
  }),
  make: () => ({
    type: 'Feature',
    properties: { name: word() },
    geometry: {
      type: 'Polygon',
      coordinates: [times(20 + below(100), () => [(below(36e7) - 18e7) / 1e6, (below(18e7) - 9e7) / 1e6])],
    },
  }),
  spoil: (feature) => { feature.geometry.coordinates[0].at(-1)[1] = 91; },
};

export const taggedUnion = (count) => ({
  oneOf: times(count, (i) => closed({
    kind: { const: `kind_${i}` },
    at: { type: 'integer' },
    [`field_${i}`]: { type: 'string' },
  })),
});
const union = {
  name: 'tagged union',
  schema: taggedUnion(40),
  make: () => {
    const i = below(40);
    return { kind: `kind_${i}`, at: below(1e9), [`field_${i}`]: word() };
  },
  spoil: (message) => { message.at = 'now'; },
};

const strings = {
  name: 'patterns, formats',
  assertFormats: true,
  schema: closed({
    id: { type: 'string', format: 'uuid' },
    at: { type: 'string', format: 'date-time' },
    email: { type: 'string', format: 'email' },
    address: { type: 'string', format: 'ipv4' },
    sku: { type: 'string', pattern: '^[A-Z]{3}-\\d{4,6}$' },
    slug: { type: 'string', pattern: '^[a-z0-9]+(?:-[a-z0-9]+)*$' },
  }),
  make: () => ({
    id: [8, 4, 4, 4, 12].map(hex).join('-'),
    at: timestamp(),
    email: `${word()}@${word()}.example`,
    address: times(4, () => below(256)).join('.'),
    sku: `${chars('ABCDEFGH', 3)}-${1000 + below(99000)}`,
    slug: times(1 + below(4), word).join('-'),
  }),
  spoil: (record) => { record.slug += '-'; },
};

// Lists of small objects, most of whose values are short strings from a list.
const MANAGERS = ['javascript', 'ruby:bundler', 'php:composer', 'python', 'go:modules', 'java:maven', 'rust:cargo', 'docker'];
const SCHEDULES = ['live', 'daily', 'weekly', 'monthly'];
const SCOPES = ['development', 'production', 'all'];
const LEVELS = ['security:patch', 'semver:patch', 'semver:minor', 'in_range', 'all'];
const oneOfStrings = (choices) => ({ type: 'string', enum: choices });
const listOf = (properties, required = []) => ({ type: 'array', items: { type: 'object', properties, required } });
const sometimes = (chance, make) => (random() < chance ? make() : {});
const enums = {
  name: 'lists of enums',
  schema: {
    type: 'object',
    required: ['version', 'updates'],
    properties: {
      version: { type: 'integer', minimum: 1, maximum: 1 },
      updates: listOf({
        manager: oneOfStrings(MANAGERS),
        directory: { type: 'string' },
        schedule: oneOfStrings(SCHEDULES),
        branch: { type: 'string' },
        reviewers: { type: 'array', items: { type: 'string' } },
        merges: listOf({ scope: oneOfStrings(SCOPES), level: oneOfStrings(LEVELS) }),
      }, ['manager', 'directory', 'schedule']),
    },
  },
  make: () => ({
    version: 1,
    updates: times(1 + below(4), () => ({
      manager: pick(MANAGERS),
      directory: pick(['/', `/${word()}`]),
      schedule: pick(SCHEDULES),
      ...sometimes(0.2, () => ({ branch: word() })),
      ...sometimes(0.2, () => ({ reviewers: times(1 + below(2), word) })),
      ...sometimes(0.5, () => ({ merges: times(1 + below(2), () => ({ scope: pick(SCOPES), level: pick(LEVELS) })) })),
    })),
  }),
  spoil: (settings) => { settings.updates.at(-1).schedule = 'never'; },
};

// Closed objects that allow comments by a pattern, with lists that may not repeat.
const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const HEADERS = ['Accept', 'Authorization', 'Content-Type', 'Cookie', 'User-Agent', 'X-Request-Id', 'X-Forwarded-For'];
const commented = (properties, optional) => ({ ...closed(properties, optional), patternProperties: { '^[@$_#]': true } });
const setOf = (items) => ({ type: 'array', items, uniqueItems: true });
const someOf = (choices) => choices.filter(() => random() < 0.5);
const nested = {
  name: 'closed, nested',
  schema: commented({
    name: { type: 'string' },
    port: { type: 'integer', minimum: 0, maximum: 65535 },
    routes: setOf(commented({
      path: { type: 'string' },
      methods: setOf({ enum: METHODS }),
      headers: setOf({ type: 'string' }),
      backends: setOf(commented({
        hosts: setOf({ type: 'string' }),
        encoding: { enum: ['json', 'xml', 'string'] },
        cached: { type: 'boolean' },
      }, ['encoding', 'cached'])),
    }, ['headers'])),
    plugins: {
      type: 'object',
      patternProperties: { '^[a-z]+/[a-z_]+$': commented({ enabled: { type: 'boolean' } }), '^x-': true },
      additionalProperties: false,
    },
  }, ['plugins']),
  make: () => ({
    name: word(),
    port: 8000 + below(100),
    ...sometimes(0.3, () => ({ '@comment': word() })),
    routes: times(1 + below(3), (i) => ({
      path: `/${word()}/${i}`,
      methods: someOf(METHODS),
      ...sometimes(0.5, () => ({ headers: someOf(HEADERS) })),
      backends: times(1 + below(2), () => ({
        hosts: times(1 + below(2), (j) => `https://${word()}${j}.example`),
        ...sometimes(0.5, () => ({ encoding: 'json' })),
        ...sometimes(0.3, () => ({ cached: true })),
      })),
    })),
    ...sometimes(0.6, () => ({
      plugins: Object.fromEntries(times(1 + below(3), () => [`${word()}/${word()}`, { enabled: random() < 0.5 }])),
    })),
  }),
  spoil: (gateway) => { gateway.routes.at(-1).methods = ['GET', 'PUT', 'GET']; },
};

// Sets whose time goes to reading strings, where a faster evaluator gains least.
const formats = (...names) => closed(Object.fromEntries(names.map((format) => [format, { type: 'string', format }])));
const fourFormats = {
  name: 'date-time, uuid, hostname, ipv6',
  assertFormats: true,
  schema: formats('date-time', 'uuid', 'hostname', 'ipv6'),
  make: () => ({
    'date-time': timestamp(),
    uuid: [8, 4, 4, 4, 12].map(hex).join('-'),
    hostname: `${word()}.${word()}.example`,
    ipv6: pick([times(8, () => hex(1 + below(4))).join(':'), `2001:db8::${hex(4)}:${hex(3)}`]),
  }),
};
const regexes = {
  name: 'format: regex',
  assertFormats: true,
  schema: formats('regex'),
  make: () => ({
    regex: pick([`^${word()}-[a-z0-9]{2,${3 + below(20)}}$`, `^(?:${word()}|${word()})/\\d+(\\.\\d+)*$`, `\\.(${word()}|json)$`]),
  }),
};
const base64 = {
  name: 'base64, 1,200 characters',
  schema: closed({ data: { type: 'string', pattern: '^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$' } }),
  make: () => ({ data: Buffer.from(times(898 + below(3), () => below(256))).toString('base64') }),
};

// Shaped like the schema of a Kubernetes resource with its references expanded: about 150 kB of
// nested objects, most of it descriptions.
export function kubernetesLike() {
  const vocabulary = times(600, word);
  const describe = () => times(15 + below(40), () => vocabulary[below(1 + below(600))]).join(' ');
  const field = (type, more) => ({ description: describe(), type: [type, 'null'], ...more });
  const object = (depth) => field('object', {
    properties: Object.fromEntries(times(8, (i) => [pick(vocabulary) + i, member(depth, i)])),
    additionalProperties: false,
  });
  const member = (depth, i) => {
    if (depth === 0 || i > 3) return field(pick(['string', 'string', 'integer', 'boolean']));
    return i === 0 ? field('array', { items: object(0) }) : object(depth - 1);
  };
  return generate({ name: 'like Kubernetes', schema: object(3), make: () => ({}) });
}

// One document in every "spoilEvery" is invalid.
export function generate({ name, schema, assertFormats, make, spoil }, spoilEvery = Infinity) {
  const documents = times(DOCUMENTS_PER_SET, (i) => {
    const document = make(i);
    if ((i + 1) % spoilEvery === 0) spoil(document);
    return JSON.stringify(document);
  });
  return {
    name,
    schema: JSON.stringify({ $schema: DRAFT, ...schema }),
    assertFormats: Boolean(assertFormats),
    documents,
    valid: documents.length - Math.floor(documents.length / spoilEvery),
  };
}

export function generatedSets() {
  return [events, orders, geojson, union, strings, enums, nested].flatMap((workload) => [
    generate(workload),
    { ...generate(workload, 2), name: `${workload.name}, half invalid` },
  ]);
}

export const stringSets = () => [fourFormats, regexes, base64].map((workload) => generate(workload));

export function corpusSets() {
  if (needsData.skip) return [];
  return readCorpus().map((set) => ({ ...set, assertFormats: false, valid: set.documents.length }));
}

export const largestOfCorpus = () => corpusSets().sort((a, b) => b.schema.length - a.schema.length).slice(0, 1);

export async function register(db, set) {
  await db.query('SELECT jsonschema_drop($1)', [set.name]);
  await db.query('SELECT jsonschema_register($1, $2::text, assert_formats => $3, uri => $4)',
    [set.name, set.schema, set.assertFormats, `urn:bench:${encodeURIComponent(set.name)}`]);
}

// Registers the set, and fills the table "docs" with copies of its documents.
export async function load(db, set, { bytes = 24e6, rows = 200e3 } = {}) {
  const size = set.documents.reduce((sum, document) => sum + document.length, 0);
  const copies = Math.ceil(Math.min(bytes / size, rows / set.documents.length));
  await register(db, set);
  await db.query('DROP TABLE IF EXISTS docs; CREATE TABLE docs (d jsonb)');
  await db.query(`WITH once AS MATERIALIZED (SELECT unnest($1::jsonb[]) AS d)
    INSERT INTO docs SELECT d FROM generate_series(1, $2) AS copy,
    LATERAL (SELECT d FROM once WHERE copy > 0 OFFSET 0) AS each`, [set.documents, copies]);
  await db.query('VACUUM (FREEZE, ANALYZE) docs');
  return { rows: copies * set.documents.length, valid: copies * set.valid };
}
