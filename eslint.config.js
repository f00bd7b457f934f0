import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const LAYERS = [
  'math',
  'runtime',
  'mesh',
  'geometry',
  'recovery',
  'metric',
  'scoring',
  'kernel',
  'remesh',
  'transfer',
  'flow',
  'adapt',
  'formats',
  'render',
  'operations',
  'jobs',
  'server',
  'cli',
];

/** A layer imports only from those before it; those before `operations` do no I/O. */
const layerRules = LAYERS.slice(0, -1).map((layer, index) => {
  const patterns = [
    { regex: `^(\\.\\./)+(${LAYERS.slice(index + 1).join('|')})/`, message: 'Import only from earlier layers.' },
  ];
  if (index < LAYERS.indexOf('operations')) {
    patterns.push({
      regex: '^(node:)?(fs|https?|net|child_process)(/|$)',
      message: 'This layer is plain computation.',
    });
  }
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  { ignores: ['dist', 'coverage', 'src/binaries.js'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  // The kernels have integers of 64 bits.
  { files: ['src/kernel/**', 'src/formats/text-kernel/**'], rules: { 'no-loss-of-precision': 'off' } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  layerRules,
);
