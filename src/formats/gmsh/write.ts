import type { Context } from '../../runtime/context.js';
import { type Dataset } from '../../mesh/mesh.js';
import { isMistakable, POINT_TAGS } from '../fields.js';
import { allowedFields, allowedName } from '../losses.js';
import { formatNote, labelNotes, type Note } from '../notes.js';
import type { Print } from '../printed-file.js';
import { ownPointTags } from '../parts.js';
import { blocksOf, withCopies } from './blocks.js';
import { Model } from './entities.js';
import { LITERAL_TAGS } from './types.js';
import { Writer } from './writer.js';

const FORBIDDEN = /["\p{Cc}]/gu;

export function writeGmsh(dataset: Dataset, version: 2 | 4, binary: boolean, context: Context): Print {
  const { mesh } = dataset;
  const fields = allowedFields(dataset.fields, FORBIDDEN, POINT_TAGS, context);
  const cellFields = allowedFields(dataset.cellFields, FORBIDDEN, '', context);
  const pointTags = ownPointTags(mesh);
  if (pointTags) fields.set(POINT_TAGS, { width: 1, values: new Float64Array(pointTags), tensor: false });
  const model = new Model(mesh);
  const names = model.names.map(
    ({ dim, number, name }) => `${dim} ${number} "${allowedName(name, FORBIDDEN, context)}"`,
  );
  // meshio takes binary element data only where the numbers rise through the file.
  const listed = blocksOf(mesh, model, version === 4 && !(binary && cellFields.size > 0));
  const blocks = version === 2 ? withCopies(listed) : listed;
  const notes: Note[] = [...fields, ...cellFields]
    .filter(([, field]) => isMistakable({ ...field, integer: false }, mesh.dim))
    .map(([name]) => ['plain', name]);
  const physicals = model.entities.flat().flatMap(({ groups }) => groups);
  if (physicals.some((number) => number < 0) || physicals.every((number) => number === 0)) notes.push([LITERAL_TAGS]);
  notes.push(...labelNotes({ fields, cellFields }));

  return (out) => {
    const writer = new Writer(out, { mesh, model, blocks, version, binary });
    writer.section('MeshFormat', () => {
      out.line(`${version === 4 ? 4.1 : 2.2} ${binary ? 1 : 0} 8`);
      if (binary) out.int32(1);
    });
    if (names.length > 0) out.line(['$PhysicalNames', names.length, ...names, '$EndPhysicalNames'].join('\n'));
    if (version === 4) writer.section('Entities', () => writer.entities());
    writer.section('Nodes', () => (version === 4 ? writer.nodes4() : writer.nodes2()));
    writer.section('Elements', () => (version === 4 ? writer.elements4() : writer.elements2()));
    if (model.links.length > 0) writer.periodic();
    for (const [name, field] of fields) writer.section('NodeData', () => writer.view(name, field, false));
    for (const [name, field] of cellFields) writer.section('ElementData', () => writer.view(name, field, true));
    if (notes.length > 0) out.line(['$Comments', ...notes.map(formatNote), '$EndComments'].join('\n'));
  };
}
