// A generator of valid schemas, in every draft. Beside single keywords it makes
// the shapes that the optimiser rewrites, at sizes on both sides of its limits.

import { SHORT_KEYS, isObject, print } from './values.mjs';

export const DRAFTS = new Map([
  [3, 'http://json-schema.org/draft-03/schema#'],
  [4, 'http://json-schema.org/draft-04/schema#'],
  [6, 'http://json-schema.org/draft-06/schema#'],
  [7, 'http://json-schema.org/draft-07/schema#'],
  [2019, 'https://json-schema.org/draft/2019-09/schema'],
  [2020, 'https://json-schema.org/draft/2020-12/schema'],
]);

const TYPES = ['object', 'array', 'string', 'number', 'integer', 'boolean', 'null'];
const PATTERNS = ['^a', 'b$', '^.$', '^(a|c)+$', 'h.*s', '^w[0-9]*1$', ''];
const DEFINITIONS = 4;

const range = (count) => Array.from({ length: count }, (_, index) => index);
const tabulate = (keys, make) => Object.fromEntries(keys.map((key) => [key, make(key)]));
const wideNames = (count) => range(count).map((index) => `w${index}`);
const pointTo = (name) => ({ $ref: `#/definitions/${name}` });

// Options: draft; hasExtras, for Ajv's keywords; strictness, the chance that a
// schema says "type" and "required", which index conditions need.
export class Schemas {
  constructor(values, { draft, hasExtras = false, strictness = 0.5 }) {
    Object.assign(this, { values, random: values.random, draft, hasExtras, strictness });
    this.definitions = {};
    this.usesData = hasExtras && this.random.chance(0.3);
    // A reference that consumes no input may only lead to a later definition.
    this.firstInReach = 0;
  }

  root() {
    const { random } = this;
    const isCostly = this.draft > 3 && !this.values.isPortable && random.chance(0.03);
    const root = this.object(isCostly ? this.costly() : this.any(random.integer(1, 3)), true);
    for (const index of range(DEFINITIONS)) {
      this.firstInReach = index + 1;
      this.definitions[index] = this.any(random.integer(0, 2));
    }
    return { $schema: DRAFTS.get(this.draft), ...root, definitions: this.definitions };
  }

  // The schema as an object, to which keywords can be added.
  object(schema, isRoot = false) {
    // Before 2019-09, other validators ignore even "definitions" beside a $ref.
    const hidesSiblings = isRoot && this.values.isPortable && this.draft < 2019 && schema.$ref;
    return isObject(schema) && !hidesSiblings ? schema : { allOf: [schema] };
  }

  maybe(probability, make) {
    return this.random.chance(probability) ? make() : {};
  }

  any(depth) {
    if (depth <= 0) return this.leaf();
    const inner = depth - 1;
    const since = (draft, weight) => (this.draft >= draft ? weight : 0);
    const large = this.values.isPortable ? 0 : 0.25;
    const schema = this.random.choose([
      [2, () => this.leaf()],
      [6, () => this.members(inner)],
      [3, () => this.items(inner)],
      [3, () => this.logic(inner)],
      [2, () => this.merge(inner)],
      [since(4, 2), () => this.taggedUnion(inner)],
      [since(4, 1), () => this.unionOfValues()],
      [since(7, 1), () => this.chain(inner)],
      [since(7, 1), () => this.conditions(inner)],
      [since(2019, 3), () => this.unevaluated(inner)],
      [this.hasExtras ? 3 : 0, () => this.extras(inner)],
      [0.4, () => this.wide()],
      [since(4, this.usesData ? 4 * large : large), () => this.doubling(inner)],
    ]);
    return this.random.chance(0.2) ? { ...this.object(this.any(inner)), ...this.object(schema) } : schema;
  }

  // A schema for a member or an item, where any reference is safe.
  child(depth) {
    const { firstInReach } = this;
    this.firstInReach = 0;
    const schema = this.random.chance(0.04) ? { $ref: '#' } : this.any(this.random.integer(0, depth));
    this.firstInReach = firstInReach;
    return schema;
  }

  boolean(passes) {
    if (this.draft >= 6 && this.random.chance(0.8)) return passes;
    if (passes) return {};
    return this.draft === 3 ? { disallow: 'any' } : { not: {} };
  }

  reference() {
    if (this.firstInReach >= DEFINITIONS) return {};
    return pointTo(this.random.integer(this.firstInReach, DEFINITIONS - 1));
  }

  define(schema) {
    const name = `extra${Object.keys(this.definitions).length}`;
    this.definitions[name] = schema;
    return pointTo(name);
  }

  type(name) {
    return this.maybe(this.strictness, () => ({
      type: this.random.chance(0.85) ? name : [...new Set([name, this.random.pick([...TYPES, 'null', 'null'])])],
    }));
  }

  listing(listed) {
    const text = (value) => JSON.stringify(JSON.parse(print(value)));
    const distinct = [...new Map(listed.map((value) => [text(value), value])).values()];
    const isConst = distinct.length === 1 && this.draft >= 6 && this.random.chance(0.7);
    return isConst ? { const: distinct[0] } : { enum: distinct };
  }

  leaf() {
    const { random, values } = this;
    return random.choose([
      [2, () => this.boolean(random.chance(0.7))],
      [3, () => ({ type: random.chance(0.6) ? random.pick(TYPES) : random.some(TYPES, 2, 5) })],
      [8 * this.strictness, () => this.listing([values.any()])],
      [2, () => this.listing(random.list(2, random.chance(0.1) ? 30 : 4, () => values.any()))],
      [3, () => this.number()],
      [2, () => this.string()],
      [3, () => this.reference()],
    ]);
  }

  bound(name, exclusiveName) {
    const limit = this.values.number();
    if (this.random.chance(0.6)) return { [name]: limit };
    return this.draft >= 6 ? { [exclusiveName]: limit } : { [name]: limit, [exclusiveName]: true };
  }

  number() {
    const divisors = this.values.isPortable ? [1, 2, 0.5] : [1, 2, 0.5, 0.1, 1e-30, 3e30];
    return {
      ...this.type(this.random.pick(['number', 'integer'])),
      ...this.maybe(0.5, () => this.bound('minimum', 'exclusiveMinimum')),
      ...this.maybe(0.5, () => this.bound('maximum', 'exclusiveMaximum')),
      ...this.maybe(0.2, () => ({ [this.draft === 3 ? 'divisibleBy' : 'multipleOf']: this.random.pick(divisors) })),
    };
  }

  sizes(noun, probability) {
    return {
      ...this.maybe(probability, () => ({ [`min${noun}`]: this.random.integer(0, 2) })),
      ...this.maybe(probability, () => ({ [`max${noun}`]: this.random.integer(1, 4) })),
    };
  }

  string() {
    return {
      ...this.type('string'),
      ...this.sizes('Length', 0.4),
      ...this.maybe(0.3, () => ({ pattern: this.random.pick(PATTERNS) })),
      ...this.maybe(this.values.isPortable ? 0 : 0.1, () => ({ format: this.random.pick(['date', 'ipv4', 'regex']) })),
      ...this.maybe(0.1, () => ({ default: this.values.any() })),
    };
  }

  requiring(properties, names) {
    if (names.length === 0) return { properties };
    if (this.draft > 3) return { properties, required: names };
    const flagged = tabulate(names, (name) => ({ ...properties[name], required: true }));
    return { properties: { ...properties, ...flagged } };
  }

  // For additionalProperties and its like.
  rest(depth) {
    return this.random.chance(0.5) ? this.random.chance(0.15) : this.child(depth);
  }

  dependencies(depth) {
    const names = this.random.chance(0.5);
    const keyword = this.draft < 2019 ? 'dependencies' : `dependent${names ? 'Required' : 'Schemas'}`;
    return { [keyword]: { [this.values.key()]: names ? this.random.some(this.values.keys, 1, 2) : this.any(depth) } };
  }

  members(depth) {
    const { random, values } = this;
    const names = random.some(values.keys, 0, 4);
    const required = [...names, ...random.some(values.keys, 0, 1)].filter(() => random.chance(this.strictness * 0.8));
    return {
      ...this.type('object'),
      ...this.requiring(tabulate(names, () => this.child(depth)), [...new Set(required)]),
      ...this.maybe(0.2, () => ({ patternProperties: tabulate(random.some(PATTERNS, 1, 2), () => this.child(depth)) })),
      ...this.maybe(0.25, () => ({ additionalProperties: this.rest(depth) })),
      ...this.maybe(0.06, () => ({ propertyNames: random.chance(0.8) ? this.string() : this.boolean(true) })),
      ...this.maybe(0.1, () => this.dependencies(depth)),
      ...this.sizes('Properties', 0.07),
    };
  }

  items(depth) {
    const { random } = this;
    const [tuple, after] = this.draft >= 2020 ? ['prefixItems', 'items'] : ['items', 'additionalItems'];
    const leading = () => ({
      [tuple]: random.list(1, 3, () => this.child(depth)),
      ...this.maybe(0.5, () => ({ [after]: this.rest(depth) })),
    });
    return {
      ...this.type('array'),
      ...(random.chance(0.4) ? leading() : this.maybe(0.6, () => ({ items: this.child(depth) }))),
      ...this.maybe(0.35, () => ({ contains: this.child(depth), ...this.sizes('Contains', 0.25) })),
      ...this.maybe(0.15, () => ({ uniqueItems: random.chance(0.9) })),
      ...this.sizes('Items', 0.3),
    };
  }

  logic(depth) {
    const { random } = this;
    const arms = () => random.list(1, 3, () => this.any(depth));
    if (this.draft === 3) {
      const keyword = random.pick(['extends', 'type', 'disallow']);
      return { [keyword]: keyword === 'extends' ? arms() : [this.any(depth), random.pick(TYPES)] };
    }
    return random.choose([
      [5, () => ({ [random.pick(['allOf', 'anyOf', 'oneOf'])]: arms() })],
      [1, () => ({ not: this.any(depth) })],
      [2, () => ({
        if: this.any(depth),
        ...this.maybe(0.8, () => ({ then: this.any(depth) })),
        ...this.maybe(0.6, () => ({ else: this.any(depth) })),
      })],
    ]);
  }

  // Schemas for one kind of value, to be fused. Many of them must be lax.
  merge(depth) {
    const { random } = this;
    const lax = () => random.pick([
      { properties: { [this.values.key()]: { maxLength: random.integer(1, 9) } } },
      { not: { enum: [this.values.any()] } },
    ]);
    const part = random.pick([this.members, this.members, this.members, this.items, this.number, this.string]);
    const parts = random.list(2, 3, () => part.call(this, depth));
    const padding = random.chance(0.12) ? range(random.pick([7, 9, 34, 140])).map(lax) : [];
    return {
      ...parts.pop(),
      [this.draft === 3 ? 'extends' : 'allOf']:
        [...(padding.length > 0 && this.draft > 3 && random.chance(0.5) ? [{ allOf: padding }] : padding), ...parts]
          .map((schema) => (random.chance(0.2) ? this.define(schema) : schema)),
    };
  }

  // Names beside patterns, and lists that get their assertions from several schemas.
  loops(depth) {
    const { random, values } = this;
    const lax = () => random.pick([{}, { maxLength: 1 }, { maximum: 1 }, { type: random.some(TYPES, 3, 6) }]);
    const child = () => (depth > 0 && random.chance(0.3) ? this.loops(depth - 1) : random.pick([lax(), lax(), this.leaf()]));
    const assertions = () => ({ ...this.maybe(0.5, () => ({ uniqueItems: true })), ...this.sizes('Items', 0.4) });
    if (random.chance(0.4)) return { type: 'array', allOf: [{ items: child(), ...assertions() }], ...assertions() };
    return {
      type: 'object',
      ...this.requiring(tabulate(random.some(values.keys, 1, 4), child), random.some(values.keys, 0, 1)),
      patternProperties: tabulate(random.some(PATTERNS, 1, 2), child),
      ...this.maybe(0.5, () => ({ additionalProperties: this.rest(0) })),
      ...this.maybe(0.3, () => ({ allOf: [{ properties: { [values.key()]: child() } }] })),
    };
  }

  tagValue() {
    return this.random.chance(0.8) ? this.random.pick(SHORT_KEYS) : this.values.any(1);
  }

  // A test of a tag. It may be open: with no values, or with the tag optional.
  guard(tag, depth) {
    const { random } = this;
    if (random.chance(0.12)) return this.any(depth);
    const listing = this.listing(random.list(1, random.chance(0.7) ? 1 : 3, () => this.tagValue()));
    const test = random.choose([
      [8, () => listing],
      [1, () => this.define(listing)],
      [1, () => ({ allOf: [...range(random.pick([1, 17])).map(() => ({})), listing] })],
      [1, () => this.leaf()],
    ]);
    const others = tabulate(random.some(this.values.keys, 0, 2), () => this.child(depth));
    return {
      ...this.maybe(0.5, () => this.type('object')),
      ...this.requiring({ ...others, [tag]: test }, random.chance(0.7) ? [tag] : []),
      ...this.maybe(0.1, () => ({ additionalProperties: this.rest(0) })),
    };
  }

  taggedUnion(depth) {
    const { random } = this;
    const tag = this.values.key();
    const arms = random.list(2, random.chance(0.1) ? 12 : 4, () => this.guard(tag, depth));
    return {
      ...this.type('object'),
      ...this.maybe(this.strictness / 2, () => ({ required: [tag] })),
      [random.pick(['anyOf', 'oneOf'])]: arms.map((arm) => (random.chance(0.2) ? this.define(arm) : arm)),
    };
  }

  unionOfValues() {
    const { random } = this;
    const arm = () => this.listing(random.list(1, 2, () => this.values.any(1)));
    return { [random.pick(['anyOf', 'oneOf'])]: random.list(2, 6, () => (random.chance(0.9) ? arm() : this.leaf())) };
  }

  chain(depth) {
    const tag = this.values.key();
    return range(this.random.integer(2, 6)).reduce(
      (otherwise) => ({ if: this.guard(tag, 0), then: this.members(depth), else: otherwise }),
      this.random.chance(0.5) ? this.any(depth) : undefined,
    );
  }

  conditions(depth) {
    const tag = this.values.key();
    return {
      allOf: this.random.list(2, 6, () => ({
        if: this.guard(tag, 0),
        then: this.members(depth),
        ...this.maybe(0.15, () => ({ else: this.leaf() })),
      })),
    };
  }

  // What is evaluated is fixed under allOf and $ref, and varies under the others.
  unevaluated(depth) {
    const { random } = this;
    const [part, keyword] = random.chance(0.65)
      ? [this.members, 'unevaluatedProperties'] : [this.items, 'unevaluatedItems'];
    const nest = (levels) => {
      const inner = () => nest(levels - 1);
      const applicator = () => random.choose([
        [4, () => ({ [random.pick(['allOf', 'allOf', 'anyOf', 'oneOf'])]: random.list(1, 3, inner) })],
        [1, () => this.define(inner())],
        [1, () => ({ if: inner(), ...this.maybe(0.7, () => ({ then: inner(), else: inner() })) })],
        [0.3, () => ({ not: { not: inner() } })],
        [0.5, () => ({ dependentSchemas: { [this.values.key()]: inner() } })],
        [1, () => this.object(this.any(depth))],
      ]);
      return {
        ...this.maybe(0.7, () => part.call(this, 0)),
        ...this.maybe(levels > 0 ? 0.7 : 0, applicator),
        ...this.maybe(0.08, () => ({ [keyword]: this.rest(0) })),
      };
    };
    return { ...nest(2), [keyword]: this.rest(depth) };
  }

  wide() {
    const rules = [{}, { maxLength: 30 }, { minimum: -1 }, this.child(0)];
    const count = this.random.pick(this.values.isPortable ? [17] : [16, 17, 33, 70, 300]);
    const properties = tabulate(wideNames(count), () => this.random.pick(rules));
    return {
      ...this.type('object'),
      ...this.requiring(properties, this.random.some(Object.keys(properties), 0, this.random.pick([2, 50]))),
      ...this.maybe(0.3, () => ({ additionalProperties: this.rest(0) })),
    };
  }

  // References that double at each level, so that verdicts must be remembered.
  doubling(depth) {
    const keyword = this.random.pick(['allOf', 'anyOf', 'oneOf']);
    const twice = (next) => (keyword === 'oneOf' ? [next, { not: { not: { not: next } } }] : [next, next]);
    const top = range(this.random.pick([6, 11])).reduce(
      (next) => this.define({ [keyword]: twice(next) }),
      this.define(this.any(depth)),
    );
    // With $data, a verdict is remembered for one place in the instance.
    if (this.usesData) return { items: top, additionalProperties: top, not: { maxLength: { $data: '/a' }, type: 'string' } };
    return { ...top, ...this.maybe(0.5, () => ({ unevaluatedProperties: this.rest(0), unevaluatedItems: false })) };
  }

  // Merges that use up the optimiser's budget, or nearly, before other rewrites.
  costly() {
    const base = this.define({ properties: tabulate(wideNames(150), () => ({})) });
    const user = (index) => ({ allOf: [base, { required: [`w${index}`] }] });
    const crumb = () => ({ allOf: [{ required: ['a'] }, { required: ['b'] }] });
    const users = [...range(this.random.integer(50, 90)).map(user), ...range(50).map(crumb)];
    const late = [this.taggedUnion(0), this.unionOfValues(), this.unevaluated(0), this.merge(0), this.any(2)];
    return { allOf: [{ anyOf: [...users, {}] }, ...this.random.some(late, 1, 2)] };
  }

  extras(depth) {
    const { random, values } = this;
    const data = () => ({ $data: random.pick(['0', '0#', `0/${values.key()}`.replace('~', '~0'), '1/a', '/b']) });
    const withData = ['const', 'enum', 'minimum', 'maxLength', 'required', 'minItems', 'pattern', 'uniqueItems'];
    const cases = () => tabulate(random.some(SHORT_KEYS, 1, 3), () => this.any(depth));
    const branch = (tag) => ({ ...this.members(depth), ...this.requiring({ tag: { enum: [tag] } }, ['tag']) });
    return random.choose([
      [2, () => ({ ...this.members(depth), type: 'object', nullable: true })],
      [2, () => ({
        ...this.members(depth),
        [random.pick(['anyRequired', 'oneRequired', 'prohibited'])]: random.some(values.keys, 1, 2),
      })],
      [1, () => ({ ...this.members(depth), allRequired: true })],
      [1, () => ({ patternRequired: [random.pick(PATTERNS)], deepRequired: random.some(['/a/b', '/b/0'], 0, 1) })],
      [1, () => ({ deepProperties: { [random.pick(['/a/b', '/0/a', '/a'])]: this.child(depth) } })],
      [1, () => ({ uniqueItemProperties: [values.key()], range: [0, 3] })],
      [this.draft > 3 ? 2 : 0, () => ({
        ...this.type('object'),
        discriminator: { propertyName: 'tag' },
        oneOf: random.some(SHORT_KEYS, 1, 3).map(branch),
      })],
      [this.usesData && this.draft > 4 ? 8 : 0, () => ({ [random.pick(withData)]: data() })],
      [this.usesData ? 2 : 0, () => ({ select: data(), selectCases: cases(), selectDefault: this.leaf() })],
    ]);
  }
}

// A list whose items' schema the outermost resource overrides.
export function withDynamicScope(schemas) {
  const { draft, random } = schemas;
  const [anchor, reference] = draft === 2020
    ? [{ $dynamicAnchor: 'node' }, { $dynamicRef: '#node' }] : [{ $recursiveAnchor: true }, { $recursiveRef: '#' }];
  const list = { $id: 'https://example.com/list', ...anchor, items: reference, properties: { a: reference } };
  const { definitions, ...root } = schemas.root();
  return {
    ...root,
    ...(random.chance(0.8) ? anchor : {}),
    $id: 'https://example.com/root',
    allOf: [...root.allOf ?? [], { $ref: 'list' }],
    definitions: { ...definitions, list },
  };
}

// Returns the schema, and the "keywords" with which to compile it.
export function generateSchema(values, { drafts = [...DRAFTS.keys(), 7, 2020, 2020], strictness } = {}) {
  const { random } = values;
  const hasExtras = !values.isPortable && random.chance(0.25);
  const schemas = new Schemas(values, { draft: random.pick(drafts), hasExtras, strictness });
  const schema = schemas.draft >= 2019 && random.chance(0.05) ? withDynamicScope(schemas) : schemas.root();
  return { schema, keywords: hasExtras ? ['ajv'] : [] };
}

// The same, made of what the evaluator's loops over objects and arrays take in.
export function generateLoops(values) {
  const schemas = new Schemas(values, { draft: 2020 });
  const { $schema, definitions } = schemas.root();
  return { schema: { $schema, ...schemas.loops(2), definitions }, keywords: [] };
}
