// The loops that go from handler to handler, and from region to region.
import { minus, plus } from '../code.js';
import { i32 } from '../wasm/expression.js';
import { callInTable, discard, finish, local, peek, poke } from '../wasm/instructions.js';
import type { Callees, WasmFunction } from '../wasm/module.js';
import { Locals, Writer } from '../wasm/writer.js';
import type { FunctionName } from './functions.js';
import {
  areas,
  integersPerTarget,
  setSlot,
  slot,
  slots,
  targetFields,
  targetMask,
} from './layout.js';
import { locate } from './quick-bus.js';
import { readRam } from './ram.js';

/** `run(pc, translates)` uses up the slice, and gives the address of the next instruction. */
export function runFunction(callees: Callees<FunctionName>): WasmFunction {
  const writer = new Writer(new Locals(2));
  const [pc, translates] = [local(0), local(1)];
  const enter = () => writer.assign(pc, callees.call('enter', i32`${pc} | 1`));
  // The host may have set an odd address, which is to fault.
  writer.when(i32`${translates} & ~${pc}`, enter);
  writer.repeatWhile(i32`${slot(slots.remaining)} > 0`, () => {
    writer.add(setSlot(slots.remaining, minus(slot(slots.remaining), 1)));
    writer.add(setSlot(slots.instruction, pc));
    // The bus throws, unless this is the last word of RAM.
    const start = locate(writer, 'fetch16', pc, () =>
      writer.add(discard(callees.call('fetch16', pc))),
    );
    const opcode = writer.declare(i32`${readRam(writer, start, 2)} & 0xffff`);
    const handler = peek('uint16', areas.handlers, i32`${opcode} << 1`);
    writer.assign(pc, callInTable(handler, opcode, plus(pc, 2)));
    writer.when(i32`${pc} & ${translates}`, enter);
    writer.assign(pc, i32`${pc} & ~1`);
  });
  writer.add(finish(pc));
  return writer.finished();
}

/** `enter(marked)` counts jumps and runs regions while there are any; gives where to interpret. */
export function enterFunction(callees: Callees<FunctionName>): WasmFunction {
  const writer = new Writer(new Locals(1));
  const pc = local(0);
  writer.repeatWhile(i32`${pc} & 1`, () => {
    const target = writer.declare(i32`(${pc} & ${targetMask}) * ${2 * integersPerTarget}`);
    const baseOf = (field: keyof typeof targetFields) => areas.targets + 4 * targetFields[field];
    const lacksRegion = i32`${peek('int32', baseOf('entry'), target)} != ${pc}`;
    const heat = writer.declare(plus(peek('int32', baseOf('heat'), target), 1));
    const translate = () => writer.add(discard(callees.call('translate', pc)));
    // The end of a slice is always interpreted, so it says nothing about the code there.
    const counts = i32`${slot(slots.longestRegion)} <= ${slot(slots.remaining)}`;
    const count = () => writer.add(poke(4, baseOf('heat'), target, heat));
    const interpret = () => writer.add(finish(minus(pc, 1)));
    writer.when(lacksRegion, () => {
      writer.when(i32`!${counts}`, interpret);
      count();
      writer.when(i32`${heat} == ${slot(slots.ripe)}`, () =>
        writer.add(discard(callees.call('noteRipe', pc))),
      );
      writer.when(i32`${heat} < ${slot(slots.hot)}`, interpret);
      translate();
    });
    writer.when(i32`${heat} <= ${slot(slots.scorching)}`, () => {
      count();
      writer.when(i32`${heat} == ${slot(slots.scorching)}`, translate);
    });
    writer.assign(pc, callInTable(peek('int32', baseOf('place'), target), pc));
  });
  writer.add(finish(pc));
  return writer.finished();
}
