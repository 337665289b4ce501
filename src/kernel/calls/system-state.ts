// The privileged calls that drivers and extension modules need.
import { serviceFlags } from '../../module/definitions/kernel.js';
import { fail, type Call, type CallTable } from '../call.js';
import { callWithImage } from '../execution/guest-calls.js';
import { fastPriority } from '../execution/interrupts.js';
import { validModule } from '../modules/loader.js';
import { publishDescriptor } from '../processes/process-descriptor.js';
import { offsetTable } from './offset-table.js';

const systemOnly = serviceFlags.SysTrap;
const callCount = 0x100;
const firstInterruptVector = 25;
const slotSize = 4;

export const systemStateCalls: CallTable = {
  F$IRQ: (call) => changePolling(call, call.registers.byte(1)),
  F$FIRQ: (call) => changePolling(call, fastPriority),

  F$SSvc({ kernel, memory, registers }) {
    const { user, system } = kernel.calls;
    const a3 = registers.a[3];
    for (const { code, routine: address = 0 } of offsetTable(memory, registers.a[1])) {
      const number = code & ~systemOnly;
      if (number >= callCount) fail('E$Param');
      for (const table of code & systemOnly ? [system] : [user, system]) {
        table.set(number, (call) =>
          callWithImage(kernel, call.process, { address, a3 }, call.registers),
        );
      }
    }
  },

  F$Move({ memory, registers }) {
    memory.write(registers.a[2], memory.view(registers.a[0], registers.d[2]));
  },

  F$GProcP({ kernel, registers }) {
    const process = kernel.processes.find(registers.word(0)) ?? fail('E$IPrcID');
    publishDescriptor(kernel, process);
    registers.a[1] = process.address;
  },

  F$VModul({ kernel: { modules }, memory, registers }) {
    const address = registers.a[0];
    validModule(memory.view(address, registers.d[1]));
    const module = modules.enterPermanent(address);
    if (module.address !== address) fail('E$KwnMod');
    registers.a[2] = modules.entryAddress(module);
  },

  // A table of blocks at (a0): the highest number, the block size, then each block's address.
  F$AllPD({ kernel, memory, registers }) {
    const table = registers.a[0];
    let number = 1;
    while (number <= memory.read16(table) && memory.read32(table + number * slotSize)) number++;
    if (number > memory.read16(table)) fail('E$PthFul');
    const block = kernel.allocator.allocate(memory.read16(table + 2));
    memory.write32(table + number * slotSize, block);
    memory.write16(block, number);
    registers.setWord(0, number);
    registers.a[1] = block;
  },

  F$FindPD(call) {
    call.registers.a[1] = call.memory.read32(usedSlot(call));
  },

  F$RetPD(call) {
    const { kernel, memory, registers } = call;
    const slot = usedSlot(call);
    kernel.allocator.free(memory.read32(slot), memory.read16(registers.a[0] + 2));
    memory.write32(slot, 0);
  },

  F$Panic({ kernel, registers }) {
    kernel.machine.stop({
      kind: 'panic',
      message: `F$Panic was called with code ${registers.d[0]}`,
    });
  },

  /** Without memory protection, all RAM is open to every process. */
  F$ChkMem() {},
};

function changePolling({ kernel, registers }: Call, priority: number): void {
  const [routine, , storage, port] = registers.a;
  const handler = { vector: registers.byte(0), priority, routine, storage, port };
  if (handler.vector < firstInterruptVector) fail('E$Param');
  if (routine === 0) kernel.polling.remove(handler);
  else kernel.polling.add(handler);
}

function usedSlot({ memory, registers }: Call): number {
  const [table, number] = [registers.a[0], registers.word(0)];
  const slot = table + number * slotSize;
  const used = number > 0 && number <= memory.read16(table) && memory.read32(slot) !== 0;
  return used ? slot : fail('E$BPNum');
}
