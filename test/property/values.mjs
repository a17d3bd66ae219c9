// JSON values for the generators: drawing, printing, mutating and shrinking.
// They come from small pools, so that a schema and an instance often meet.

// A number that a double would round or respell.
export class Exact {
  constructor(text) {
    this.text = text;
  }
}

export const isObject = (value) => value?.constructor === Object;
export const isContainer = (value) => isObject(value) || Array.isArray(value);

export function print(value) {
  if (value instanceof Exact) return value.text;
  if (Array.isArray(value)) return `[${value.map(print).join(',')}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${print(member)}`).join(',')}}`;
}

const between = (middle) => `abcdefgh${middle}stuvwxyz`;

// Lengths on both sides of 8, 16 and 64 bytes, and long keys that share both ends.
const LONG_KEYS = [
  '', 'é', 'a/b~', 'abcdefg', 'abcdefgh', 'abcdefghi', between(''), between('1'), between('2'),
  between('-'.repeat(48)), between('-'.repeat(49)), between(`${'-'.repeat(24)}+${'-'.repeat(24)}`),
  'a'.repeat(8), 'a'.repeat(9), 'a'.repeat(16), 'a'.repeat(17), 'k'.repeat(200),
];
export const SHORT_KEYS = ['a', 'b', 'c', 'ab', 'tag'];
const STRINGS = [...SHORT_KEYS, 'ba', '1', 'true', 'null', '😀', '😀😀é', '"\\\n', '2024-02-29', '10.0.0.1'];
const PLAIN_NUMBERS = [0, 1, 2, 3, 4, -1, -2, 0.5, 1.5, -2.5, 10, 9999, 10000];
const EXACT_NUMBERS = [
  '1.0', '1.000', '2.0', '0.0', '-0', '1e4', '0.50', '0.1', '0.3', '0.0001', '0.00001', '1e-400', '1e400',
  '-1e400', '1.0000000000000000000001', '0.9999999999999999999999', '9007199254740993', '9007199254740992',
  '9223372036854775807', '9223372036854775808', '-9223372036854775809', '1e19', `1.${'0'.repeat(70)}`,
].map((text) => new Exact(text));

// Numbers of any size and sign that differ only in their last digits.
function drawNeighbours(random) {
  const digits = (low, high) => random.list(low, high, () => random.pick('00099915')).join('');
  const whole = random.chance(0.3) ? '0' : `${random.pick('19')}${digits(0, 20)}`;
  const stem = `${random.pick(['', '-'])}${whole}.${digits(0, random.pick([0, 4, 9]))}`;
  return ['0', '1', '9', '0001', '00001', '99999'].map((ending) => new Exact(stem + ending));
}

// With "isPortable", only what a validator that reads doubles gets right.
export class Values {
  constructor(random, isPortable = false) {
    this.random = random;
    this.isPortable = isPortable;
    this.keys = [...SHORT_KEYS, ...(random.chance(0.3) ? random.some(LONG_KEYS, 2, 6) : [])];
    this.numbers = isPortable ? PLAIN_NUMBERS : random.pick([PLAIN_NUMBERS, EXACT_NUMBERS, drawNeighbours(random)]);
  }

  key() {
    return this.random.pick(this.keys);
  }

  string() {
    return this.random.pick(this.random.chance(0.5) ? this.keys : STRINGS);
  }

  number() {
    return this.random.pick(this.random.chance(0.3) ? PLAIN_NUMBERS : this.numbers);
  }

  scalar() {
    return this.random.choose([
      [4, () => this.string()],
      [4, () => this.number()],
      [3, () => this.random.pick([true, false, null])],
    ]);
  }

  any(depth = 2) {
    if (depth === 0 || this.random.chance(0.6)) return this.scalar();
    const children = this.random.list(0, 3, () => this.any(depth - 1));
    return this.random.chance(0.5) ? children : Object.fromEntries(children.map((child) => [this.key(), child]));
  }

  // An equal value, whose integers may be written with a fraction.
  respell(value) {
    if (Number.isInteger(value) && !this.isPortable && this.random.chance(0.3)) return new Exact(`${value}.00`);
    return isContainer(value) ? fromEntries(value, Object.entries(value).map(([k, v]) => [k, this.respell(v)])) : value;
  }

  // A copy with one change somewhere. "draw" gives a new value, and "name" a new key.
  mutate(value, draw = () => this.any(), name = () => this.key()) {
    const { random } = this;
    const entries = isContainer(value) ? Object.entries(value) : [];
    const at = random.integer(0, entries.length - 1);
    const splice = (count, ...added) => fromEntries(value, entries.toSpliced(at, count, ...added));
    const hasChild = Number(entries.length > 0);

    return random.choose([
      [12 * hasChild, () => splice(1, [entries[at][0], this.mutate(entries[at][1], draw, name)])],
      [2 * hasChild, () => splice(1)],
      [hasChild, () => splice(0, [name(), entries[at][1]])],
      [2 * isContainer(value), () => fromEntries(value, [...entries, [name(), draw()]])],
      [0.3 * hasChild, () => entries[at][1]],
      [0.3, () => [value]],
      [typeof value === 'string' ? 1 : 0, () => random.pick([`${value}x`, [...value].slice(1).join(''), ''])],
      [typeof value === 'number' ? 1 : 0, () => random.pick([value + 1, value - 1, value + 0.5, -value])],
      [1, draw],
    ]);
  }
}

// A container of the same kind as "model".
function fromEntries(model, entries) {
  return Array.isArray(model) ? entries.map(([, child]) => child) : Object.fromEntries(entries);
}

function* smallerThan(value) {
  const entries = isContainer(value) ? Object.entries(value) : [];
  for (const at of entries.keys()) yield fromEntries(value, entries.toSpliced(at, 1));
  for (const [at, [key, child]] of entries.entries()) {
    for (const smaller of smallerThan(child)) yield fromEntries(value, entries.with(at, [key, smaller]));
  }
}

// Removes children for as long as "stillFails" holds, or for ten seconds.
export async function shrink(value, stillFails) {
  const deadline = Date.now() + 10000;
  for (let isSmaller = true; isSmaller;) {
    isSmaller = false;
    for (const smaller of smallerThan(value)) {
      isSmaller = Date.now() < deadline && await stillFails(smaller).catch(() => false);
      if (isSmaller) value = smaller;
      if (isSmaller || Date.now() >= deadline) break;
    }
  }
  return value;
}
