import { attempt, fail, type Call, type CallTable, type Task } from '../call.js';
import { linkOrLoad } from '../modules/loader.js';
import { pathlistArgument } from '../names.js';
import { tellAccounting } from '../processes/accounting.js';
import {
  createChild,
  releaseProgram,
  setUpProgram,
  terminate,
  type ForkRequest,
} from '../processes/lifecycle.js';
import { moduleRequest } from './modules.js';

export const processCalls: CallTable = {
  *F$Fork(call) {
    const { kernel, process, registers } = call;
    const request = forkArguments(call);
    const child = yield* createChild(kernel, process, request);
    kernel.scheduler.activate(child);
    registers.d[0] = child.id;
    registers.a[0] += request.name.length;
  },

  /** The old program is gone before the new one is found, so a failure ends the process. */
  *F$Chain(call) {
    const { kernel, process, registers } = call;
    if (registers !== process.registers) fail('E$Permit');
    const error = yield* attempt(chain(call, forkArguments(call)));
    if (error !== undefined) yield* terminate(kernel, process, error);
  },

  F$Exit(call) {
    const { kernel, process, registers } = requireOwnProcess(call);
    return terminate(kernel, process, registers.word(1));
  },

  /** A signal ends the wait, with 0 for the ID. */
  *F$Wait(call) {
    const { kernel, process, registers } = requireOwnProcess(call);
    const findDead = () => process.children.find((child) => child.exitStatus !== undefined);
    if (process.children.length === 0) fail('E$NoChld');
    process.signalMask = 0;
    if (!findDead() && !process.signalled) yield* kernel.scheduler.sleep(process, 0, 'child');
    const dead = findDead();
    registers.d[0] = dead?.id ?? 0;
    registers.d[1] = dead?.exitStatus ?? 0;
    if (dead) kernel.processes.remove(dead);
  },

  F$ID({ process, registers }) {
    registers.d.set([process.id, process.user, process.priority]);
  },

  F$SPrior({ kernel, process, registers }) {
    const target = kernel.processes.find(registers.word(0)) ?? fail('E$IPrcID');
    if (target.user !== process.user && !process.superUser) fail('E$IPrcID');
    kernel.scheduler.setPriority(target, registers.word(1));
  },

  F$SUser({ process, registers }) {
    const owner = process.module?.owner;
    if (process.user !== 0 && owner !== 0 && owner !== registers.d[1]) fail('E$Permit');
    process.user = registers.d[1];
  },
};

export function forkArguments(call: Call): ForkRequest {
  const { memory, registers } = call;
  return {
    ...moduleRequest(call, pathlistArgument(call)),
    extraMemory: registers.d[1],
    parameters: memory.view(registers.a[1], registers.d[2]).slice(),
    pathCount: registers.word(3),
    priority: registers.word(4),
  };
}

/** The system process and interrupts only borrow a descriptor, and cannot end or wait with it. */
function requireOwnProcess(call: Call): Call {
  return call.process.id === call.kernel.systemProcess.id ? fail('E$IPrcID') : call;
}

function* chain({ kernel, process }: Call, request: ForkRequest): Task {
  releaseProgram(kernel, process);
  yield* kernel.io.closePaths(process, request.pathCount);
  process.module = yield* linkOrLoad(kernel, process, request);
  if (request.priority !== 0) kernel.scheduler.setPriority(process, request.priority);
  setUpProgram(kernel, process, process.module, request);
  yield* tellAccounting(kernel, process, process, 'F$Chain');
}
