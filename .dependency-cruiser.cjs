// Rules on the import graph, which ESLint cannot see whole. The order of the layers is in eslint.config.js.
module.exports = {
  forbidden: [
    {
      name: 'no-cycle',
      comment: "Only the kernel's records may refer to one another.",
      severity: 'error',
      from: { pathNot: '^src/kernel/' },
      to: { circular: true },
    },
    {
      name: 'no-options-below-operations',
      comment: 'Options end in operations/, which turns them into a plan of plain types.',
      severity: 'error',
      from: { path: '^src/', pathNot: '^src/(operations|jobs|server|cli)/' },
      to: { path: '@sinclair/typebox' },
    },
    {
      name: 'remesher-only-through-adapt',
      comment: 'The table of tasks only lists them, for other threads to find.',
      severity: 'error',
      from: { path: '^src/(operations|jobs|server|cli)/', pathNot: '^src/operations/threads/table\\.ts$' },
      to: { path: '^src/(remesh|kernel)/' },
    },
    {
      name: 'library-types-only-for-users',
      comment: 'They are generated from the options, and the source must compile while they are stale.',
      severity: 'error',
      from: { pathNot: '^src/index\\.ts$' },
      to: { path: '^src/library-types\\.ts$' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^src/binaries\\.js$' },
    // Imports of types count too.
    tsPreCompilationDeps: true,
    skipAnalysisNotInRules: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
