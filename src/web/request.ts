// What the page sends, as a form and as the curl command that sends the same.

export interface Upload {
  role: 'mesh' | 'solution';
  file: File;
}

export type Options = Record<string, string>;

export const sameOptions = (a: Options, b: Options): boolean =>
  Object.keys({ ...a, ...b }).every((name) => a[name] === b[name]);

export interface Download {
  name: string;
  label: string;
  /** `zip` where the format keeps a mesh and its fields in several files. */
  extension: string;
}

export const DOWNLOADS: Download[] = [
  ['vtu', 'VTK XML', 'vtu'],
  ['vtu-ascii', 'VTK XML, text', 'vtu'],
  ['vtk', 'VTK legacy', 'vtk'],
  ['vtk-binary', 'VTK legacy, binary', 'vtk'],
  ['mesh', 'Medit', 'zip'],
  ['meshb', 'Medit, binary', 'zip'],
  ['sol', 'Medit solution', 'sol'],
  ['solb', 'Medit solution, binary', 'solb'],
  ['msh', 'Gmsh 4.1', 'msh'],
  ['msh-binary', 'Gmsh 4.1, binary', 'msh'],
  ['msh2', 'Gmsh 2.2', 'msh'],
  ['msh2-binary', 'Gmsh 2.2, binary', 'msh'],
  ['su2', 'SU2', 'zip'],
  ['su2-restart', 'SU2 restart', 'dat'],
  ['su2-csv', 'SU2 restart, text', 'csv'],
  ['freefem', 'FreeFEM', 'msh'],
  ['node', 'Triangle, TetGen', 'zip'],
  ['xdmf', 'XDMF with HDF5', 'zip'],
  ['exodus', 'Exodus II', 'exo'],
  ['abaqus', 'Abaqus', 'inp'],
  ['ugrid', 'UGRID', 'ugrid'],
  ['b8.ugrid', 'UGRID, big-endian', 'b8.ugrid'],
  ['lb8.ugrid', 'UGRID, little-endian', 'lb8.ugrid'],
  ['stl', 'STL', 'stl'],
  ['stl-binary', 'STL, binary', 'stl'],
  ['obj', 'OBJ', 'obj'],
  ['ply', 'PLY', 'ply'],
  ['ply-binary', 'PLY, binary', 'ply'],
  ['csv', 'Table of points', 'csv'],
  ['json', 'JSON', 'json'],
  ['npz', 'NumPy', 'npz'],
].map(([name, label, extension]) => ({ name, label, extension }));

export const downloadQuery = ({ name, extension }: Download): string =>
  `?format=${name}${extension === 'zip' ? '&archive=zip' : ''}`;

const SOLUTION = /\.(solb?|dat|csv)(\.gz)?$/i;
export const isSolution = ({ name }: File): boolean => SOLUTION.test(name);

const NODES = /\.node(\.gz)?$/i;
const COMPANION = /(\.(node|ele|poly|edge|face|h5|mapbc)|_facets\.xdmf)(\.gz)?$/i;

/**
 * The files that are open once `added` have come. Solutions join the open mesh, and replace those of their name; a
 * mesh starts afresh. Of several meshes, the later ones are read for their fields.
 */
export function arrangeFiles(open: Upload[], added: File[]): Upload[] {
  const joins = added.every(isSolution);
  const kept = joins ? open.filter(({ file }) => !added.some(({ name }) => name === file.name)) : [];
  if (kept.some(({ role }) => role === 'mesh'))
    return [...kept, ...added.map((file): Upload => ({ role: 'solution', file }))];
  const rank = ({ name }: File): number =>
    NODES.test(name) ? 0 : SOLUTION.test(name) ? 3 : COMPANION.test(name) ? 2 : 1;
  return added
    .toSorted((a, b) => rank(a) - rank(b))
    .map((file, i) => ({ role: i === 0 || COMPANION.test(file.name) ? 'mesh' : 'solution', file }));
}

export function formOf(uploads: Upload[], options: Options = {}): FormData {
  const form = new FormData();
  for (const { role, file } of uploads) form.append(role, file);
  for (const [name, value] of Object.entries(options)) form.append(name, value);
  return form;
}

export const shellQuote = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** Within -F, curl gives commas, semicolons, quotes and a lone dash meanings of its own. */
const curlFileName = (name: string): string =>
  /^\w[\w.-]*$/.test(name) ? name : `"./${name.replace(/["\\]/g, '\\$&')}"`;

/** The key is never written out: the command takes it from the environment. */
export function curlCommand(
  base: string,
  uploads: Upload[],
  options: Options,
  download: Download,
  keyed: boolean,
): string {
  return [
    `curl --fail-with-body ${shellQuote(new URL(`v1/adapt${downloadQuery(download)}`, base).href)}`,
    ...(keyed ? ['-H "Authorization: Bearer $ANISOMESH_API_KEY"'] : []),
    ...uploads.map(({ role, file }) => `-F ${shellQuote(`${role}=@${curlFileName(file.name)}`)}`),
    ...Object.entries(options).map(
      ([name, value]) => `${/^[\w.+-]+$/.test(value) ? '-F' : '--form-string'} ${shellQuote(`${name}=${value}`)}`,
    ),
    `-o adapted.${download.extension}`,
  ].join(' \\\n  ');
}
