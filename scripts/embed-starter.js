// Puts fixtures/starter into the bundle, so that `os9kit new` needs no files beside it.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { writeEmbedded } from './write-embedded.js';

const starter = 'fixtures/starter';

export function embedStarter() {
  const files = readdirSync(starter, { recursive: true })
    .filter((name) => statSync(join(starter, name)).isFile())
    .sort()
    .map((name) => [name.replaceAll(sep, '/'), readFileSync(join(starter, name), 'utf8')]);
  writeEmbedded('src/project', 'starterFiles: Record<string, string>', Object.fromEntries(files));
}
