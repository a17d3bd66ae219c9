// A real team's folder, whose references spell out $ids, loads as it is and means what it does to Ajv.

import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { after, test } from 'node:test';
import Ajv from 'ajv';
import { DATA, connect, needsData } from '../lib/pgtest.mjs';

const db = await connect();
after(() => db.end());

// Copies of a document, each with a wrong value two levels down, where the references lead.
function damage(document) {
  return Object.entries(document).filter(([, value]) => value?.constructor === Object)
    .map(([key, value]) => ({ ...document, [key]: { ...value, id: [] } }));
}

function unpack(version) {
  const files = JSON.parse(readFileSync(join(DATA, `webhooks/${version}.json`), 'utf8'));
  const folder = mkdtempSync(join(process.env.JSONSCHEMA_SANDBOX, 'webhooks'));
  for (const [path, document] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), JSON.stringify(document));
  }
  return { files, folder };
}

for (const version of ['7.3.1', '7.6.1']) {
  test(`octokit/webhooks ${version}`, needsData, async () => {
    const { files, folder } = unpack(version);
    const paths = Object.keys(files);
    const said = execFileSync('jsonschema-load', ['--prefix', `${version}/`, '--no-assert-formats', folder],
      { encoding: 'utf8', stdio: 'pipe' });
    assert.match(said, new RegExp(`${paths.length} of ${paths.length} schemas changed`));
    const again = await db.query('SELECT name FROM jsonschema_load($1, $2, assert_formats => false) WHERE changed',
      [files, `${version}/`]);
    assert.deepEqual(again.rows, []);

    const ajv = new Ajv({ strict: false, validateFormats: false, inlineRefs: false, schemas: Object.values(files) });
    const seen = new Set();
    for (const path of paths.filter((_, n) => n % 12 === 0)) {
      const name = `${version}/${path}`;
      const { rows: [{ example }] } = await db.query('SELECT jsonschema_examples(jsonschema_get($1)) AS example', [name]);
      for (const document of [example, ...damage(example)]) {
        const { rows: [{ valid }] } = await db.query(
          'SELECT jsonb_matches_schema(jsonschema_get($1), $2) AS valid', [name, JSON.stringify(document)]);
        assert.equal(valid, ajv.validate(files[path].$id, document), path);
        seen.add(valid);
      }
    }
    assert.equal(seen.size, 2);
  });
}

test('the report from one to the other fits on a page', needsData, () => {
  const { status, stdout, stderr } = spawnSync('jsonschema-load',
    ['--prefix=7.3.1/', '--no-assert-formats', '--compatibility=backward', unpack('7.6.1').folder], { encoding: 'utf8' });
  assert.equal(status, 1);
  assert.equal(stdout.match(/"custom_properties" is now required/g).length, 1);
  assert.ok((stdout + stderr).split('\n').length < 60, stdout + stderr);
});
