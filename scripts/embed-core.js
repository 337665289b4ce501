// Generates the CPU's core from the instruction table and writes src/cpu/embedded.ts.
import { importTypeScript } from './import-typescript.js';
import { writeEmbedded } from './write-embedded.js';

export async function embedCore() {
  const { buildCore } = await importTypeScript(['src/cpu/core/build.ts']);
  const { bytes, only68000 } = buildCore();
  writeEmbedded('src/cpu', 'core: { base64: string; only68000: number }', {
    base64: Buffer.from(bytes).toString('base64'),
    only68000,
  });
  return { bytes, only68000 };
}
