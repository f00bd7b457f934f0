import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { OUTPUT_FORMATS, writeDataset } from '../../src/formats/index.js';
import { arrangeFiles, DOWNLOADS, shellQuote } from '../../src/web/request.js';
import { dataset, grid } from '../support/grids.js';

const files = (...names) => names.map((name) => new File([], name));
const roles = (uploads) => uploads.map(({ role, file }) => `${role} ${file.name}`);

describe('dropped files', () => {
  const open = arrangeFiles([], files('u.sol', 'a.mesh'));

  it('are told apart in any order', () => {
    expect(roles(open)).toEqual(['mesh a.mesh', 'solution u.sol']);
    expect(roles(arrangeFiles([], files('a.ele', 'u.CSV.gz', 'a.node')))).toEqual([
      'mesh a.node',
      'mesh a.ele',
      'solution u.CSV.gz',
    ]);
    expect(roles(arrangeFiles([], files('points.csv')))).toEqual(['mesh points.csv']);
  });

  it('join the open mesh if they are solutions, and replace it otherwise', () => {
    expect(roles(arrangeFiles(open, files('v.dat', 'u.sol')))).toEqual([
      'mesh a.mesh',
      'solution v.dat',
      'solution u.sol',
    ]);
    expect(roles(arrangeFiles(open, files('b.vtu')))).toEqual(['mesh b.vtu']);
  });
});

it.each(['plain', '', 'two words', `it's "$HOME" \`x\` \\ ; * ~ !`, 'line\nbreak'])(
  'the shell reads %j back',
  (word) => {
    expect(execFileSync('sh', ['-c', `printf '[%s]' ${shellQuote(word)}`], { encoding: 'utf8' })).toBe(`[${word}]`);
  },
);

describe('downloads', () => {
  it('cover every format', () => {
    expect(DOWNLOADS.map(({ name }) => name).sort()).toEqual(OUTPUT_FORMATS.toSorted());
  });

  it.each(DOWNLOADS)('name $name for what it holds', ({ name, extension }) => {
    const written = writeDataset(name, dataset(grid(2, 2), { u: (x) => x }), 'a', createContext());
    expect(written.length > 1 ? 'a.zip' : written[0].name).toBe(`a.${extension}`);
  });
});
