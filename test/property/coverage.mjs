// Which keywords, opcodes and dialects a test's schemas have had. The lists are read from the
// source, so that a new entry is missing until the generator makes it.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../lib/pgtest.mjs';
import { LIMITS, allowing, evaluate } from './database.mjs';
import { OPENAPI } from './dialects.mjs';
import { DRAFTS } from './schemas.mjs';
import { isContainer, isObject } from './values.mjs';

function readList(file, pattern) {
  const matches = [...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(pattern)];
  assert.ok(matches.length > 0, `${pattern} finds nothing in src/${file}`);
  return matches.map((match) => match.slice(1));
}

const ROWS = readList('schema/keyword_list.h', /^KEYWORD\(([^]*?)\)$/gm).map(([columns]) => {
  const [id, name, drafts, vocabulary, shape] = columns.split(/,\s*/);
  return { id, name: JSON.parse(name), drafts, vocabulary, shape };
});
// No literal program has a fused opcode, so the prover never meets one.
const OPCODES = readList('run/opcodes.h', /^#define (?!FUSED|ALL)\w+_OPCODES\(X\)((?:.*\\\n)*.*)/gm)
  .flatMap(([rows]) => rows.match(/(?<=\bX\()\w+/g));
const DIALECTS = readList('schema/dialect.c', /^\t\{"(openapi-[\d.]+)"/gm).flat();
const KEYWORD_SETS = readList('schema/dialect.c', /"The keyword sets are ([^"]*)\."/g)[0][0].split(/, | and /);

// These never fail. Each counts when a schema has the row of keyword_list.h that compiles to it.
const NOTES = { ANNOTATION: 'TITLE', DEFAULT: 'DEFAULT', DYNAMIC_DEFAULTS: 'DYNAMIC_DEFAULTS', TRANSFORM: 'TRANSFORM' };

// SQL does not show a program. So any other opcode counts when a document fails at or under a
// keyword that compiles to it. "false" and "$data" stand for a keyword with such a value.
const FAILS_AT = {
  FAIL: 'false', TYPE: 'type', CONST: 'const', ENUM: 'enum', EXCEPT: 'except', MINIMUM: 'minimum', MAXIMUM: 'maximum',
  MULTIPLE_OF: 'multipleOf', LENGTH: 'maxLength', COUNT: 'minItems', PATTERN: 'pattern', FORMAT: 'format',
  CONTENT: 'contentEncoding', REQUIRED: 'required', PATTERN_REQUIRED: 'patternRequired', DEEP_REQUIRED: 'deepRequired',
  UNIQUE_ITEMS: 'uniqueItems', UNIQUE_PROPERTY: 'uniqueItemProperties', DATA: '$data', PROPERTIES: 'properties',
  PATTERN_PROPERTIES: 'patternProperties', OTHER_PROPERTIES: 'additionalProperties', PROPERTY_NAMES: 'propertyNames',
  TUPLE: 'prefixItems', ITEMS: 'additionalItems', CONTAINS: 'contains', UNEVALUATED: 'unevaluatedProperties', REF: '$ref',
  ALL_OF: 'allOf', ANY_OF: 'anyOf', ONE_OF: 'oneOf', NOT: 'not', IF: 'then', DEPENDENT: 'dependentSchemas',
  SELECT: 'selectDefault', DISPATCH: 'discriminator',
};

// A row's drafts are like "SINCE(DRAFT_06) | ONLY(DRAFT_UNSTATED)". An unstated draft sorts last.
function hasDraft({ drafts }, draft) {
  return drafts === 'ALL_DRAFTS' || [...drafts.matchAll(/(\w+)\(DRAFT_(\w+)\)/g)].some(([, relation, name]) => {
    const limit = Number(name) || Infinity;
    return { SINCE: draft >= limit, UP_TO: draft <= limit, ONLY: draft === limit }[relation];
  });
}

function hasVocabulary({ vocabulary }, { dialect, keywords }) {
  const sets = KEYWORD_SETS.filter((set) => vocabulary.split(' | ').includes(`VOCAB_${set.toUpperCase()}`));
  return sets.length === 0 || sets.some((set) => keywords.includes(set))
    || vocabulary.includes(dialect?.toUpperCase().replace(/\W/g, '_'));
}

// Enough to tell apart the rows of one name.
function hasShape({ shape }, value) {
  if (/^SHAPE_(BOUND_)?FLAG\b/.test(shape)) return typeof value === 'boolean';
  if (/^SHAPE_(NUMBER|NAMES|RANGE)\b/.test(shape)) return typeof value !== 'boolean';
  return shape !== 'SHAPE_SCHEMA' || !Array.isArray(value);
}

// The generators name no property like a keyword, so every object can be taken for a schema.
function listMembers(value) {
  if (!isContainer(value)) return [];
  return [...(isObject(value) ? Object.entries(value) : []), ...Object.values(value).flatMap(listMembers)];
}

export class Coverage {
  rows = new Set();
  failures = new Set();
  options = new Set();

  // "source" is from generateAnySchema(), and "compiled" is the text of its jsonschema value.
  async add(db, source, compiled, instances) {
    const { schema, dialect, keywords } = source;
    const draft = OPENAPI.get(dialect) ?? [...DRAFTS].find(([, uri]) => uri === schema.$schema)?.[0] ?? Infinity;

    [dialect, ...keywords].forEach((option) => this.options.add(option));
    for (const [name, value] of listMembers(schema)) {
      this.rows.add(name === 'x-unknown' ? 'UNKNOWN' : ROWS.find((row) => (
        row.name === name && name !== '' && hasDraft(row, draft) && hasVocabulary(row, source) && hasShape(row, value)))?.id);
    }
    const locations = await allowing(LIMITS, evaluate(
      db, 'ARRAY(SELECT keyword_location FROM jsonb_schema_errors(schema, instance))', compiled, instances));
    for (const location of new Set(locations?.flat())) {
      const path = location.split('/').slice(1);
      const value = path.reduce((parent, key) => parent?.[key], schema);
      const isData = value?.$data !== undefined && path.at(-1) !== 'select';
      [...path.slice(0, isData ? -1 : undefined), isData && '$data', value === false && 'false'].forEach((key) => this.failures.add(key));
    }
  }

  listMissing() {
    const hasOpcode = (name) => (name in NOTES ? this.rows.has(NOTES[name]) : this.failures.has(FAILS_AT[name]));
    return [
      ...ROWS.filter(({ id }) => !this.rows.has(id)).map(({ id }) => `KW_${id}`),
      ...OPCODES.filter((name) => !hasOpcode(name)).map((name) => `OP_${name}`),
      ...[...DIALECTS, ...KEYWORD_SETS].filter((option) => !this.options.has(option)),
    ];
  }
}
