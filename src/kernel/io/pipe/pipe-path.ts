import { packDate } from '../../../os9/dates.js';
import { statusCodes } from '../../../os9/status-codes.js';
import { foldCase } from '../../../os9/text.js';
import { descriptorHead } from '../../../rbf/descriptor.js';
import { fail, type Call, type Task } from '../../call.js';
import { firstLine, type OpenPath, type Unit } from '../file-manager.js';
import type { PathDescriptor } from '../path-descriptor.js';
import { isOwner } from '../permissions.js';
import type { Pipe } from './pipe.js';

/** A path to a pipe. It answers most of RBF's and SCF's status codes, so it can stand for either. */
export class PipePath implements OpenPath {
  constructor(
    readonly descriptor: PathDescriptor,
    private readonly pipe: Pipe,
    /** The named pipes of its device, by folded name. */
    private readonly named: Map<string, Pipe>,
  ) {
    pipe.paths.add(descriptor);
  }

  read(call: Call, count: number, unit: Unit): Task<Uint8Array> {
    return this.pipe.read(call, count, unit);
  }

  *write(call: Call, bytes: Uint8Array, unit: Unit): Task<number> {
    const content = unit === 'line' ? firstLine(bytes) : bytes;
    yield* this.pipe.write(call, content);
    return content.length;
  }

  *getStatus(call: Call, code: number): Task {
    const { memory, registers } = call;
    const { pipe, descriptor } = this;
    switch (code) {
      case statusCodes.SS_Ready:
        registers.d[1] = pipe.length || fail('E$NotRdy');
        return;
      case statusCodes.SS_Size:
        registers.d[2] = pipe.capacity;
        return;
      case statusCodes.SS_EOF:
        registers.d[1] = pipe.atEnd ? fail('E$EOF') : 0;
        return;
      case statusCodes.SS_FD:
        return memory.write(registers.a[0], pseudoDescriptor(pipe, registers.word(2)));
      case statusCodes.SS_FDInf: {
        const listed = [...this.named.values()].find(({ id }) => id === registers.d[3]);
        const image = pseudoDescriptor(listed ?? fail('E$PNNF'), registers.word(2));
        return memory.write(registers.a[0], image);
      }
      default:
        yield* descriptor.device.driver.getStatus(call, descriptor, code);
    }
  }

  *setStatus(call: Call, code: number): Task {
    const { process, registers } = call;
    const { pipe, descriptor } = this;
    switch (code) {
      case statusCodes.SS_Opt:
      case statusCodes.SS_FD:
        return;
      case statusCodes.SS_Size:
        return registers.d[2] === 0 ? pipe.discardContent() : undefined;
      case statusCodes.SS_Attr:
        if (!isOwner(process, pipe.protection)) fail('E$FNA');
        pipe.protection.attributes = registers.byte(2);
        return;
      case statusCodes.SS_Break:
        pipe.disconnect();
        return yield* descriptor.device.driver.setStatus(call, descriptor, code);
      case statusCodes.SS_SSig:
        return pipe.readySignal.arm(call, this, pipe.length > 0);
      case statusCodes.SS_Relea:
        return pipe.readySignal.release(call, this);
      default:
        yield* descriptor.device.driver.setStatus(call, descriptor, code);
    }
  }

  *close(call: Call): Task {
    const { pipe, descriptor } = this;
    pipe.readySignal.release(call, this);
    if (descriptor.users === 0) pipe.paths.delete(descriptor);
    if (pipe.paths.size > 0) return pipe.wakeAll();
    // A named pipe keeps what it holds for a reader yet to come.
    if (pipe.name !== '' && pipe.length > 0) return;
    this.named.delete(foldCase(pipe.name));
    pipe.free();
  }
}

/** What `dir -e` takes for a file descriptor. */
function pseudoDescriptor(pipe: Pipe, count: number): Uint8Array {
  const date = packDate(pipe.created);
  const fields = { ...pipe.protection, modified: date, created: date, links: 1, size: pipe.length };
  return descriptorHead.encode(fields).subarray(0, count);
}
