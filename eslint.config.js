import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of src/, top row first. A folder imports only from rows below its own. */
const layers = [
  ['cli'],
  ['project', 'boottest', 'mount'],
  ['kernel'],
  ['machine'],
  ['bootfile', 'asm', 'link'],
  ['cpu', 'rbf'],
  ['module', 'media'],
  ['guest'],
  ['os9'],
];

const layerRules = layers.flatMap((row, depth) =>
  row.map((folder) => {
    const notBelow = layers.slice(0, depth + 1).flatMap((names) => names);
    const forbidden = notBelow.filter((name) => name !== folder).join('|') || 'index';
    const regex = `^(\\.\\./)+(${forbidden})/`;
    const message = `src/${folder} imports only from the rows below it (docs/architecture.md).`;
    return {
      files: [`src/${folder}/**`],
      rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
    };
  }),
);

const onlyTheCliSpeaks = ['exit', 'exitCode', 'stdout', 'stderr'].map((property) => ({
  object: 'process',
  property,
  message: 'Only src/cli prints or exits.',
}));

export default defineConfig(
  { ignores: ['dist', 'out', 'src/*/embedded.ts'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['bin/**', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { 'no-console': 'error', eqeqeq: 'error' },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**'],
    rules: { 'no-restricted-properties': ['error', ...onlyTheCliSpeaks] },
  },
  // A task is a generator whether or not this one has anything to wait for.
  { files: ['src/kernel/**'], rules: { 'require-yield': 'off' } },
  layerRules,
);
