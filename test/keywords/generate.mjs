// Seeded schemas that use every keyword of the ajv set, and documents for them.
// Names and values are few, so that they meet often. Nothing here touches the
// deliberate differences from Ajv, which ajv.test.mjs lists one by one.

import { seededRandom } from '../lib/pgtest.mjs';

const NAMES = ['a', 'b', 'c', 'a/b'];
const NUMBERS = [-2, -1, 0, 0.5, 1, 2, 2.5, 3, 4];
const STRINGS = ['', 'a', 'b', 'A', 'ab', ' a ', '1', '^a', 'b$', 'true', 'a\nb', 'ipv4', '10.0.0.1', 'É'];
const SCALARS = [...NUMBERS, ...STRINGS, true, false, null];
const TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object'];
const TRANSFORMS = ['trim', 'trimStart', 'trimEnd', 'trimLeft', 'trimRight', 'toLowerCase', 'toUpperCase'];

// JavaScript takes ['a'] for the name 'a'.
const unlikeName = (item) => (Array.isArray(item) && item.length === 1 ? [...item, 0] : item);

export function makeGenerator(seed) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const pick = (items) => items[below(items.length)];
  const some = (items) => items.filter(() => random() < 0.4);
  const several = (items) => [...new Set([pick(items), pick(items)])];
  const times = (count, make) => Array.from({ length: count }, make);
  const keyed = (keys, make) => Object.fromEntries(keys.map((key) => [key, make(key)]));

  function value(depth) {
    const shape = depth > 0 ? below(5) : 4;
    if (shape === 0) return times(below(4), () => unlikeName(value(depth - 1)));
    if (shape === 1) return keyed(some(NAMES), () => value(depth - 1));
    return shape === 2 && below(3) === 0 ? some(NAMES) : pick(SCALARS);
  }

  // "list" and "rows" are always there, for pointers that must lead somewhere.
  function document() {
    return {
      ...keyed([...some(NAMES), ...some(NAMES)], () => value(2)),
      list: times(1 + below(3), () => pick(SCALARS)),
      rows: times(below(4), () => ({ a: value(1), b: below(3), ...keyed(some(['c']), () => 1) })),
    };
  }

  // "level" is how far below the document's root the subschema applies.
  function data(level, mustExist) {
    const up = 1 + below(level);
    const sure = ['0', '/list', '/list/0', '/list/length', ...(level > 0 ? ['0#', `${up}`] : [])];
    const unsure = ['/a', '/b', '/a~1b', '/list/1', ...(level > 0 ? [`${up}/a`, `${up}/b`, `${up}/0`] : [])];
    return { $data: pick(mustExist ? sure : [...sure, ...unsure, ...unsure]) };
  }

  function keywords(depth, level) {
    const or = (fixed) => (below(2) ? data(level) : fixed);
    const here = () => schema(depth - 1, level);
    const inner = (levels = 1) => schema(depth - 1, level + levels);
    const bounds = () => [pick([-1, 0, 1]), pick([2, 2.5, 3])];
    const branch = (tag) => ({ required: ['a'], properties: { a: tag, b: inner() } });
    const leaves = [
      () => ({ [pick(['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'])]: or(pick(NUMBERS)) }),
      () => ({ [pick(['min', 'max']) + pick(['Length', 'Items', 'Properties'])]: or(below(4)) }),
      () => ({ multipleOf: or(pick([0.5, 2])) }),
      () => ({ pattern: or('^a') }),
      () => ({ type: 'string', format: or('ipv4') }),
      () => ({ required: or(some(NAMES)) }),
      () => ({ uniqueItems: or(true) }),
      () => ({ enum: or(several(SCALARS)) }),
      () => ({ const: below(2) ? data(level, true) : value(1) }),
      () => ({ type: pick([pick(TYPES), several(TYPES)]), nullable: pick([true, false]) }),
      () => ({ typeof: pick(['object', several(['undefined', 'string', 'number', 'object', 'function', 'boolean', 'symbol'])]) }),
      () => ({ instanceof: pick(['Array', several(['Object', 'Array', 'Function', 'Number', 'String', 'Date', 'RegExp', 'Buffer', 'Promise'])]) }),
      () => ({ [pick(['range', 'exclusiveRange'])]: bounds() }),
      () => ({ regexp: pick(['/^a/i', '/^b/m', '/b/', '/é/iu', { pattern: 'a.b', flags: 's' }, { pattern: 'a$' }]) }),
      () => ({ [pick(['prohibited', 'anyRequired', 'oneRequired'])]: some(NAMES) }),
      () => ({ patternRequired: some(['^a', 'b$', 'c']) }),
      () => ({ deepRequired: several(level === 0 ? ['/list/1', '/rows/0/c', '/a~1b'] : ['/a', '/a~1b']) }),
    ];
    const applicators = [
      () => ({ properties: keyed(several(NAMES), () => inner()), allRequired: below(4) === 0 }),
      () => ({ [pick(['items', 'additionalProperties'])]: inner() }),
      () => ({ contains: inner(), minItems: 1 }),
      () => ({ items: [inner(), inner()], additionalItems: inner() }),
      () => ({ patternProperties: { '^a': inner() } }),
      () => ({ [pick(['allOf', 'anyOf', 'oneOf'])]: [here(), here()] }),
      () => ({ not: here() }),
      () => ({ if: here(), then: here(), else: here() }),
      () => ({ dependencies: { a: here(), b: some(NAMES) } }),
      () => ({ deepProperties: { [pick(['/a/b', '/list/0', '/a/1', '/a~1b/c'])]: inner(2) } }),
      () => ({
        select: or(pick([...NUMBERS, ...STRINGS, true])),
        selectCases: keyed(some(['a', 'b', '1', '0.5', '-1', 'true', 'null', '']), here),
        ...keyed(some(['selectDefault']), here),
      }),
      () => ({
        type: 'object',
        discriminator: { propertyName: 'a' },
        oneOf: [branch({ const: 'a' }), branch({ enum: ['b', 'ab', '1', 'A'] })],
      }),
    ];
    return pick(depth > 0 && below(2) ? applicators : leaves)();
  }

  function schema(depth, level) {
    return below(4) ? keywords(depth, level) : { allOf: times(2, () => keywords(depth, level)) };
  }

  function validatingSchema() {
    return pick([
      () => schema(3, 0),
      () => ({ properties: keyed(several(NAMES), () => schema(2, 1)) }),
      () => ({ properties: { list: { items: schema(1, 2) } } }),
      () => ({ properties: { rows: { uniqueItemProperties: some(['a', 'b']), items: schema(1, 2) } } }),
    ])();
  }

  // Each property is described once, so that no two defaults compete.
  function fillingSchema(depth, definitions) {
    const child = () => ({ ...fillingSchema(depth - 1, definitions), ...keyed(some(['default']), () => value(1)) });
    const shape = depth > 0 ? below(7) : 5 + below(2);
    if (shape === 0) return { items: child() };
    if (shape === 1) return { items: times(2, () => ({ ...child(), default: value(1) })) };
    if (shape === 2) return { properties: keyed(several(NAMES), child), additionalProperties: child() };
    if (shape === 3) return { allOf: [{ properties: { a: child() } }, { patternProperties: { '^b': child() } }] };
    if (shape === 4) {
      const name = `d${definitions.push({ properties: keyed(NAMES, child) })}`;
      return { $ref: `#/definitions/${name}` };
    }
    if (shape === 5) return { transform: times(below(3), () => pick(TRANSFORMS)) };
    return { transform: ['trim', 'toEnumCase'], enum: ['A', 'aB', 'é', 1] };
  }

  function defaultingSchema() {
    const definitions = [];
    const properties = keyed(NAMES, () => fillingSchema(2, definitions));
    return { properties, definitions: Object.fromEntries(definitions.map((each, i) => [`d${i + 1}`, each])) };
  }

  return { document, validatingSchema, defaultingSchema };
}
