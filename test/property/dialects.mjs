// Generated schemas with every keyword, in every dialect and keyword set. schemas.mjs makes the
// common shapes, and this adds the rest. coverage.mjs checks that nothing is left out.

import { DRAFTS, Schemas, withDynamicScope } from './schemas.mjs';
import { SHORT_KEYS } from './values.mjs';

// Each with the draft that it is based on.
export const OPENAPI = new Map([['openapi-2.0', 4], ['openapi-3.0', 4], ['openapi-3.1', 2020]]);
const KEYWORD_SETS = ['ajv', 'amanda', 'lenient', 'openapi'];

const FORMATS = ['date', 'date-time', 'email', 'hostname', 'ipv4', 'uri', 'uuid'];
const OPENAPI_FORMATS = ['int32', 'int64', 'float', 'double', 'byte'];

class DialectSchemas extends Schemas {
  // "dialect" is one of OPENAPI, "unstated" for a schema that names none, or undefined.
  constructor(values, { draft, dialect, keywords }) {
    super(values, { draft, hasExtras: keywords.includes('ajv') });
    Object.assign(this, { dialect, keywords });
  }

  any(depth) {
    const inner = Math.max(depth - 1, 0);
    const set = (name) => (this.keywords.includes(name) ? 1.5 : 0);
    return this.random.choose([
      [6, () => super.any(depth)],
      [0.7, () => ({ ...this.object(super.any(depth)), ...this.annotations() })],
      [1.5, () => this.encodedString()],
      [this.draft >= 2019 ? 2 : 0, () => this.rareApplicator()],
      [this.draft >= 2019 ? 0.3 : 0, () => this.anchored(inner)],
      [this.draft === 3 ? 0.7 : 0, () => ({ extends: super.any(inner), divisibleBy: this.random.pick([2, 0.5]) })],
      [2 * set('ajv'), () => (depth > 0 && this.random.chance(0.4) ? this.extras(inner) : this.ajv())],
      [set('amanda'), () => this.amanda()],
      [set('openapi'), () => ({ ...this.maybe(0.5, () => this.number()), format: this.random.pick(OPENAPI_FORMATS) })],
      [set('lenient'), () => this.flawed(inner)],
      [OPENAPI.has(this.dialect) ? 2 : 0, () => this.openApi(inner)],
      [this.dialect === 'unstated' ? 1 : 0, () => this.oldSpelling()],
    ]);
  }

  // The shapes that are large for the optimiser's sake would only take time here.
  wide() {
    return this.members(0);
  }

  costly() {
    return this.merge(0);
  }

  // Keywords at which few of the other schemas make a document fail.
  rareApplicator() {
    const fails = this.random.pick([false, this.number()]);
    return this.random.pick([
      { type: 'object', properties: { a: {} }, dependentSchemas: { a: { required: ['b'] } } },
      { type: 'object', properties: { ab: {} }, propertyNames: { maxLength: 1 } },
      { type: 'array', ...(this.draft >= 2020 ? { prefixItems: [fails] } : { items: [{}], additionalItems: fails }) },
    ]);
  }

  annotations() {
    const all = {
      title: 'a', description: 'b', $comment: 'c', examples: [this.values.any()], default: this.values.any(),
      readOnly: true, writeOnly: true, deprecated: true, 'x-unknown': 1,
    };
    return Object.fromEntries(this.random.some(Object.entries(all), 1, 4));
  }

  encodedString() {
    const { random } = this;
    return {
      ...this.string(),
      ...random.pick([
        { format: random.pick(FORMATS) }, { contentEncoding: 'base64' },
        { contentMediaType: 'application/json', contentSchema: { type: 'number' } },
        { contentMediaType: 'application/json', contentEncoding: 'base64' },
      ]),
    };
  }

  anchored(depth) {
    this.anchors = (this.anchors ?? 0) + 1;
    const name = `anchor${this.anchors}`;
    return { $ref: `#${name}`, $defs: { [name]: { $anchor: name, ...this.object(super.any(depth)) } } };
  }

  ajv() {
    const { random } = this;
    const range = [random.integer(-2, 1), random.integer(2, 4)];
    return random.pick([
      { typeof: random.some(['object', 'string', 'number', 'boolean', 'undefined'], 1, 2) },
      { instanceof: random.pick(['Array', 'Object', 'Date']) },
      { range, exclusiveRange: random.chance(0.7) },
      { exclusiveRange: range },
      { regexp: random.pick(['/^A/i', '/b$/m', '/a/y', { pattern: '^.$', flags: 's' }]) },
      { transform: ['toUpperCase'], pattern: '^a' },
      { dynamicDefaults: { a: 'seq' }, minProperties: 1 },
      { type: 'object', deepRequired: ['/a/b'], patternRequired: ['^b'] },
      { type: 'array', uniqueItemProperties: ['a'] },
      { select: random.pick(['a', 'b', { $data: '/a' }]), selectCases: { a: this.number() }, selectDefault: this.string() },
      { type: 'object', properties: { a: { [random.pick(['minimum', 'maxLength', 'pattern'])]: { $data: '1/b' } }, b: {} } },
    ]);
  }

  amanda() {
    const { random, values } = this;
    return random.pick([
      { length: random.integer(0, 3) },
      { except: random.list(1, 4, () => values.any(1)) },
      { divisibleBy: random.pick([2, 0.5]) },
      { dependencies: { [values.key()]: values.key() } },
      { type: ['function', 'string'] },
    ]);
  }

  // What only "lenient" accepts or applies. The keywords of later drafts come from generateAnySchema().
  flawed(depth) {
    const { random, values } = this;
    return random.pick([
      () => ({ enum: [1, 'a', 1], title: null }),
      () => ({ minimum: values.number(), exclusiveMinimum: true, exclusiveMaximum: true }),
      () => ({ ...this.object(super.any(depth)), ...this.reference() }),
      () => ({ ...this.reference(), nullable: true }),
      () => ({ pattern: random.pick(['(?i)A', '\\Aa\\z', '^[[:alpha:]]$', '(?P<n>a)(?P=n)']) }),
    ])();
  }

  openApi(depth) {
    const { random } = this;
    const nullable = { [this.dialect === 'openapi-2.0' ? 'x-nullable' : 'nullable']: true };
    if (random.chance(0.5)) return { ...this.object(super.any(depth)), type: random.pick(['string', 'object']), ...nullable };

    // The tag picks a branch that need not be the only one to match.
    const tags = random.some(SHORT_KEYS, 1, 3);
    const branches = tags.map(() => this.define(this.members(depth)));
    const mapping = Object.fromEntries(tags.map((tag, index) => [tag, branches[index].$ref]));
    return {
      ...this.type('object'),
      [random.pick(['oneOf', 'anyOf'])]: branches,
      discriminator: this.dialect === 'openapi-2.0' ? 'tag' : { propertyName: 'tag', ...this.maybe(0.8, () => ({ mapping })) },
    };
  }

  oldSpelling() {
    return this.random.pick([
      { maximum: this.values.number(), exclusiveMaximum: true },
      { items: [this.leaf()], additionalItems: this.rest(0) },
      { properties: { a: { required: true } } },
    ]);
  }

  identifiers() {
    return {
      [this.draft > 4 ? '$id' : 'id']: 'https://example.com/root',
      ...(this.draft >= 2019 ? { $vocabulary: { 'https://example.com/vocabulary': false } } : {}),
    };
  }
}

// Returns the schema, and the "dialect", "keywords" and "assertsFormats" with which to compile it.
export function generateAnySchema(values) {
  const { random } = values;
  const keywords = KEYWORD_SETS.filter((set) => random.chance(set === 'ajv' ? 0.5 : 0.3));
  const [dialect, stated] = random.choose([
    [6, () => [undefined, random.pick([...DRAFTS.keys(), 2019, 2020])]],
    [3, () => random.pick([...OPENAPI])],
    [1, () => ['unstated', 2020]],
  ]);
  // With "lenient", a schema may be written in a later draft than it states.
  const draft = keywords.includes('lenient') && stated > 3 && random.chance(0.5) ? Math.max(stated, random.pick([7, 2019])) : stated;
  const schemas = new DialectSchemas(values, { draft, dialect, keywords });
  const schema = stated >= 2019 && random.chance(0.15)
    ? withDynamicScope(schemas) : { ...schemas.root(), ...schemas.maybe(0.3, () => schemas.identifiers()) };

  if (dialect === undefined) schema.$schema = DRAFTS.get(stated);
  else delete schema.$schema;
  return { schema, dialect: OPENAPI.has(dialect) ? dialect : null, keywords, assertsFormats: random.pick([null, true, true]) };
}
