import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readConfig, ServiceSettings } from '../../src/jobs/config.js';
import { variableName } from '../../src/operations/settings.js';

it('listens on loopback unless told, and puts flags before the environment', () => {
  expect(readConfig({})).toMatchObject({ host: '127.0.0.1', port: 8080, apiKeys: [], maxInflatedMb: 512 });
  expect(readConfig({ PORT: '81' }).port).toBe(81);
  expect(readConfig({ PORT: '81', ANISOMESH_PORT: '82' }).port).toBe(82);
  expect(readConfig({ ANISOMESH_PORT: '82' }, { port: 83 }).port).toBe(83);
  expect(readConfig({ ANISOMESH_API_KEYS: '123, a:b' }).apiKeys).toEqual(['123', 'a:b']);
});

it.each([
  [{ ANISOMESH_WORKERS: '0' }, /^ANISOMESH_WORKERS must be a whole number ≥ 1/],
  [{ ANISOMESH_API_KEYS: 'secret,' }, /^ANISOMESH_API_KEYS must be (?!.*secret)/],
  [{ ANISOMESH_REDIS_URL: 'secret@host' }, /^ANISOMESH_REDIS_URL must be (?!.*secret)/],
  [{ ANISOMESH_API_KEY: 'secret' }, /Did you mean ANISOMESH_API_KEYS/],
])('refuses %j', (environment, message) => {
  expect(() => readConfig(environment)).toThrow(message);
});

it.each(['Dockerfile', 'docker/compose.yaml', 'docker/compose.cluster.yaml', 'docs/deployment.md', 'docs/limits.md'])(
  '%s names only settings that exist',
  (path) => {
    const known = Object.keys(ServiceSettings.properties).map(variableName);
    expect(known).toEqual(expect.arrayContaining(readFileSync(path, 'utf8').match(/ANISOMESH_\w+/g)));
  },
);
