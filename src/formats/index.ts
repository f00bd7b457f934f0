export { checkFields, checkMesh } from './check.js';
export { readFieldFile, readMeshFile, readRequestFile, writeDataset } from './files.js';
export type { FieldSet, Format, NamedBytes, OutputFile } from './format.js';
export { type DecodedRequest, decodeFields, decodeRequest } from './json/decode.js';
export { encodeDataset, encodeMesh, type Form } from './json/encode.js';
export { NPZ_MEDIA_TYPE, parseBody, serialiseNpz } from './json/index.js';
export { serialiseJson } from './json/serialise.js';
export type * from './json/types.js';
export { companionNames, formatNamed, formatOfFileName, FORMATS, OUTPUT_FORMATS, splitFileName } from './table.js';
