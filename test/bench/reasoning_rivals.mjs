// Runs jsoncompat, json-schema-diff and json-schema-faker in a thread, which is replaced if one of them hangs or crashes.

import { readFileSync } from 'node:fs';
import { Worker, isMainThread, parentPort } from 'node:worker_threads';

const PATIENCE_MS = 2000;

let worker = null;

// Resolves to the task's result, which is null if it failed, and its milliseconds.
export async function askRival(task, ...values) {
  if (worker === null) {
    worker = new Worker(new URL(import.meta.url), { resourceLimits: { maxOldGenerationSizeMb: 1000 } });
    worker.on('error', () => {});
    await new Promise((resolve) => { worker.once('message', resolve); });
  }
  const reply = await new Promise((resolve) => {
    const timer = setTimeout(() => resolve({ result: null, took: PATIENCE_MS, isBroken: true }), PATIENCE_MS);
    worker.once('message', (message) => {
      clearTimeout(timer);
      resolve(message);
    });
    worker.postMessage({ task, values });
  });
  if (reply.isBroken) await dismissRivals();
  return reply;
}

export async function dismissRivals() {
  await worker?.terminate();
  worker = null;
}

if (!isMainThread) {
  const jsoncompat = await import('jsoncompat');
  const { generateSync } = await import('json-schema-faker');
  const { default: { diffSchemas } } = await import('json-schema-diff');
  const tasks = {
    diff: async (old, next) => {
      const found = await diffSchemas({ sourceSchema: JSON.parse(old), destinationSchema: JSON.parse(next) });
      return { backward: found.removalsFound, forward: found.additionsFound };
    },
    compare: (old, next) => jsoncompat.check_compat(old, next, 'deserializer'),
    example: (schema) => JSON.stringify(generateSync(JSON.parse(schema), { seed: 1 })),
  };

  jsoncompat.initSync({ module: readFileSync(new URL('jsoncompat_wasm_bg.wasm', import.meta.resolve('jsoncompat'))) });
  parentPort.on('message', async ({ task, values }) => {
    const start = performance.now();
    try {
      parentPort.postMessage({ result: await tasks[task](...values), took: performance.now() - start });
    } catch (error) {
      // A trap leaves WebAssembly's memory in no known state.
      const isBroken = task === 'compare' && (error instanceof WebAssembly.RuntimeError || error instanceof RangeError);
      parentPort.postMessage({ result: null, took: performance.now() - start, isBroken });
    }
  });
  parentPort.postMessage('ready');
}
