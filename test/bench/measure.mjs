// Timing things in turn, and printing the results.

// Runs each contestant once a round, and gives the least milliseconds that each
// took: noise only ever adds. One that returns a number has timed itself.
export async function race(contestants, rounds) {
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(contestants)) {
      const start = performance.now();
      const result = await run();
      const took = typeof result === 'number' ? result : performance.now() - start;
      best[name] = Math.min(best[name] ?? Infinity, took);
    }
  }
  return best;
}

// A contestant that counts rows, and insists on the right answer.
export function counting(db, expected, text, values) {
  return async () => {
    const { rows: [{ count }] } = await db.query(text, values);
    if (Number(count) !== expected) {
      throw new Error(`expected ${expected} rows, counted ${count}: ${text.slice(0, 200)}`);
    }
  };
}

export function geometricMean(numbers) {
  return Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length);
}

function cell(value) {
  if (typeof value !== 'number') return value ?? '';
  return Number.isFinite(value) ? value.toFixed(value >= 100 ? 0 : 2) : '-';
}

// In Markdown, as the manual has it.
export function printTable(title, heading, rows) {
  const lines = [heading, ...rows].map((row) => heading.map((_, i) => cell(row[i])));
  const widths = heading.map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  const pad = (text, i) => (i === 0 ? text.padEnd(widths[i]) : text.padStart(widths[i]));
  lines.splice(1, 0, widths.map((width, i) => '-'.repeat(width - 1) + (i === 0 ? '-' : ':')));
  console.log(`\n${title}\n`);
  for (const line of lines) console.log(`| ${line.map(pad).join(' | ')} |`);
}
