// An esbuild plugin that writes the interpreter's common handlers into the bundle, where the code
// cache holds them. Generating them would take a fifth of a boot test's time.
import { importTypeScript } from './import-typescript.js';

const anyMode = /^(move|movea|lea|pea|tst|jsr|jmp|cmp|cmpi|clr)\b/;
const plainModes =
  /^(moveq|movem|(add|sub)[aiq]?|cmp[am]|(and|or|eor)i?|btst|bset|bclr|bra|bsr|d?b\*|link|unlk|rts|trap)(\.|$)/;
const onRegisters = /^(ext|swap|exg|neg|not|[al]s[lr]|ro[lr]|mul[su]\.w|s\*)/;
const registerKinds = ['data', 'address', 'immediate'];
const plainKinds = [...registerKinds, 'indirect', 'displaced', 'postincrement', 'target', 'named'];

/** Each handler adds to every start, so those that compiled code seldom needs are left out. */
function isCommon({ mnemonic, operands }) {
  const only = (kinds) => operands.every(({ kind }) => kinds.includes(kind));
  if (onRegisters.test(mnemonic)) return only(registerKinds);
  if (plainModes.test(mnemonic))
    return only([...plainKinds, ...(/^movem/.test(mnemonic) ? ['predecrement'] : [])]);
  const unusual = operands.filter(({ kind }) => ['indexed', 'relative'].includes(kind));
  const usesMemory = operands.filter(({ kind }) => !registerKinds.includes(kind));
  const isAbsolute = operands.some(({ kind }) => kind === 'absolute');
  return anyMode.test(mnemonic) && !isAbsolute && (unusual.length === 0 || usesMemory.length === 1);
}

async function handlersSource() {
  const { Cpu, cpuModels, decodeAt, findRow, emitHandler, handlerKey, sharedNames } =
    await importTypeScript(
      ['cpu', 'models', 'table/decode', 'handlers'].map((name) => `src/cpu/${name}.ts`),
    );
  const cpus = cpuModels.map((model) => new Cpu({ model, ramSize: 0 }));
  const [base] = cpus;
  const seen = new Set();
  const [everywhere, only68000] = [[], []];
  for (let opcode = 0; opcode < 0x10000; opcode++) {
    const row = findRow(base.model, opcode);
    const key = row && handlerKey(row, opcode, 0);
    if (!row || seen.has(key)) continue;
    seen.add(key);
    const bytes = Uint8Array.of(opcode >> 8, opcode, ...new Uint8Array(8));
    if (!isCommon(decodeAt(base.model, bytes, 0))) continue;
    const [source, ...others] = cpus.map((cpu) =>
      emitHandler(cpu, row, opcode, 0).prebuilt(opcode),
    );
    const group = others.every((other) => other === source) ? everywhere : only68000;
    if (source) group.push(`made.set(${key}, ${source});`);
  }
  return `export function prebuiltHandlers(model, { ${Object.keys(sharedNames(base))} }) {
    const made = new Map();
    ${everywhere.join('\n')}
    if (model === '${base.model}') { ${only68000.join('\n')} }
    return made;
  }`;
}

export const prebuildHandlers = {
  name: 'prebuild-handlers',
  setup(build) {
    build.onLoad({ filter: /prebuilt-handlers\.ts$/ }, async () => ({
      contents: await handlersSource(),
    }));
  },
};
