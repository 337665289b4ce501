// Start-up from a bootfile, as its init module directs.
import type { Machine } from '../machine/machine.js';
import type { StartupFailure } from '../machine/observer.js';
import { generation68k } from '../module/generations.js';
import { executableHeader, moduleLanguages, moduleTypes } from '../module/header.js';
import { namesIn, readInit } from '../module/init.js';
import { isGood, scanModules, type Module } from '../module/scan.js';
import { deviceOf } from '../os9/device-name.js';
import { foldCase, sameName, toLatin1 } from '../os9/text.js';
import { attempt, errorNumberOf, fail, type Task } from './call.js';
import { firstFreeAddress, Kernel, type KernelOptions } from './kernel.js';
import { createChild, standardPathCount } from './processes/lifecycle.js';
import { Registers } from './registers.js';

/** Extensions that reach into the real kernel or the hardware, and whose work the host does. */
const needlessExtensions = ['fpu', 'fpsp', 'intsp', 'ssm', 'syscache', 'p2sigreset', 'pwrman'];

/** Takes over a machine whose boot ROM has loaded a bootfile. Undefined after a panic. */
export function bootKernel(machine: Machine, options: KernelOptions): Kernel | undefined {
  const { address, size, freeAddress } = machine.bootArea ?? {
    address: 0,
    size: 0,
    freeAddress: 0,
  };
  const modules = scanModules(machine.memory.peekBytes(address, size)).filter(isSound);
  const init = newest(modules, 'init');
  if (!init) {
    machine.stop({ kind: 'panic', message: 'cannot find the init module', module: 'init' });
    return undefined;
  }
  const ram = { start: Math.max(freeAddress, firstFreeAddress), end: machine.memory.size };
  try {
    const addresses = modules.map(({ offset }) => address + offset);
    const system = { init: readInit(init.bytes), ram, modules: addresses };
    const kernel = new Kernel(machine, system, options);
    kernel.start(startSystem(kernel));
    return kernel;
  } catch (thrown) {
    machine.stop({
      kind: 'panic',
      message: 'cannot set up its tables',
      error: errorNumberOf(thrown),
    });
    return undefined;
  }
}

function isSound(module: Module): boolean {
  return module.generation === generation68k && isGood(module);
}

function newest(modules: Module[], name: string): Module | undefined {
  return modules
    .filter((module) => sameName(module.name, name))
    .sort((one, other) => other.header.revision - one.header.revision)
    .at(0);
}

function* startSystem(kernel: Kernel): Task {
  const { init, io, machine, systemProcess } = kernel;
  function* step(message: string, task: Task, module?: string): Task<StartupFailure | undefined> {
    const error = yield* attempt(task);
    return error === undefined ? undefined : { message, error, module };
  }
  const panic = (failure: StartupFailure) => machine.stop({ kind: 'panic', ...failure });

  let failure: StartupFailure | undefined;
  for (const name of [...namesIn(init.preIo), ...namesIn(init.extensions)]) {
    failure ??= yield* step(
      `the extension module ${name} failed`,
      runExtension(kernel, name),
      name,
    );
  }
  if (init.console !== '') {
    const open = io.openConsole(systemProcess, init.console);
    failure ??= yield* step(
      `cannot open the console ${init.console}`,
      open,
      deviceOf(init.console),
    );
    if (!failure) machine.observer?.stageReached('console opened');
  }
  if (failure) return panic(failure);
  if (init.systemDevice !== '') {
    const change = io.changeDirectories(systemProcess, init.systemDevice);
    failure = yield* step(
      `cannot open the system device ${init.systemDevice}`,
      change,
      deviceOf(init.systemDevice),
    );
    if (failure) machine.observer?.startupFailed(failure);
    else machine.observer?.stageReached('system disk opened');
  }
  const name = init.firstProgram;
  failure = yield* step(`cannot start the first program ${name}`, forkFirstProgram(kernel), name);
  if (failure) panic(failure);
}

/** One that is missing is passed over, as on real OS-9. */
function* runExtension(kernel: Kernel, name: string): Task {
  const module = kernel.modules.find(name, moduleTypes.Systm);
  if (!module || needlessExtensions.includes(foldCase(name))) return;
  kernel.modules.use(module);
  const registers = new Registers();
  const entry = module.address + executableHeader.read(module.bytes).entryOffset;
  yield* kernel.callGuest(kernel.systemProcess, entry, registers);
  if (registers.carry) fail(registers.word(1));
}

function* forkFirstProgram(kernel: Kernel): Task {
  const { init, machine, processes, scheduler, systemProcess } = kernel;
  const first = yield* createChild(kernel, systemProcess, {
    name: init.firstProgram,
    type: moduleTypes.Prgrm,
    language: moduleLanguages.Objct,
    extraMemory: 0,
    parameters: toLatin1(init.parameters === '' ? '' : `${init.parameters}\0`),
    pathCount: standardPathCount,
    priority: Math.max(init.priority, 1),
  });
  kernel.onProcessEnd = (_, status) => {
    const living = processes.all().filter(({ exitStatus }) => exitStatus === undefined);
    if (living.every((process) => process === systemProcess))
      machine.stop({ kind: 'exit', status });
  };
  scheduler.activate(first);
  machine.observer?.stageReached('first program started');
}
