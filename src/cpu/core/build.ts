// Makes the core, the module that every CPU starts with. This runs when the package is bundled.
import { accesses, type Bus } from '../bus.js';
import { minus } from '../code.js';
import { flagBits } from '../emit/conditions.js';
import { emitHandler, handlerKey, routines } from '../emit/handler-emitter.js';
import { flagKinds } from '../flags.js';
import { cpuModels } from '../models.js';
import { findRow } from '../table/decode.js';
import { i32 } from '../wasm/expression.js';
import { finish, local } from '../wasm/instructions.js';
import { Callees, encodeModule, type WasmFunction } from '../wasm/module.js';
import { Locals, Writer } from '../wasm/writer.js';
import { fixedPlaces, hostFunctions, type CoreFunction, type FunctionName } from './functions.js';
import { areas, opcodeCount } from './layout.js';
import { quickAccess } from './quick-bus.js';
import { enterFunction, runFunction } from './run-loop.js';

type Definition = [CoreFunction, number, (callees: Callees<FunctionName>) => WasmFunction];

function evaluateFlags(): WasmFunction {
  const writer = new Writer(new Locals(3));
  const [given, left, right] = [0, 1, 2].map(local);
  const answer = (kind: number) => writer.add(finish(flagBits({ kind, left, right })));
  for (const kind of [flagKinds.difference, flagKinds.sum]) {
    writer.when(i32`${given} == ${kind}`, () => answer(kind));
  }
  answer(flagKinds.result);
  return writer.finished();
}

const busNames = Object.keys(accesses) as (keyof Bus)[];
const parametersOf = (name: keyof Bus) => (accesses[name].access === 'write' ? 2 : 1);

const definitions: Definition[] = [
  ['run', 2, runFunction],
  ['enter', 1, enterFunction],
  ['evaluateFlags', 3, evaluateFlags],
  ...busNames.map((name): Definition => [
    `quick:${name}`,
    parametersOf(name),
    (all) => quickAccess(all, name),
  ]),
];

interface Handler {
  code: WasmFunction;
  opcodes: number[];
  /** Whether the other models have the same for these opcodes. */
  isUniversal: boolean;
}

/** All of the 68000's, with those that only it has first. */
function baseHandlers(callees: Callees<FunctionName>): Handler[] {
  const handlers = new Map<string, Handler>();
  const knownRoutines = routines.length;
  for (let opcode = 0; opcode < opcodeCount; opcode++) {
    const row = findRow('68000', opcode);
    if (!row) continue;
    const hasOneRow = cpuModels.every((model) => findRow(model, opcode) === row);
    const key = `${handlerKey(row, opcode, 0)} ${hasOneRow}`;
    let handler = handlers.get(key);
    if (!handler) {
      const [code, ...others] = cpuModels.map((model) =>
        emitHandler(model, callees, row, opcode, 0),
      );
      const isUniversal = hasOneRow && others.every(({ body }) => body === code.body);
      handlers.set(key, (handler = { code, opcodes: [], isUniversal }));
    }
    handler.opcodes.push(opcode);
  }
  if (routines.length > knownRoutines) throw new Error('a 68000 routine has no fixed number');
  return [...handlers.values()].sort((one, other) => +one.isUniversal - +other.isUniversal);
}

/** The module, and how many of its handlers suit no other model than the 68000. */
export function buildCore(): { bytes: Uint8Array; only68000: number } {
  const callees = new Callees<FunctionName>();
  for (const [name, count] of Object.entries(hostFunctions)) {
    callees.indexOf(name as FunctionName, count);
  }
  for (const name of busNames) callees.indexOf(name, parametersOf(name));
  const imports = [...callees.list];
  const exports = definitions.map(([name, count]) => [name, callees.indexOf(name, count)] as const);

  const handlers = baseHandlers(callees);
  const places = Buffer.alloc(2 * opcodeCount);
  handlers.forEach(({ opcodes }, index) => {
    for (const opcode of opcodes)
      places.writeUInt16LE(fixedPlaces.firstHandler + index, 2 * opcode);
  });
  const tabled = [
    new Locals(2).functionOf(callees.call('runUnlisted', local(0), local(1))),
    new Locals(1).functionOf(finish(minus(local(0), 1))),
    ...handlers.map(({ code }) => code),
  ];
  const bytes = encodeModule({
    imports,
    functions: [...definitions.map(([, , define]) => define(callees)), ...tabled],
    exports: Object.fromEntries(exports),
    table: tabled.map((_, place) => callees.list.length + place),
    data: { address: areas.handlers, bytes: places },
  });
  return { bytes, only68000: handlers.filter(({ isUniversal }) => !isUniversal).length };
}
