// A generator of instances that are valid, or nearly so. It follows one path
// through a schema's choices and heeds the plainer keywords; the rest is luck.

import { isObject } from './values.mjs';

const MAX_DEPTH = 5;
const MAX_VALUES = 400;
const MAX_SUBSCHEMAS = 60;

const HINTS = {
  object: ['properties', 'required', 'patternProperties', 'additionalProperties', 'unevaluatedProperties'],
  array: ['items', 'prefixItems', 'contains', 'minItems', 'unevaluatedItems', 'uniqueItems'],
  number: ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'],
  string: ['minLength', 'maxLength', 'pattern', 'format'],
};

// The values of a keyword in all of the schemas that have it.
const all = (schemas, keyword) => schemas.map((schema) => schema[keyword]).filter((value) => value !== undefined);

class Instances {
  constructor(values, root) {
    Object.assign(this, { values, random: values.random, root, left: MAX_VALUES });
  }

  // The schemas that one path applies to the same value.
  flatten(schemas) {
    const { random } = this;
    const found = new Set(schemas.filter(isObject));
    for (const schema of found) {
      const target = schema.$ref === '#' ? this.root : this.root.definitions?.[schema.$ref?.split('/').at(-1)];
      const arms = [schema.anyOf, schema.oneOf, schema.type].filter(Array.isArray).map((list) => random.pick(list));
      const branch = random.chance(0.5) ? [schema.if, schema.then] : [schema.else];
      const applied = [target, schema.allOf?.slice(-4), schema.extends, arms, branch].flat();
      if (found.size < MAX_SUBSCHEMAS) applied.filter(isObject).forEach((subschema) => found.add(subschema));
    }
    return [...found];
  }

  value(applying, depth) {
    const { random, values } = this;
    const schemas = this.flatten(applying);
    const listed = [...all(schemas, 'const'), ...all(schemas, 'enum').filter(Array.isArray).map((list) => random.pick(list))];
    if (depth > MAX_DEPTH || this.left-- <= 0 || random.chance(0.03)) return values.any(1);
    if (listed.length > 0) return values.respell(random.pick(listed));

    const stated = all(schemas, 'type').flat();
    const hinted = Object.keys(HINTS).filter((type) => HINTS[type].some((keyword) => all(schemas, keyword).length > 0));
    // Where "type" is missing, a value of another type passes.
    switch (random.pick(stated.length > 0 ? stated : [...hinted, ...hinted, ...hinted, ...hinted, 'any'])) {
      case 'object': return this.object(schemas, depth + 1);
      case 'array': return this.array(schemas, depth + 1);
      case 'string': return values.string();
      case 'boolean': return random.chance(0.5);
      case 'null': return null;
      case 'integer': return values.respell(random.integer(-2, 4));
      case 'number': return this.number(schemas);
      default: return values.any();
    }
  }

  number(schemas) {
    const limits = HINTS.number.flatMap((keyword) => all(schemas, keyword)).filter((limit) => limit !== true);
    return limits.length > 0 && this.random.chance(0.4) ? this.random.pick(limits) : this.values.number();
  }

  object(schemas, depth) {
    const { random, values } = this;
    const properties = all(schemas, 'properties');
    const share = random.pick([0.1, 0.6, 0.9]);
    const names = new Set([
      ...all(schemas, 'required').filter(Array.isArray).flat(),
      ...properties.flatMap((map) => Object.keys(map).filter((name) => map[name].required === true || random.chance(share))),
      ...(random.chance(0.3) ? random.some(values.keys, 1, 2) : []),
    ]);
    const member = (name) => schemas.flatMap((schema) => schema.properties?.[name] ?? [
      ...Object.entries(schema.patternProperties ?? {}).filter(([pattern]) => name.match(pattern)).map(([, rule]) => rule),
      schema.additionalProperties ?? schema.unevaluatedProperties,
    ]);
    const filler = values.scalar();
    const padding = random.chance(0.06) ? random.list(10, random.pick([18, 35, 200]), (index) => [`w${index}`, filler]) : [];
    this.left -= padding.length;
    return Object.fromEntries([...padding, ...[...names].map((name) => [name, this.value(member(name), depth)])]);
  }

  array(schemas, depth) {
    const { random } = this;
    const item = (index) => schemas.flatMap((schema) => {
      const [leading, rest] = Array.isArray(schema.items)
        ? [schema.items, schema.additionalItems] : [schema.prefixItems, schema.items];
      return [leading?.[index] ?? rest ?? schema.unevaluatedItems, random.chance(0.5) ? schema.contains : undefined];
    });
    if (depth < 3 && random.chance(0.01)) return random.list(20, random.pick([50, 140]), (index) => (random.chance(0.98) ? index : this.values.any()));
    return random.list(0, random.chance(0.02) ? 40 : 4, (index) => this.value(item(index), depth));
  }
}

export function generateInstances(values, schema, count) {
  return Array.from({ length: count }, () => {
    const instance = new Instances(values, schema).value([schema], 0);
    return values.random.chance(0.25) ? values.mutate(instance) : instance;
  });
}
