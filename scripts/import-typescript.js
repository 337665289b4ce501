import { build } from 'esbuild';

/** The exports of some of our TypeScript files, which are bundled in memory for a build script. */
export async function importTypeScript(paths, plugins = []) {
  const { outputFiles } = await build({
    stdin: {
      contents: paths.map((path) => `export * from './${path}';`).join('\n'),
      resolveDir: '.',
    },
    bundle: true,
    platform: 'node',
    format: 'esm',
    mainFields: ['module', 'main'],
    plugins,
    write: false,
    logLevel: 'error',
  });
  const code = `${outputFiles[0].text}\n//# sourceURL=imported.js`;
  return import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`);
}
