// Seeded rounds of a test. By default a test runs a fixed number of them, from
// seed 1. PROPERTY_SEED sets the first seed, and PROPERTY_SECONDS makes each
// test go on for that long. A round depends on its own seed alone.

import { seededRandom } from '../lib/pgtest.mjs';

export class Random {
  constructor(seed) {
    this.next = seededRandom(seed);
  }

  chance(probability) {
    return this.next() < probability;
  }

  // From low to high, both included.
  integer(low, high) {
    return low + Math.floor(this.next() * (high - low + 1));
  }

  pick(choices) {
    return choices[this.integer(0, choices.length - 1)];
  }

  // Calls one of the functions in a list of [weight, function].
  choose(weighted) {
    let left = this.next() * weighted.reduce((sum, [weight]) => sum + weight, 0);
    return weighted.find(([weight]) => (left -= weight) < 0)[1]();
  }

  list(low, high, make) {
    return Array.from({ length: this.integer(low, high) }, (_, index) => make(index));
  }

  // Distinct choices: at least one, unless "low" is 0.
  some(choices, low, high) {
    return [...new Set(this.list(low, high, () => this.pick(choices)))];
  }
}

// Returns how many rounds were run.
export async function runRounds(context, defaultRounds, round) {
  const first = Number(process.env.PROPERTY_SEED ?? 1);
  const seconds = Number(process.env.PROPERTY_SECONDS ?? 0);
  const deadline = Date.now() + 1000 * seconds;
  let seed = first;

  do {
    try {
      await round(new Random(seed));
    } catch (error) {
      throw new Error(`with PROPERTY_SEED=${seed}: ${error.message}`, { cause: error });
    }
    seed++;
  } while (seconds > 0 ? Date.now() < deadline : seed < first + defaultRounds);
  context.diagnostic(`${seed - first} rounds from seed ${first}`);
  return seed - first;
}
