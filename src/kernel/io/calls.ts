// The I$ calls: from registers to the I/O manager and back.
import { accessModes } from '../../os9/constants.js';
import { statusCodes } from '../../os9/status-codes.js';
import { fail, type Call, type CallTable, type Task } from '../call.js';
import { parseName } from '../names.js';
import { ifKnown } from './driver.js';
import type { OpenPath, Unit } from './file-manager.js';
import type { IoManager } from './io-manager.js';
import { pathlistText } from './pathlist.js';

const { Read_, Write_, Exec_, ISize_ } = accessModes;

export function ioCalls(io: IoManager): CallTable {
  const path = (call: Call) => io.path(call, call.registers.word(0));
  return {
    *I$Attach(call) {
      const { memory, registers } = call;
      const { name, end } = parseName(memory, registers.a[0]);
      if (name === '') fail('E$BNam');
      registers.a[2] = (yield* io.devices.attach(call, name, registers.byte(0))).address;
      registers.a[0] = end;
    },
    I$Detach: (call) => io.devices.detachEntry(call, call.registers.a[2]),
    I$Dup: (call) => givePath(call, io.duplicate(call, path(call))),
    I$Create: (call) =>
      opening(io, call, (pathlist, mode) => io.create(call, pathlist, mode, newFile(call))),
    I$Open: (call) => opening(io, call, (pathlist, mode) => io.open(call, pathlist, mode)),
    I$MakDir: (call) =>
      withPathlist(call, (pathlist, mode) => io.makeDirectory(call, pathlist, mode, newFile(call))),
    I$ChgDir: (call) =>
      withPathlist(call, (pathlist, mode) => io.changeDirectory(call, pathlist, mode)),
    I$Delete: (call) => withPathlist(call, (pathlist, mode) => io.delete(call, pathlist, mode)),
    I$Seek: (call) => path(call).seek?.(call.registers.d[1]),
    I$Read: (call) => read(call, path(call), 'bytes'),
    I$Write: (call) => write(call, path(call), 'bytes'),
    I$ReadLn: (call) => read(call, path(call), 'line'),
    I$WritLn: (call) => write(call, path(call), 'line'),
    I$GetStt: (call) => getStatus(call, path(call)),
    I$SetStt: (call) => path(call).setStatus(call, call.registers.word(1)),
    I$Close: (call) => io.close(call, call.registers.word(0)),
    I$SGetSt: (call) => getSystemStatus(call, io.paths.get(call.registers.word(0))),
  };
}

function newFile({ registers }: Call) {
  const sized = (registers.byte(0) & ISize_) !== 0;
  return { attributes: registers.byte(1), initialSize: sized ? registers.d[2] : 0 };
}

/** Runs `work` on the pathlist at (a0) and the mode in d0, and moves a0 past the pathlist. */
function* withPathlist<Result>(
  call: Call,
  work: (pathlist: string, mode: number) => Task<Result>,
): Task<Result> {
  const { registers } = call;
  const pathlist = pathlistText(call);
  const end = registers.a[0] + pathlist.length;
  const result = yield* work(pathlist, registers.byte(0));
  registers.a[0] = end;
  return result;
}

/** System state works with the system's path numbers, user state with those of the process. */
function* opening(
  io: IoManager,
  call: Call,
  open: (pathlist: string, mode: number) => Task<OpenPath>,
): Task {
  const own = call.registers.systemState ? undefined : io.of(call.process);
  const number = own?.lowestFreeNumber();
  const path = yield* withPathlist(call, open);
  if (own && number !== undefined) own.paths[number] = path;
  givePath(call, number ?? path.descriptor.number);
}

/** The manual says d0.w, but the real kernel clears the upper word too. */
function givePath({ registers }: Call, number: number): void {
  registers.d[0] = number;
}

function* read(call: Call, path: OpenPath, unit: Unit): Task {
  const { memory, registers, process } = call;
  if (!(path.descriptor.mode & (Read_ | Exec_))) fail('E$BMode');
  const [address, count] = [registers.a[0], registers.d[1]];
  // Programs give counts far beyond their buffers, so only what is moved has to lie in RAM.
  const limit = count && Math.min(count, memory.lengthFrom(address) + 1);
  const bytes = yield* path.read(call, limit, unit);
  memory.write(address, bytes);
  process.bytesRead += registers.d[1] = bytes.length;
}

function* write(call: Call, path: OpenPath, unit: Unit): Task {
  const { memory, registers, process } = call;
  if (!(path.descriptor.mode & Write_)) fail('E$BMode');
  const [address, count] = [registers.a[0], registers.d[1]];
  const limit = count && unit === 'line' ? Math.min(count, memory.lengthFrom(address)) : count;
  const written = yield* path.write(call, memory.view(address, limit), unit);
  process.bytesWritten += registers.d[1] = written;
}

function* getStatus(call: Call, path: OpenPath): Task {
  const code = call.registers.word(1);
  const asking = path.getStatus(call, code);
  yield* code === statusCodes.SS_Opt || code === statusCodes.SS_DevNm ? ifKnown(asking) : asking;
  copyCommonStatus(call, path, code);
}

/** Another process's path: its file manager is not troubled, since the path may be busy. */
function getSystemStatus(call: Call, path: OpenPath): void {
  const code = call.registers.word(1);
  if (code !== statusCodes.SS_Opt && code !== statusCodes.SS_DevNm) fail('E$UnkSvc');
  copyCommonStatus(call, path, code);
}

function copyCommonStatus({ memory, registers }: Call, { descriptor }: OpenPath, code: number) {
  if (code === statusCodes.SS_Opt) memory.write(registers.a[0], descriptor.options);
  if (code === statusCodes.SS_DevNm) {
    memory.writeString(registers.a[0], descriptor.device.descriptor.name);
  }
}
