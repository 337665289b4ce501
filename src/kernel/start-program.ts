// Start-up with one program and no bootfile.
import { guestModule } from '../guest/modules.js';
import type { Machine } from '../machine/machine.js';
import { createInit } from '../module/create.js';
import { readInit } from '../module/init.js';
import { roundUp } from '../os9/numbers.js';
import { attempt, type Task } from './call.js';
import { firstFreeAddress, Kernel, type KernelOptions } from './kernel.js';
import { installFile } from './modules/loader.js';
import type { Process } from './process.js';
import { forkFirstProgram } from './processes/lifecycle.js';
import { parameterArea } from './processes/parameters.js';

export interface ProgramRequest {
  /** One or more modules; the first is forked. */
  modules: Uint8Array;
  args: string[];
  /** As NAME=VALUE. */
  environment: string[];
  /** Bytes of stack beyond what the module asks for. */
  extraMemory?: number;
  /** Opens the standard paths and sets the directories that the program inherits. */
  prepare: (parent: Process, kernel: Kernel) => Task;
}

/** The machine's `run` then ends with the program's `exit`, or a `panic` if it cannot start. */
export function startProgram(
  machine: Machine,
  options: KernelOptions,
  request: ProgramRequest,
): Kernel {
  const init = createInit({});
  let next = firstFreeAddress;
  const modules = [guestModule('kernel'), init].map((module) => {
    const address = next;
    machine.memory.writeBytes(address, module);
    next += roundUp(module.length, 2);
    return address;
  });
  const ram = { start: next, end: machine.memory.size };
  const kernel = new Kernel(machine, { init: readInit(init), ram, modules }, options);
  function* startUp(): Task {
    const error = yield* attempt(forkProgram(kernel, request));
    if (error !== undefined) machine.stop({ kind: 'panic', message: 'cannot be started', error });
  }
  kernel.start(startUp());
  return kernel;
}

function* forkProgram(kernel: Kernel, request: ProgramRequest): Task {
  yield* request.prepare(kernel.systemProcess, kernel);
  const { name, type, language } = installFile(kernel, { bytes: request.modules, owner: 0 });
  const program = yield* forkFirstProgram(kernel, {
    name,
    type,
    language,
    extraMemory: request.extraMemory ?? 0,
    parameters: parameterArea(name, request.args, request.environment),
  });
  kernel.onProcessEnd = (process, status) => {
    if (process === program) kernel.machine.stop({ kind: 'exit', status });
  };
}
