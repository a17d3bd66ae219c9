// Pairs of schemas that are nearly the same, so that whether one contains the other is a fine point.

import { DRAFTS } from './schemas.mjs';
import { Exact, isContainer, isObject } from './values.mjs';

const NAMES = ['a', 'b', 'ab'];
const TYPES = ['object', 'array', 'string', 'number', 'integer', 'boolean', 'null'];
const PATTERNS = ['^a', 'b$', '^a*$', '^.$', '^(ab)+$', '^[ab]{1,2}$', 'a.?b', '^(?!a)', '^(?=.*b)a', '^((?!ab).)*$', '\\bb',
  '^(.)\\1', '(?<=a)b', '^(a|b?)*$', '^$'];
const FEW_VALUES = [0, 1, 'a'];
const SMALL_VALUES = [null, true, 0, 1, 2, 0.5, '', 'a', 'b', 'ab', [], {}];

const clone = (value) => {
  if (Array.isArray(value)) return value.map(clone);
  return isObject(value) ? Object.fromEntries(Object.entries(value).map(([key, member]) => [key, clone(member)])) : value;
};

// Every container in a schema.
function containers(value) {
  return isContainer(value) ? [value, ...Object.values(value).flatMap(containers)] : [];
}

const SWAPS = {
  anyOf: 'oneOf', oneOf: 'anyOf', allOf: 'anyOf', minimum: 'maximum', maximum: 'minimum', then: 'else', else: 'then',
  additionalProperties: 'unevaluatedProperties', unevaluatedProperties: 'additionalProperties', contains: 'items',
};

// A copy in which one keyword, or one member of one, is gone or has another value.
export function changeKeyword(random, schema) {
  const copy = clone(schema);
  const places = containers(copy).flatMap((holder) => Object.keys(holder).map((key) => [holder, key]))
    .filter(([, key]) => !/^(\$schema|\$id|id|definitions|\$defs|description|title|markdownDescription)$/.test(key));
  if (places.length === 0) return copy;
  const [holder, key] = random.pick(places);
  const value = holder[key];

  if (random.chance(0.35)) {
    if (!Array.isArray(holder)) delete holder[key];
    else if (holder.length > 1) holder.splice(Number(key), 1);
  } else if (Object.hasOwn(SWAPS, key) && random.chance(0.6)) {
    delete holder[key];
    holder[SWAPS[key]] = value;
  } else if (typeof value === 'number') {
    holder[key] = value + (value > 1 ? random.pick([-1, 1]) : 1);
  } else if (typeof value === 'boolean') {
    holder[key] = !value;
  } else if (typeof value === 'string' && (key === 'type' || key === 'pattern')) {
    holder[key] = random.pick(key === 'type' ? TYPES : PATTERNS);
  } else if (isObject(value) && !/properties$|^dependen/i.test(key)) {
    Object.assign(value, random.pick([{ minLength: 1 }, { maxItems: 2 }, { maxProperties: 3 }, { additionalProperties: false }]));
  } else if (Array.isArray(value)) {
    value.reverse();
  }
  return copy;
}

// Schemas about one kind of value, from so few names and numbers that most documents which matter can be listed.
class NarrowSchemas {
  constructor(random, draft, kind) {
    Object.assign(this, { random, draft, kind });
  }

  count() {
    return this.random.integer(0, 3);
  }

  listing(values) {
    return { enum: this.random.some(values, 1, 4) };
  }

  child() {
    const { random } = this;
    return random.choose([
      [3, () => ({ type: random.pick(TYPES) })],
      [3, () => this.listing(SMALL_VALUES)],
      [2, () => ({ not: random.pick([{}, { type: random.pick(TYPES) }, this.listing(SMALL_VALUES)]) })],
      [1, () => this.number()],
      [1, () => ({})],
      [0.5, () => ({ $ref: '#' })],
    ]);
  }

  number() {
    const { random } = this;
    const limit = () => random.integer(-2, 12) / 2;
    const exclusive = (name, flag) => (this.draft > 4 ? { [flag]: limit() } : { [name]: limit(), [flag]: true });
    return random.pick([
      () => ({ minimum: limit() }), () => ({ maximum: limit() }),
      () => exclusive('minimum', 'exclusiveMinimum'), () => exclusive('maximum', 'exclusiveMaximum'),
      () => ({ multipleOf: random.pick([0.25, 0.5, 1, 1.5, 2, 3, 6]) }), () => ({ type: 'integer' }),
      () => this.listing([-1, 0, 0.5, 1, 2, 3, 4]),
    ])();
  }

  string() {
    const { random } = this;
    return random.pick([
      () => ({ minLength: this.count() }), () => ({ maxLength: this.count() }), () => ({ pattern: random.pick(PATTERNS) }),
      () => ({ pattern: random.pick(PATTERNS) }), () => this.listing(['', 'a', 'b', 'ab', 'aa']),
    ])();
  }

  array() {
    const { random } = this;
    const [tuple, after] = this.draft >= 2020 ? ['prefixItems', 'items'] : ['items', 'additionalItems'];
    const leading = () => ({ [tuple]: random.list(1, 2, () => this.child()) });
    return random.pick([
      () => ({ minItems: this.count() }), () => ({ maxItems: this.count() }), () => ({ uniqueItems: true }),
      () => ({ uniqueItems: true, minItems: random.integer(2, 3), [tuple]: random.list(2, 3, () => this.listing(FEW_VALUES)) }),
      () => ({ items: this.child() }), leading, () => ({ ...leading(), [after]: this.child() }),
      () => ({ contains: this.child() }), () => ({ contains: this.child(), [random.pick(['minContains', 'maxContains'])]: this.count() }),
      () => ({ ...this.logic(0), unevaluatedItems: this.child() }), () => this.listing([[], [1], [0, 1], [1, 1], ['a']]),
    ])();
  }

  object() {
    const { random } = this;
    const named = () => ({ properties: Object.fromEntries(random.some(NAMES, 1, 2).map((name) => [name, this.child()])) });
    const matched = () => ({ patternProperties: { [random.pick(PATTERNS)]: this.child() } });
    const tagged = () => ({ properties: { a: this.listing(FEW_VALUES) }, ...(random.chance(0.7) ? { required: ['a'] } : {}) });
    const rest = () => (random.chance(0.5) ? false : this.child());
    return random.pick([
      () => ({ minProperties: this.count() }), () => ({ maxProperties: this.count() }), () => ({ required: random.some(NAMES, 1, 2) }),
      tagged, tagged, () => ({ required: ['b'], properties: { b: { type: 'object', ...tagged() } } }),
      named, matched, () => ({ ...named(), additionalProperties: rest() }), () => ({ ...matched(), additionalProperties: rest() }),
      () => ({ propertyNames: this.string() }), () => ({ dependencies: { [random.pick(NAMES)]: [random.pick(NAMES)] } }),
      () => ({ ...this.logic(0), unevaluatedProperties: rest() }), () => this.listing([{}, { a: 1 }, { a: 1, b: null }, { b: 'a' }]),
    ])();
  }

  logic(depth) {
    const { random } = this;
    const part = () => this.any(depth);
    return random.choose([
      [3, () => ({ allOf: random.list(2, 3, part) })],
      [2, () => ({ [random.pick(['anyOf', 'oneOf'])]: random.list(2, 3, part) })],
      [2, () => ({ not: part() })],
      [1, () => ({ if: part(), then: part(), ...(random.chance(0.5) ? { else: part() } : {}) })],
    ]);
  }

  any(depth) {
    return depth > 0 && this.random.chance(0.6) ? this.logic(depth - 1) : this[this.kind]();
  }

  root() {
    return { $schema: DRAFTS.get(this.draft), type: this.kind, allOf: this.random.list(1, 4, () => this.any(this.random.integer(0, 2))) };
  }
}

// The same, with the keywords of Ajv and Amanda, which the prover must reconcile with the standard ones.
class NarrowExtras extends NarrowSchemas {
  number() {
    const { random } = this;
    const range = [random.integer(-2, 4) / 2, random.integer(5, 12) / 2];
    return random.chance(0.5) ? super.number() : random.pick([
      { range }, { exclusiveRange: range }, { divisibleBy: random.pick([0.5, 2, 3]) }, { except: random.some([0, 0.5, 1, 2], 1, 3) },
    ]);
  }

  string() {
    const { random } = this;
    return random.chance(0.5) ? super.string() : random.pick([
      { length: this.count() }, { except: random.some(['', 'a', 'b', 'ab'], 1, 3) },
      { regexp: { pattern: random.pick(PATTERNS).replace('a', 'A'), flags: random.pick(['i', 'im', 'is', 'iy', 'm']) } },
    ]);
  }

  array() {
    const { random } = this;
    return random.chance(0.7) ? super.array() : random.pick([
      { uniqueItemProperties: ['a'] }, { except: random.some([[], [1], [0, 1], [1, 1]], 1, 2) },
      { items: { typeof: random.pick(['object', 'number']) } }, { contains: { instanceof: random.pick(['Array', 'Object']) } },
    ]);
  }

  object() {
    const { random } = this;
    const pointer = () => random.pick(['/a', '/a/0', '/b/a']);
    const cases = (make) => random.some(['a', 'b'], 1, 2).map(make);
    const branch = (tag) => ({ allOf: [super.object()], properties: { a: { enum: [tag] } }, required: ['a'] });
    return random.chance(0.5) ? super.object() : random.pick([
      () => ({ [random.pick(['anyRequired', 'oneRequired', 'prohibited'])]: random.some(NAMES, 1, 3) }),
      () => ({ properties: { [random.pick(NAMES)]: this.child() }, allRequired: true }),
      () => ({ patternRequired: random.some(PATTERNS, 1, 2) }),
      () => ({ deepRequired: [pointer()] }),
      () => ({ deepProperties: { [pointer()]: this.child() } }),
      () => ({ discriminator: { propertyName: 'a' }, oneOf: cases(branch) }),
      () => ({
        select: random.pick(['a', { $data: '0/a' }]),
        selectCases: Object.fromEntries(cases((tag) => [tag, super.object()])),
        selectDefault: super.object(),
      }),
    ])();
  }
}

function narrowDocuments(random, kind, count = 400) {
  const child = () => random.pick([...SMALL_VALUES, false, -1, 3, 6, new Exact('1.0'), [1], { a: 1 }]);
  const text = () => random.list(0, 5, () => random.pick('aabb c\n')).join('');
  const make = {
    number: () => random.pick([(n) => n / 8, (n) => n, (n) => new Exact(`${n % 8}.0`), (n) => n / 2])(random.integer(-10, 56)),
    string: text,
    array: () => random.list(0, 4, random.chance(0.3) ? () => random.pick(FEW_VALUES) : child),
    object: () => ({
      ...Object.fromEntries(random.list(0, 4, () => [random.chance(0.7) ? random.pick(NAMES) : text(), child()])),
      ...random.pick([{}, {}, { a: random.pick(FEW_VALUES) }, { a: random.pick(FEW_VALUES), b: { a: random.pick(FEW_VALUES) } }]),
    }),
  }[kind];
  return random.list(count, count, make);
}

export function narrowPair(random, hasExtras = false) {
  const kind = random.pick(['number', 'string', 'array', 'array', 'object', 'object']);
  const make = () => new (hasExtras ? NarrowExtras : NarrowSchemas)(random, random.pick([4, 2019, 2020, 2020]), kind);
  const first = make();
  const schema = first.root();
  const other = random.chance(0.5) ? make().root() : { ...schema, allOf: [...schema.allOf.slice(1), first.any(1)] };
  const keywords = hasExtras ? ['ajv', 'amanda'] : [];
  return { sources: [{ schema, keywords }, { schema: other, keywords }], documents: narrowDocuments(random, kind) };
}

// A schema of so few keywords that no other hides a fault in one.
export function tinySchema(random) {
  const kind = random.pick(['number', 'string', 'array', 'object', 'object', 'object']);
  const schemas = new NarrowExtras(random, random.pick([4, 2019, 2020, 2020]), kind);
  const schema = { $schema: DRAFTS.get(schemas.draft), ...schemas.any(random.integer(0, 1)) };
  return { source: { schema, keywords: ['ajv', 'amanda'] }, documents: narrowDocuments(random, kind, 25) };
}
