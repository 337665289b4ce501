// Makes the command line in dist/: two bundles, the CPU's core and the code caches.
import { build } from 'esbuild';
import { isAscii } from 'node:buffer';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { commandLineOptions } from './bundle-options.js';
import { makeCaches, removeCaches } from './code-caches.js';
import { embedCore } from './embed-core.js';
import { embedGuestFiles } from './embed-guest.js';
import { embedStarter } from './embed-starter.js';

/** An esbuild plugin that puts other contents in the place of some source files. */
function replacing(filter, contents, except) {
  const load = ({ path }) => (except?.test(path) ? undefined : { contents });
  return { name: `replace ${filter}`, setup: (build) => build.onLoad({ filter }, load) };
}

/** The whole bundle answers `boot --help`, and the job that asked never goes on. */
const onlyEmulator = [
  replacing(/src.cli.commands./, '', /\b(boot|run)\.ts$/),
  replacing(/src.cli.help\.ts$/, 'export const commandHelp = () => new Promise(startWhole);'),
];

async function bundle(name, plugins) {
  const outfile = `dist/${name}.cjs`;
  await build({
    ...commandLineOptions,
    plugins: [...commandLineOptions.plugins, ...plugins],
    outfile,
    // bin/os9kit.js calls it as a function.
    banner: { js: '(function (require, __filename, __dirname, startWhole) {' },
    footer: { js: '})' },
  });
  if (!isAscii(readFileSync(outfile))) throw new Error('bin/os9kit.js needs an ASCII bundle');
}

const core = await embedCore();
await embedGuestFiles();
embedStarter();
mkdirSync('dist', { recursive: true });
removeCaches();
writeFileSync('dist/core.wasm', core.bytes);
const coreFromFile = replacing(
  /src.cpu.core.bytes\.ts$/,
  `import { readFileSync } from 'node:fs';
  export const coreBytes = () => readFileSync(__dirname + '/core.wasm');
  export const only68000 = ${core.only68000};`,
);
await bundle('cli', [coreFromFile]);
await bundle('emulator', [coreFromFile, ...onlyEmulator]);
makeCaches();
