// Seeded patterns and subjects, over an alphabet small enough that they meet.

const ALPHABET = [...'aaaabbbcA1_- \n', 'é', 'É', 'K', '\u017f', '\u212a', '\u2028', '🐲'];
const CLASS_ITEMS = ['a', 'b', 'c', 'a-c', 'A-Z', 'k-t', '\\d', '\\w', '\\W', '\\s', '\\S',
  '\\-', 'é', '\\xe0-\\u017f', '\\n', '🐲', '\\uD83D\\uDC00-\\u{1F440}', '\\ud800-\\udfff', '\\b'];
const PROPERTIES = ['\\p{L}', '\\p{Lu}', '\\P{Ll}', '\\p{sc=Latin}', '\\P{ASCII}', '\\p{Emoji}'];
const ATOMS = [...'aaaaaabbbbcA1_ .', '.', 'é', '🐲', 's', 'k', '\\d', '\\D', '\\w', '\\W',
  '\\s', '\\S', '\\n', '\\cJ', '\\x61', '\\u{62}', '\\ud83d\\udc32', '\\ud83d'];
const QUANTIFIERS = ['*', '*', '+', '+', '?', '?', '{2}', '{0}', '{1}', '{0,2}', '{1,3}', '{2,}'];
const LARGE_COUNTS = ['{0,70000}', '{2,66003}', '{1,700}', '{0,130}', '{3,255}', '{65,}'];
const FRAGMENTS = [...'()[]{}|^$*+?.-,\\\\\\\\<>=!:abckpux0128é', '(?', '(?<', '(?<n>', '\\k<n>',
  '(?:', '(?=', '(?<=', '{1}', '{2,1}', '[^', '\\c', '\\u00', '\\d', '\\B', '41'];

export class Generator {
  constructor(random) {
    this.random = random;
  }

  below(limit) {
    return Math.floor(this.random() * limit);
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  several(most, make, separator = '') {
    return Array.from({ length: this.below(most + 1) }, make).join(separator);
  }

  subject() {
    const alphabet = this.narrow ? ['a', 'b'] : this.pick([ALPHABET, ALPHABET, [...'aabc']]);
    return this.several(this.pick([3, 5, 9]), () => this.pick(alphabet));
  }

  // Likely as not malformed, and often legal by Annex B alone.
  scrap() {
    return this.several(7, () => this.pick(FRAGMENTS));
  }

  // A strictly valid pattern. `chances` gives those of the rarer constructs.
  pattern(chances) {
    this.chances = { group: 0.25, lookaround: 0, reference: 0, property: 0, large: 0, ...chances };
    this.groups = 0;
    this.narrow = this.random() < 0.5; // two letters only, for more near misses
    const body = this.disjunction(3).replaceAll('\0', () => {
      const number = this.groups > 0 ? 1 + this.below(this.groups) : 0;
      if (number === 0) return 'a';
      return this.random() < 0.8 ? `(?:\\${number})` : `\\k<g${number}>`;
    });
    return this.pick(['', '^', '^']) + body + this.pick(['', '$', '$']);
  }

  happens(construct) {
    return this.random() < this.chances[construct];
  }

  disjunction(depth) {
    const sequence = () => this.several(depth > 1 ? 3 : 2, () => this.term(depth));
    let text = sequence() || this.term(depth);
    while (this.random() < this.chances.group) text += `|${sequence()}`;
    return text;
  }

  term(depth) {
    if (this.random() < 0.06) return this.pick(['^', '$', '\\b', '\\B']);
    if (depth > 0 && this.happens('lookaround')) {
      return `(?${this.pick(['=', '!', '<=', '<!'])}${this.disjunction(depth - 1)})`;
    }
    const atom = this.atom(depth);
    if (this.random() < 0.55) return atom;
    return atom + this.pick(this.happens('large') ? LARGE_COUNTS : QUANTIFIERS)
      + this.pick(['', '', '', '?']);
  }

  atom(depth) {
    if (depth > 0 && this.happens('group')) {
      const opening = this.random() < 0.3 ? '(?:' : `(?<g${++this.groups}>`;
      return `${opening}${this.disjunction(depth - 1)})`;
    }
    if (this.happens('reference')) return '\0';
    if (this.happens('property')) return this.pick(PROPERTIES);
    if (this.narrow) return this.pick(['a', 'b', '.']);
    if (this.random() < 0.8) return this.pick(ATOMS);
    const item = () => this.pick(this.happens('property') ? PROPERTIES : CLASS_ITEMS);
    return `[${this.pick(['', '', '^'])}${this.several(3, item)}]`;
  }
}
