import { validateHeaderValue } from 'node:http';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { warningHeader } from '../../src/jobs/reply.js';

it('puts any warnings into a short, valid header, and counts those left out', () => {
  const warning = fc.record({
    code: fc.constant('note'),
    message: fc.string({ unit: 'binary', maxLength: 200, size: 'max' }),
  });
  const holds = (warnings) => {
    const header = warningHeader(warnings);
    validateHeaderValue('anisomesh-warnings', header);
    expect(header.length).toBeLessThan(3200);
    const read = JSON.parse(header);
    const missing = read.at(-1)?.code === 'more-warnings' ? parseInt(read.pop().message) : 0;
    expect(read.length + missing).toBe(warnings.length);
    expect(warnings).toEqual(expect.arrayContaining(read));
  };
  fc.assert(fc.property(fc.array(warning), holds), { seed: 1 });
});
