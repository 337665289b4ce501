// Assembles src/guest/*.a with our own assembler and writes src/guest/embedded.ts.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { importTypeScript } from './import-typescript.js';

const folder = 'src/guest';
const target = `${folder}/embedded.ts`;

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
  const text = `export const guestModules: Record<string, string> = ${JSON.stringify(modules, null, 2)};\n`;
  // Tests that run meanwhile must not find it half written.
  if (!existsSync(target) || readFileSync(target, 'utf8') !== text) writeFileSync(target, text);
}
