import { driverEntries } from '../../module/definitions/io.js';
import { driverHeader } from '../../module/header.js';
import { errorNumber } from '../../os9/error-codes.js';
import { attempt, fail, type Call, type Task } from '../call.js';
import { GuestRecord } from '../guest-record.js';
import type { LoadedModule } from '../modules/module-directory.js';
import { registerImage, Registers } from '../registers.js';
import type { PathDescriptor } from './path-descriptor.js';

/** A device driver, as the file managers use it. */
export interface Driver {
  /** Whether nobody is there to answer a pause at the end of a page. */
  readonly isUnattended?: boolean;
  /** `descriptor` is the address of the device descriptor module. */
  initialise?(call: Call, descriptor: number): Task;
  terminate?(call: Call, descriptor: number): Task;
  /** One character. */
  read(call: Call, path: PathDescriptor): Task<number>;
  /** `echo` marks output that only answers what was typed. */
  write(call: Call, path: PathDescriptor, bytes: Uint8Array, echo: boolean): Task;
  getStatus(call: Call, path: PathDescriptor, code: number): Task;
  setStatus(call: Call, path: PathDescriptor, code: number): Task;
}

/** Runs a status call that the driver is free not to know. */
export function* ifKnown(statusCall: Task): Task {
  const error = yield* attempt(statusCall);
  if (error !== undefined && error !== errorNumber('E$UnkSvc')) fail(error);
}

/** Stands for a driver whose work the file manager does itself, as RBF does for its disks. */
export const passiveDriver: Driver = {
  read: () => fail('E$UnkSvc'),
  write: () => fail('E$UnkSvc'),
  *getStatus() {
    fail('E$UnkSvc');
  },
  *setStatus() {
    fail('E$UnkSvc');
  },
};

/** A driver in 68000 code, called through its entry table. */
export class GuestDriver implements Driver {
  /** The address of the entry table, whose offsets count from the start of the module. */
  private readonly table: number;

  constructor(
    private readonly module: LoadedModule,
    /** The address of its static storage. */
    private readonly storage: number,
  ) {
    const { entryOffset } = driverHeader.read(module.bytes);
    if (entryOffset + driverEntries.D$TRAP > module.size) fail('E$NEMod');
    this.table = module.address + entryOffset;
  }

  *initialise(call: Call, descriptor: number): Task {
    yield* this.enter(call, 'D$INIT', descriptor);
  }

  *terminate(call: Call, descriptor: number): Task {
    yield* this.enter(call, 'D$TERM', descriptor);
  }

  *read(call: Call, path: PathDescriptor): Task<number> {
    return (yield* this.enter(call, 'D$READ', path)).byte(0);
  }

  *write(call: Call, path: PathDescriptor, bytes: Uint8Array): Task {
    for (const byte of bytes) yield* this.enter(call, 'D$WRIT', path, byte);
  }

  *getStatus(call: Call, path: PathDescriptor, code: number): Task {
    yield* this.enter(call, 'D$GSTA', path, code);
  }

  *setStatus(call: Call, path: PathDescriptor, code: number): Task {
    yield* this.enter(call, 'D$PSTA', path, code);
  }

  /** The driver finds the caller's registers at (a5), and returns results by changing them. */
  private *enter(
    { kernel, memory, process, registers: callers }: Call,
    entry: keyof typeof driverEntries,
    subject: PathDescriptor | number,
    argument = 0,
  ): Task<Registers> {
    const image = kernel.allocator.allocate(registerImage.size);
    try {
      memory.write(image, callers.toImage());
      const registers = new Registers().copyFrom(callers);
      registers.d[0] = argument;
      registers.a[1] = typeof subject === 'number' ? subject : subject.address;
      registers.a[2] = this.storage;
      registers.a[5] = image;
      if (typeof subject !== 'number') {
        subject.fields.setWords({ PD_CPR: process.id }).setLongs({ PD_RGS: image });
      }
      const offset = new GuestRecord(memory, this.table, driverEntries).word(entry);
      yield* kernel.callGuest(process, this.module.address + offset, registers);
      callers.restore(memory.view(image, registerImage.size));
      return registers.carry ? fail(registers.word(1)) : registers;
    } finally {
      kernel.allocator.free(image, registerImage.size);
    }
  }
}
