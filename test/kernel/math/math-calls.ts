// One call of a math function, to ours or to Microware's module on a bare 68000.
import { Cpu } from '../../../src/cpu/cpu.js';
import { vectors } from '../../../src/cpu/vectors.js';
import { GuestMemory } from '../../../src/kernel/guest-memory.js';
import { callMath } from '../../../src/kernel/math/math-trap.js';
import { Registers } from '../../../src/kernel/registers.js';
import { executableHeader } from '../../../src/module/header.js';
import { mathFunctions } from '../../../src/os9/calls.js';

const [returnAddress, buffer, stack, moduleAddress] = [0x2000, 0x3000, 0x8000, 0x10000];
const cpu = new Cpu({ model: 68000, ramSize: 1 << 17, translate: false });
const memory = new GuestMemory(cpu.memory);
const view = new DataView(new ArrayBuffer(8));

export function doubleBits(value) {
  view.setFloat64(0, value);
  return [view.getUint32(0), view.getUint32(4)];
}

export function singleBits(value) {
  view.setFloat32(0, value);
  return view.getUint32(0);
}

function prepare(registers, data, text) {
  for (let index = 0; index < 8; index++)
    [registers.d[index], registers.a[index]] = [data[index] ?? 0, 0];
  registers.a[0] = buffer;
  memory.writeString(buffer, text);
}

function resultOf({ d, a, sr }, traps) {
  view.setUint32(0, d[0]);
  view.setUint32(4, d[1]);
  return {
    d: [...d],
    long: d[0] | 0,
    single: view.getFloat32(0),
    double: view.getFloat64(0),
    codes: [...'NZVC'].filter((_, index) => sr & (8 >> index)).join(''),
    traps,
    consumed: a[0] - buffer,
    text: memory.string(buffer),
  };
}

export function callOurs(name, data, text = '') {
  const registers = new Registers();
  prepare(registers, data, text);
  const vector = callMath({ registers, memory }, mathFunctions[`T$${name}`] ?? name);
  return resultOf(registers, vector === vectors.conditionalTrap);
}

export function callModule(module, name, data, text = '') {
  let traps = false;
  cpu.sr = 0;
  cpu.onException = ({ vector }) => (traps = vector === vectors.conditionalTrap);
  cpu.onHostCall = () => {
    cpu.requestStop();
    return true;
  };
  memory.write(moduleAddress, module);
  memory.write16(returnAddress, 0xa000);
  prepare(cpu, data, text);
  // A trap handler finds the caller's a6, the function code, the vector and the return address.
  cpu.a[7] = stack;
  memory.write16(stack + 4, mathFunctions[`T$${name}`]);
  memory.write32(stack + 8, returnAddress);
  cpu.pc = moduleAddress + executableHeader.read(module).entryOffset;
  if (cpu.run(1e6) !== 'requested') throw new Error(`T$${name} did not return`);
  return resultOf(cpu, traps);
}
