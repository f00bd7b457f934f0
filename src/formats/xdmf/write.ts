import { allOfKind, ELEMENT_KINDS, type Elements, KIND } from '../../mesh/elements.js';
import { type Dataset, type Dim, type Field, vertexCount } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { escapeXml } from '../../words.js';
import { anyTag, NODE_COUNTS } from '../draft.js';
import { isIntegral, isMistakable, pick, POINT_TAGS, toSpace } from '../fields.js';
import type { OutputFile } from '../format.js';
import { writeHdf5 } from '../hdf5/file.js';
import type { NewDataset } from '../hdf5/protocol.js';
import { lastPartOf } from '../links.js';
import { allowedFields, allowedName, withKindsHeld } from '../losses.js';
import { formatNote, tagNotes, wideLabelNotes } from '../notes.js';
import { type Part, partsOf, storedDim, storedPoints } from '../parts.js';
import { TAGS } from '../vtk/grid.js';
import { GRID_NOTE } from './read.js';
import { TOPOLOGIES } from './topologies.js';

const FORBIDDEN = /\p{Cc}/gu;
/** XDMF orders a symmetric tensor xx xy xz yy yz zz. */
const TENSOR_TO_XDMF = [0, 1, 3, 2, 4, 5];

const documentOf = (grid: string): string => `<Xdmf Version="3.0">\n<Domain>\n${grid}\n</Domain>\n</Xdmf>`;
const xmlFile = (name: string, xml: string): OutputFile => ({
  name,
  chunks: [Buffer.from(`<?xml version="1.0"?>\n${xml}\n`)],
});

/** The grid `mesh` and its HDF5 file. meshio takes one grid a file, so `facets` and `edges` get files of their own. */
export function writeXdmf(
  { mesh: given, fields, cellFields }: Dataset,
  baseName: string,
  context: Context,
): OutputFile[] {
  const mesh = withKindsHeld(given, (kind) => ELEMENT_KINDS[kind].name in TOPOLOGIES, context);
  const heavy = new HeavyData(`${lastPartOf(baseName)}.h5`);
  const [dim, vertices] = [storedDim(mesh), vertexCount(mesh)];
  const geometry = `<Geometry GeometryType="${'XYZ'.slice(0, dim)}">${heavy.item('/mesh/geometry', storedPoints(mesh), dim)}</Geometry>`;
  const nodal = allowedFields(fields, FORBIDDEN, POINT_TAGS, context);
  const cellwise = allowedFields(cellFields, FORBIDDEN, TAGS, context);
  const labels = (values: Int32Array): Field => ({
    width: 1,
    values: new Float64Array(values),
    tensor: false,
    integer: true,
  });
  if (anyTag(mesh.pointTags)) nodal.set(POINT_TAGS, labels(mesh.pointTags));
  const gridOf = (name: string, { elements }: Part, store: HeavyData, more: string[] = []): string => {
    const hasAny = elements.kinds.length > 0;
    const tags = hasAny ? [attribute(TAGS, 'Scalar', 'Cell', store.item(`/${name}/tag`, elements.tags, 1))] : [];
    const topology = hasAny ? topologyOf(elements, `/${name}/topology`, store) : cloudOf(vertices, store);
    return [`<Grid Name="${name}" GridType="Uniform">`, topology, geometry, ...tags, ...more, '</Grid>'].join('\n');
  };
  const parts = partsOf(mesh);
  const main = gridOf('mesh', parts[0], heavy, [
    ...[...nodal].map(([name, field], n) => fieldAttribute(name, field, 'Node', `/fields/${n}`, mesh.dim, heavy)),
    ...[...cellwise].map(([name, field], n) =>
      fieldAttribute(name, field, 'Cell', `/cellFields/${n}`, mesh.dim, heavy),
    ),
    ...namesOf(parts, context),
  ]);
  const lower = parts.slice(1).filter(({ elements }) => elements.kinds.length > 0);
  const notes = [
    ...lower.map((part) => [GRID_NOTE, documentOf(gridOf(part.role, part, heavy))]),
    ...tagNotes(parts).filter(([topic]) => topic !== 'tag'),
    ...wideLabelNotes(nodal, cellwise),
  ];
  // Two hyphens would end the comment.
  const comment = notes.map((note) => `\n<!--\n${formatNote(note).replaceAll('--', '\\u002d\\u002d')}\n-->`).join('');
  return [
    xmlFile(`${baseName}.xdmf`, documentOf(main) + comment),
    { name: `${baseName}.h5`, chunks: [writeHdf5(heavy.datasets)] },
    // FEniCSx reads only the HDF5 file that is named as the XDMF file is.
    ...lower.flatMap((part) => {
      const stem = `${baseName}_${part.role}`;
      const own = new HeavyData(`${lastPartOf(stem)}.h5`);
      const xml = documentOf(gridOf(part.role, part, own));
      return [xmlFile(`${stem}.xdmf`, xml), { name: `${stem}.h5`, chunks: [writeHdf5(own.datasets)] }];
    }),
  ];
}

class HeavyData {
  readonly datasets: NewDataset[] = [];
  private readonly fileName: string;

  constructor(fileName: string) {
    this.fileName = fileName;
  }

  /** Stores rows of numbers, and gives the DataItem that finds them. */
  item(path: string, values: NewDataset['values'], width: number): string {
    const shape = width > 1 ? [values.length / width, width] : [values.length];
    this.datasets.push({ path, shape, values });
    const type = values instanceof Int32Array ? 'DataType="Int" Precision="4"' : 'DataType="Float" Precision="8"';
    return `<DataItem Dimensions="${shape.join(' ')}" ${type} Format="HDF">${escapeXml(this.fileName)}:${path}</DataItem>`;
  }
}

const attribute = (name: string, type: string, centre: string, item: string): string =>
  `<Attribute Name="${escapeXml(name)}" AttributeType="${type}" Center="${centre}">${item}</Attribute>`;

function fieldAttribute(name: string, field: Field, centre: string, path: string, dim: Dim, heavy: HeavyData): string {
  const spatial = toSpace(field, dim);
  const { width, values, tensor, integer } = spatial.tensor ? pick(spatial, TENSOR_TO_XDMF, true) : spatial;
  const type = tensor
    ? 'Tensor6'
    : width === 1
      ? 'Scalar'
      : width === 3 && !isMistakable(field, dim)
        ? 'Vector'
        : 'Matrix';
  return attribute(
    name,
    type,
    centre,
    heavy.item(path, integer && isIntegral(values) ? new Int32Array(values) : values, width),
  );
}

const topologyElement = (type: string, count: number, width: number, item: string): string =>
  `<Topology TopologyType="${type}" NumberOfElements="${count}"${width ? ` NodesPerElement="${width}"` : ''}>${item}</Topology>`;

function cloudOf(vertices: number, heavy: HeavyData): string {
  return topologyElement(
    'Polyvertex',
    vertices,
    1,
    heavy.item(
      '/mesh/topology',
      new Int32Array(vertices).map((_, v) => v),
      1,
    ),
  );
}

function topologyOf(elements: Elements, path: string, heavy: HeavyData): string {
  const { kinds, offsets, nodes } = elements;
  const entries = ELEMENT_KINDS.map(({ name }) => TOPOLOGIES[name]!);
  if (allOfKind(elements, kinds[0])) {
    const width = NODE_COUNTS[kinds[0]];
    return topologyElement(entries[kinds[0]][0], kinds.length, width, heavy.item(path, nodes, width));
  }
  const packed = new Int32Array(nodes.length + 2 * kinds.length);
  let at = 0;
  kinds.forEach((kind, e) => {
    packed[at++] = entries[kind][1];
    if (kind === KIND.line) packed[at++] = 2;
    for (let k = offsets[e]; k < offsets[e + 1]; k++) packed[at++] = nodes[k];
  });
  return topologyElement('Mixed', kinds.length, 0, heavy.item(path, packed.subarray(0, at), 1));
}

/** As meshio reads them. */
function namesOf(parts: Part[], context: Context): string[] {
  const maps = parts.flatMap(({ dim, names }) =>
    [...names].map(
      ([tag, name]) => `<map key="${escapeXml(allowedName(name, FORBIDDEN, context))}" dim="${dim}">${tag}</map>`,
    ),
  );
  if (maps.length === 0) return [];
  return [
    `<Information Name="Information" Value="${maps.length}"><![CDATA[<main>${maps.join('')}</main>]]></Information>`,
  ];
}
