// The calls that let mdir, procs and their like look into the kernel.
import { fail, type Call, type CallTable } from '../call.js';
import { globalsSize } from '../globals.js';
import type { Kernel } from '../kernel.js';
import { descriptorSize, publishDescriptor } from '../processes/process-descriptor.js';

const examineOnly = 0x80000000;
const variableSizes = [1, 2, 4];

/** Level 1, version 3.2: the release whose calls and layouts these are. */
const kernelVersion = 0x01030200;
const systemName = 'OS-9/68K V3.2 (os9kit built-in kernel)';
const copyright = 'Copyright the os9kit authors';

export const informationCalls: CallTable = {
  F$GModDr: (call) => copyTable(call, call.kernel.modules),
  F$GPrDBT: (call) => copyTable(call, call.kernel.processes),

  F$GPrDsc({ kernel, memory, registers }) {
    const process = kernel.processes.find(registers.word(0)) ?? fail('E$IPrcID');
    publishDescriptor(kernel, process);
    const size = Math.min(registers.word(1), descriptorSize);
    memory.write(registers.a[0], memory.view(process.address, size));
  },

  F$CpyMem({ kernel, memory, process, registers }) {
    const [source, size] = [registers.a[0], registers.d[1]];
    kernel.globals.refresh(process.address);
    publishDescriptorsIn(kernel, source, size);
    memory.write(registers.a[1], memory.view(source, size));
  },

  F$SetSys({ kernel, memory, process, registers }) {
    const [offset, size] = [registers.word(0), registers.word(1)];
    const changes = (registers.d[1] & examineOnly) === 0;
    if (changes && !process.superUser) fail('E$Permit');
    if (offset + size > globalsSize) fail('E$Permit');
    if (!variableSizes.includes(size)) fail('E$Param');
    kernel.globals.refresh(process.address);
    const bytes = memory.writable(kernel.globals.address + offset, size);
    const variable = Buffer.from(bytes.buffer, bytes.byteOffset, size);
    const before = variable.readUIntBE(0, size);
    if (changes) variable.writeUIntBE(registers.d[2] % 0x100 ** size, 0, size);
    if (changes) kernel.scheduler.reconsider();
    registers.d[2] = before;
  },

  F$SysID({ kernel, memory, registers }) {
    const processor = kernel.globals.long('D_MPUTyp');
    if (registers.a[0] !== 0) memory.writeString(registers.a[0], systemName);
    if (registers.a[1] !== 0) memory.writeString(registers.a[1], copyright);
    registers.d.set([0, 0, processor, processor, 0, 0, kernelVersion, 0]);
  },
};

function copyTable({ memory, registers }: Call, table: { address: number; size: number }): void {
  const size = Math.min(registers.d[1], table.size);
  memory.write(registers.a[0], memory.view(table.address, size));
  registers.d[1] = size;
}

function publishDescriptorsIn(kernel: Kernel, start: number, size: number): void {
  for (const process of kernel.processes.all()) {
    const overlaps = process.address < start + size && start < process.address + descriptorSize;
    if (overlaps) publishDescriptor(kernel, process);
  }
}
