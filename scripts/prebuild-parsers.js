// An esbuild plugin that writes binary-parser's code for every layout into the bundle. Generating
// it at run time would take a tenth of a boot test's time.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { importTypeScript } from './import-typescript.js';

const layoutFile = 'src/os9/layout.ts';

/** Most layouts are not exported, so they are noted as they are declared. */
const noteLayouts = {
  name: 'note-layouts',
  setup(build) {
    const contents = `import { layout as declare } from ${JSON.stringify(resolve(layoutFile))};
      export const layouts = [];
      export const layout = (order) => layouts[layouts.push(declare(order)) - 1];`;
    build.onResolve({ filter: /\/layout\.js$/ }, ({ path, resolveDir }) =>
      resolve(resolveDir, path) === resolve('src/os9/layout.js')
        ? { path: 'layouts', namespace: 'noted' }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'noted' }, () => ({ contents, resolveDir: '.' }));
  },
};

/**
 * The one function that a layout hands to binary-parser is its formatter of 24 bits. And none needs
 * `$parent` or `$root`, whose deletion would leave each record a slow kind of object.
 */
function tidied(code) {
  return code.replace(/imports\[\d+\]/g, 'uint24').replace(/^.*vars\.\$(parent|root).*\n/gm, '');
}

async function parsersSource() {
  const declaring = readdirSync('src', { recursive: true })
    .map((name) => `src/${name.replaceAll(sep, '/')}`)
    .filter((path) => path.endsWith('.ts') && path !== layoutFile)
    .filter((path) => /\blayout\(/.test(readFileSync(path, 'utf8')))
    .sort();
  const { layouts } = await importTypeScript(['src/os9/layout.js', ...declaring], [noteLayouts]);
  const bySignature = new Map(layouts.map((layout) => [layout.signature(), layout]));
  const cases = [...bySignature].map(([signature, layout]) => {
    const code = tidied(layout.parser().getCode());
    return `case ${JSON.stringify(signature)}: return (buffer, uint24) => {${code}};`;
  });
  return `export function prebuiltParser(signature) { switch (signature) { ${cases.join('\n')} } }`;
}

let source;

export const prebuildParsers = {
  name: 'prebuild-parsers',
  setup(build) {
    build.onLoad({ filter: /prebuilt-parsers\.ts$/ }, async () => ({
      contents: await (source ??= parsersSource()),
    }));
  },
};
