import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { packageFile, packageVersion } from '../src/package.js';

it('finds the files of the package', () => {
  expect(existsSync(packageFile('LICENSE'))).toBe(true);
  expect(packageVersion()).toMatch(/^\d+\.\d+\.\d+/);
});
