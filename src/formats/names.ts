/** The formats that can be written. Apart from the table, so that the viewer and the CLI's help need not load that. */
export const OUTPUT_FORMATS: readonly string[] = [
  ...['json', 'npz', 'mesh', 'sol', 'meshb', 'solb', 'msh', 'msh-binary', 'msh2', 'msh2-binary'],
  ...['vtu', 'vtu-ascii', 'vtk', 'vtk-binary', 'su2', 'su2-restart', 'su2-csv', 'freefem', 'node'],
  ...[
    'xdmf',
    'exodus',
    'abaqus',
    'ugrid',
    'b8.ugrid',
    'lb8.ugrid',
    'stl',
    'stl-binary',
    'obj',
    'ply',
    'ply-binary',
    'csv',
  ],
];
