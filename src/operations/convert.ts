import { Type } from '@sinclair/typebox';
import { defineOperation } from './operation.js';

/** The work is in reading the request and writing the answer, which every operation shares. */
export const convertOperation = defineOperation({
  name: 'convert',
  summary: 'Give a mesh and its fields back in another file format',
  options: Type.Object({}),
  details: Type.Object({}),
  run: ({ mesh, fields, cellFields }) => ({ mesh, fields, cellFields, details: {} }),
});
