// Assembles src/guest/*.a with our own assembler and writes src/guest/embedded.ts.
import { readdirSync } from 'node:fs';
import { importTypeScript } from './import-typescript.js';
import { writeEmbedded } from './write-embedded.js';

const folder = 'src/guest';

export async function embedGuestFiles() {
  const { buildModule, diagnosticHeading } = await importTypeScript([
    'src/project/build-module.ts',
    'src/os9/diagnostic.ts',
  ]);
  const modules = {};
  for (const file of readdirSync(folder).sort()) {
    if (!file.endsWith('.a')) continue;
    const name = file.slice(0, -'.a'.length);
    const request = { inputs: [`${folder}/${file}`], name };
    const { module, diagnostics } = buildModule(request);
    for (const diagnostic of diagnostics) console.error(diagnosticHeading(diagnostic));
    if (!module) throw new Error(`${folder}/${file} does not assemble`);
    modules[name] = Buffer.from(module).toString('base64');
  }
  writeEmbedded(folder, 'guestModules: Record<string, string>', modules);
}
