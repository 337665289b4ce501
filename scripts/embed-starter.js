// Puts fixtures/starter into the bundle, so that `os9kit new` needs no files beside it.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';

const starter = 'fixtures/starter';

export function embedStarter() {
  const files = readdirSync(starter, { recursive: true })
    .filter((name) => statSync(join(starter, name)).isFile())
    .sort()
    .map((name) => [name.replaceAll(sep, '/'), readFileSync(join(starter, name), 'utf8')]);
  const table = JSON.stringify(Object.fromEntries(files), undefined, 2);
  writeFileSync(
    'src/project/embedded.ts',
    `export const starterFiles: Record<string, string> = ${table};\n`,
  );
}
