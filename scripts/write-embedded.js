import { existsSync, readFileSync, writeFileSync } from 'node:fs';

/** Writes a folder's embedded.ts, which exports one constant. `declaration` is its name and type. */
export function writeEmbedded(folder, declaration, value) {
  const target = `${folder}/embedded.ts`;
  const text = `export const ${declaration} = ${JSON.stringify(value, undefined, 2)};\n`;
  // Tests that run meanwhile must not find it half written.
  if (!existsSync(target) || readFileSync(target, 'utf8') !== text) writeFileSync(target, text);
}
