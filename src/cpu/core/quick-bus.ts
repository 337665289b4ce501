// The interpreter's way to memory.
import { accesses, type Bus } from '../bus.js';
import { i32, type Value } from '../code.js';
import { finish, local, peek } from '../wasm/instructions.js';
import type { Callees, WasmFunction } from '../wasm/module.js';
import { Locals, Writer } from '../wasm/writer.js';
import type { FunctionName } from './functions.js';
import { granuleShift, slot, slots } from './layout.js';
import { readRam, writeRam } from './ram.js';

/** The address as an offset in RAM. `otherwise` is emitted for an access that might fault. */
export function locate(
  writer: Writer,
  name: keyof Bus,
  address: Value,
  otherwise: () => void,
): Value {
  const { access, size } = accesses[name];
  const start = writer.declare(i32`${address} & ${slot(slots.addressMask)}`);
  const outside = i32`${slot(slots.longLimit)} <=u ${start}`;
  const oddBit = access === 'fetch' ? 1 : slot(slots.oddBit);
  writer.when(size === 1 ? outside : i32`${outside} | ${start} & ${oddBit}`, otherwise);
  return start;
}

/** Whatever might fault or change translated code is left to the bus's function of this name. */
export function quickAccess(callees: Callees<FunctionName>, name: keyof Bus): WasmFunction {
  const { access, size } = accesses[name];
  const [address, value] = [local(0), local(1)];
  const parameters = access === 'write' ? [address, value] : [address];
  const writer = new Writer(new Locals(parameters.length));
  const slowly = () => writer.add(finish(callees.call(name, ...parameters)));
  const start = locate(writer, name, address, slowly);
  if (access === 'write') {
    writer.when(
      peek('uint8', 0, i32`${slot(slots.watched)} + (${start} >> ${granuleShift})`),
      slowly,
    );
    writeRam(writer, start, size, value);
  }
  writer.add(finish(access === 'write' ? 0 : readRam(writer, start, size)));
  return writer.finished();
}
