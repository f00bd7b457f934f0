import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { JobStore } from '../../src/jobs/store.js';
import { scratch, until } from '../support/server.js';

const id = 'a'.repeat(32);
let root, store;
beforeEach(async () => void (store = await JobStore.open((root = scratch()))));
afterEach(() => rmSync(root, { recursive: true }));

const create = (owner) =>
  store.drafts.withDirectory((draft) => {
    writeFileSync(join(draft, 'request'), owner);
    return store.create({ id, owner, createdAt: 1, envelope: { operation: 'adapt' } }, draft);
  });

it('lets exactly one of many create a job, and exactly one end it', async () => {
  const created = await Promise.all(['0', '1', '2', '3'].map(create));
  expect(created.filter(Boolean)).toHaveLength(1);
  const winner = `${created.indexOf(true)}`;
  expect([(await store.read(id)).owner, readFileSync(store.requestPath(id), 'utf8')]).toEqual([winner, winner]);

  const states = ['succeeded', 'cancelled', 'failed'];
  const ended = await Promise.all(states.map((state) => store.finish(id, { state, error: { status: 422 } })));
  expect(states.filter((_, k) => ended[k])).toEqual([(await store.read(id)).end.state]);
  expect(readdirSync(join(root, 'drafts'))).toEqual([]);
});

it('does not bring a removed job back', async () => {
  await create('');
  await store.remove(id);
  await store.recordRun(id, { attempts: 1 });
  expect([await store.finish(id, { state: 'cancelled' }), await store.ids()]).toEqual([false, []]);
});

it('takes nothing but an id as the name of a job', async () => {
  await create('');
  expect(await store.read(`../jobs/${id}`)).toBeUndefined();
});

it('sweeps the drafts that no process touches, and those of earlier releases only when they are old', async () => {
  const ages = { 'touched-live': 1, 'touched-dead': 30, 'earlier-live': 30, 'earlier-dead': 4000 };
  for (const [name, seconds] of Object.entries(ages)) {
    writeFileSync(join(root, 'drafts', name), '');
    utimesSync(join(root, 'drafts', name), 0, Date.now() / 1000 - seconds);
  }
  await store.drafts.sweep(3600_000);
  expect(readdirSync(join(root, 'drafts'))).toEqual(['earlier-live', 'touched-live']);
});

it('keeps touching a draft that is in use', async () => {
  await store.drafts.withDirectory(async (draft) => {
    utimesSync(draft, 0, 0);
    await until(() => statSync(draft).mtimeMs > 0);
    await store.drafts.sweep(0);
    expect(readdirSync(draft)).toEqual([]);
  });
});

it('refuses a store of another version, and a path that is no directory', async () => {
  writeFileSync(join(root, 'store.json'), '{"version": 2}');
  await expect(JobStore.open(root)).rejects.toThrow(/version 2/);
  await expect(JobStore.open(join(root, 'store.json'))).rejects.toThrow(/ANISOMESH_DATA_DIR .* cannot be used/);
});
