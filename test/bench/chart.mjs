// The manual's chart: a row for each set, and a dot for each validator.

import { writeFileSync } from 'node:fs';

const SERIES = [
  { column: 'ajv', label: 'bare scan + Ajv', colour: '#999999' },
  { column: 'blaze', label: 'bare scan + Blaze', colour: '#e69f00' },
  { column: 'engine', label: "pg_jsonschema's engine", colour: '#cc79a7' },
  { column: 'ours', label: 'jsonschema', colour: '#0072b2' },
];
const WIDTH = 720;
const LEFT = 180;
const RIGHT = 700;
const TOP = 60;
const ROW = 19;

const label = (x, y, words, attributes = '') => `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${words}</text>`;
const dot = (x, y, colour) => `<circle cx="${x.toFixed(1)}" cy="${y}" r="4.5" fill="${colour}"/>`;
const rule = (x1, y1, x2, y2, colour) => `<path d="M${x1.toFixed(1)} ${y1}L${x2.toFixed(1)} ${y2}" stroke="${colour}"/>`;

export function drawChart(file, results) {
  const ratios = results.flatMap((result) => SERIES.map(({ column }) => result[column])).filter(Number.isFinite);
  const lowest = Math.log2(Math.min(0.9, ...ratios));
  const highest = Math.ceil(Math.log2(Math.max(...ratios)));
  const x = (ratio) => LEFT + (RIGHT - LEFT) * (Math.log2(ratio) - lowest) / (highest - lowest);
  const bottom = TOP + results.length * ROW;
  const parts = [label(10, 20, 'Time to filter a table, relative to a scan that only opens each document', 'font-weight="bold"')];

  SERIES.toReversed().forEach(({ label: name, colour }, i) => {
    parts.push(dot(15 + i * 180, 40, colour), label(25 + i * 180, 44, name));
  });
  for (let power = 0; power <= highest; power++) {
    const at = x(2 ** power);
    parts.push(rule(at, TOP - 6, at, bottom, power === 0 ? '#444444' : '#dddddd'),
      label(at, bottom + 15, `${2 ** power}×`, 'text-anchor="middle"'));
  }
  results.forEach((result, i) => {
    const y = TOP + i * ROW + 6;
    const weight = i === results.length - 1 ? 'font-weight="bold"' : '';
    parts.push(rule(LEFT, y, RIGHT, y, '#f0f0f0'), label(LEFT - 10, y + 4, result.name, `text-anchor="end" ${weight}`),
      ...SERIES.filter(({ column }) => Number.isFinite(result[column]))
        .map(({ column, colour }) => dot(x(result[column]), y, colour)));
  });
  parts.push(label(10, bottom + 36, 'The engine runs in the same server. Blaze and Ajv are timed without it, on documents already parsed.'));

  writeFileSync(file, [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 48}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="white"/>', ...parts, '</svg>', '',
  ].join('\n'));
}
