import { InputError } from '../../errors.js';
import type { Dataset } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { checkListedCells } from '../check.js';
import { joinFields, pick } from '../fields.js';
import type { InputFile, NamedBytes } from '../format.js';
import type { Hdf5File } from '../hdf5/file.js';
import { asReals } from '../io/numbers.js';
import { asBuffer, quoteAll } from '../io/text.js';
import { childrenNamed, parseMarkup, type XmlElement } from '../io/xml.js';
import { type Note, readNotes } from '../notes.js';
import { gridToDataset } from '../vtk/from-grid.js';
import { type DataArray, PLAIN } from '../vtk/grid.js';
import { joinPieces } from '../vtk/pieces.js';
import { XdmfDocument } from './document.js';
import { mergeGrids, type NamedGrid } from './merge.js';
import { cellsOfTopology } from './topologies.js';

/** The topic of a note that holds a grid. meshio refuses a file of several, so those of facets and edges stand there. */
export const GRID_NOTE = 'grid';

/** Collections that are nested deeper include themselves. */
const MOST_NESTING = 8;
/** XDMF orders a symmetric tensor xx xy xz yy yz zz. */
const TENSOR_TO_VTK = [0, 3, 5, 1, 4, 2];

/** Companions that are XDMF files too, such as one with the tags of facets, add their grids. */
export function readXdmf(file: InputFile, context: Context, companions: NamedBytes[]): Dataset {
  const heavy = new Map<string, Hdf5File>();
  const notes = readNotes(file.bytes);
  const others = companions.filter(({ name }) => /\.xd?mf(\.gz)?$/i.test(name)).map(({ bytes }) => bytes);
  const noted = notes.flatMap(([topic, xml]) =>
    topic === GRID_NOTE && others.length === 0 ? Buffer.from(String(xml)) : [],
  );
  try {
    const reader = new GridReader(context);
    for (const bytes of [file.bytes, ...others, ...noted]) {
      const document = new XdmfDocument({ ...file, bytes }, heavy, context);
      for (const domain of document.children(document.root, 'Domain')) reader.readChildren(document, domain);
    }
    return reader.finish(notes);
  } finally {
    for (const each of heavy.values()) each.close();
  }
}

class GridReader {
  /** Those on the same points together. */
  private readonly families: NamedGrid[][] = [];
  private hasPieces = false;
  private readonly visited = new Set<XmlElement>();
  private readonly context: Context;

  constructor(context: Context) {
    this.context = context;
  }

  readChildren(document: XdmfDocument, parent: XmlElement, depth = 0, inTime = false): void {
    if (depth > MOST_NESTING) throw document.error(parent, `grids are nested more than ${MOST_NESTING} deep`);
    const { CollectionType = '', Name = '' } = parent.attributes;
    const isSeries = /^temporal$/i.test(CollectionType);
    const grids = document.children(parent, 'Grid');
    if (isSeries && grids.length > 1) {
      this.context.warn('last-step', `Of the ${grids.length} time steps of ${quote(Name)}, the last is read.`);
    }
    this.hasPieces ||= depth > 0 && !isSeries;
    for (const grid of isSeries ? grids.slice(-1) : grids) {
      if (this.visited.has(grid)) continue;
      this.visited.add(grid);
      const { GridType = 'Uniform' } = grid.attributes;
      if (/^(collection|tree)$/i.test(GridType)) this.readChildren(document, grid, depth + 1, inTime || isSeries);
      else if (/^uniform$/i.test(GridType)) this.add(this.readGrid(document, grid, inTime || isSeries));
      else throw document.error(grid, `a grid of type ${quote(GridType)} is not supported`, 'unsupported-content');
    }
  }

  finish(notes: Note[]): Dataset {
    const { families, context, hasPieces } = this;
    if (families.length === 0) throw new InputError('not-a-mesh', 'the file has no grid');
    const unused = hasPieces ? [] : families.slice(1).flat();
    if (unused.length > 0) {
      context.warn(
        'not-read',
        `These grids have other points than the first, and are not used: ${quoteAll(unused.map(({ name }) => name))}.`,
      );
    }
    const pieces = families.slice(0, hasPieces ? Infinity : 1).map((grids) => mergeGrids(grids, context));
    return gridToDataset(joinPieces(pieces, context), context, notes);
  }

  private add(grid: NamedGrid): void {
    checkListedCells(grid.types.length, this.context);
    const family = this.families.find(([{ points }]) => asBuffer(points).equals(asBuffer(grid.points)));
    if (family) family.push(grid);
    else this.families.push([grid]);
  }

  private readGrid(document: XdmfDocument, element: XmlElement, inTime: boolean): NamedGrid {
    const [[topology], [geometry]] = ['Topology', 'Geometry'].map((name) => document.children(element, name));
    if (!topology || !geometry) throw document.error(element, 'the grid lacks its Topology or its Geometry');
    const { TopologyType, Type = TopologyType ?? '', NodesPerElement, BaseOffset = '0', Order } = topology.attributes;
    if (/mesh$/i.test(Type) || Order !== undefined) {
      throw document.error(
        topology,
        'structured grids, and cells with an Order of their own, are not supported',
        'unsupported-content',
      );
    }
    const points = readPoints(document, geometry);
    const isCloud = /^polyvertex$/i.test(Type) && topology.children.length === 0;
    const { values, shape } = isCloud ? { values: new Int32Array(0), shape: [] } : document.item(topology);
    const cells = cellsOfTopology(Type, values, Number(NodesPerElement ?? shape.at(1) ?? 0));
    if (Number(BaseOffset) !== 0) cells.nodes = asReals(cells.nodes).map((node) => node - Number(BaseOffset));
    const name = element.attributes.Name ?? '';
    const grid: NamedGrid = { name, inTime, points, ...cells, pointData: [], cellData: [], fieldData: [] };
    for (const attribute of document.children(element, 'Attribute')) this.readAttribute(document, attribute, grid);
    for (const { cdata } of childrenNamed(element, 'Information')) {
      if (cdata?.trimStart().startsWith('<main')) grid.fieldData = grid.fieldData.concat(namesIn(cdata, this.context));
    }
    const sets = childrenNamed(element, 'Set').map(({ attributes }) => attributes.Name ?? '');
    if (sets.length > 0) this.context.warn('not-read', `These sets are not used: ${quoteAll(sets)}.`);
    return grid;
  }

  private readAttribute(document: XdmfDocument, element: XmlElement, grid: NamedGrid): void {
    const {
      Name: name = '',
      Center = 'Node',
      ItemType,
      AttributeType,
      Type = AttributeType ?? '',
    } = element.attributes;
    if (!/^(node|cell)$/i.test(Center) || ItemType === 'FiniteElementFunction') {
      return this.context.warn(
        'not-read',
        `The attribute ${quote(name)} is not used, as it is not one value for each node or cell.`,
      );
    }
    const onCells = /^cell$/i.test(Center);
    const rows = onCells ? grid.types.length : grid.points.length / 3;
    const { values, integral } = document.item(element);
    const width = rows > 0 ? values.length / rows : 1;
    if (!Number.isInteger(width) || width < 1) {
      const problem = `the attribute ${quote(name)} has ${values.length} numbers, but the grid has ${rows} ${onCells ? 'cells' : 'points'}`;
      throw document.error(element, problem, 'field-length');
    }
    const array: DataArray = { name, width, values, integral };
    if (/^tensor6$/i.test(Type) && width === 6)
      array.values = pick({ width, values: asReals(values), tensor: true }, TENSOR_TO_VTK, true).values;
    else if (/^matrix$/i.test(Type) || width === 6)
      grid.fieldData.push({ name: PLAIN + name, width: 1, values: Int32Array.of(1), integral: true });
    grid[onCells ? 'cellData' : 'pointData'].push(array);
  }
}

/** Three coordinates a point. */
function readPoints(document: XdmfDocument, geometry: XmlElement): Float64Array {
  const { GeometryType, Type = GeometryType ?? 'XYZ' } = geometry.attributes;
  if (!/^(XYZ?|X_Y(_Z)?)$/i.test(Type)) {
    throw document.error(geometry, `the geometry ${quote(Type)} is not supported`, 'unsupported-content');
  }
  const parts = Type.split('_').map(({ length: width }, n) => ({
    width,
    values: asReals(document.item(geometry, n).values),
    tensor: false,
  }));
  const count = parts[0].values.length / parts[0].width;
  if (!Number.isInteger(count) || parts.some(({ width, values }) => values.length !== count * width)) {
    throw document.error(
      geometry,
      `the geometry does not have ${Type.replaceAll('_', '').length} coordinates for each point`,
    );
  }
  const points = joinFields(parts, count);
  return points.width === 3 ? points.values : pick(points, [0, 1, -1], false).values;
}

/** The names of tags, as meshio writes them: <main><map key="wall" dim="1">3</map></main>. */
function namesIn(xml: string, context: Context): DataArray[] {
  return childrenNamed(parseMarkup(Buffer.from(xml), context), 'map').map(
    ({ attributes: { key = '', dim }, cdata }) => ({
      name: key,
      width: 1,
      values: Float64Array.of(Number(cdata), Number(dim)),
      integral: true,
    }),
  );
}
