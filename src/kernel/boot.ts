// Start-up from a bootfile, as its init module directs.
import type { BootArea, Machine } from '../machine/machine.js';
import type { Stage, StartupFailure } from '../machine/observer.js';
import { generation68k } from '../module/generations.js';
import { executableHeader, moduleLanguages, moduleTypes } from '../module/header.js';
import { namesIn, readInit } from '../module/init.js';
import { isGood, scanModules, type Module } from '../module/scan.js';
import { deviceOf } from '../os9/device-name.js';
import { foldCase, sameName, toLatin1 } from '../os9/text.js';
import { attempt, errorNumberOf, fail, type Task } from './call.js';
import { IoManager } from './io/io-manager.js';
import { firstFreeAddress, Kernel, type SystemLayout } from './kernel.js';
import type { Process } from './process.js';
import { forkFirstProgram } from './processes/lifecycle.js';
import { Registers } from './registers.js';

/** Extensions that reach into the real kernel or the hardware, and whose work the host does. */
const needlessExtensions = ['fpu', 'fpsp', 'intsp', 'ssm', 'syscache', 'p2sigreset', 'pwrman'];

/** Takes over a machine whose boot ROM has entered `builtin:kernel`. */
export function bootKernel(machine: Machine): void {
  const system = machine.bootArea && surveyBoot(machine, machine.bootArea);
  if (!system) return panic(machine, { message: 'cannot find the init module', module: 'init' });
  try {
    const kernel = new Kernel(machine, system, { createIo: (kernel) => new IoManager(kernel) });
    kernel.start(startSystem(kernel));
  } catch (thrown) {
    panic(machine, { message: 'cannot set up its tables', error: errorNumberOf(thrown) });
  }
}

function panic(machine: Machine, failure: StartupFailure): void {
  machine.stop({ kind: 'panic', ...failure });
}

/** Undefined if the boot has no sound init module. */
function surveyBoot({ memory }: Machine, boot: BootArea): SystemLayout | undefined {
  const modules = scanModules(memory.peekBytes(boot.address, boot.size)).filter(isSound);
  const init = newest(modules, 'init');
  return (
    init && {
      init: readInit(init.bytes),
      ram: { start: Math.max(boot.freeAddress, firstFreeAddress), end: memory.size },
      modules: modules.map(({ offset }) => boot.address + offset),
    }
  );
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

interface Step {
  task: Task;
  /** What to say if it fails, and the module to name. */
  message: string;
  module: string;
  reaches?: Stage;
  /** Start-up goes on without it. */
  optional?: boolean;
}

function* startSystem(kernel: Kernel): Task {
  const { machine } = kernel;
  for (const { task, message, module, reaches, optional } of stepsOf(kernel)) {
    const error = yield* attempt(task);
    if (error === undefined) {
      if (reaches) machine.observer?.stageReached(reaches);
    } else if (optional) machine.observer?.startupFailed({ message, error, module });
    else return panic(machine, { message, error, module });
  }
}

function* stepsOf(kernel: Kernel): Iterable<Step> {
  const { init, io, systemProcess } = kernel;
  for (const module of [...namesIn(init.preIo), ...namesIn(init.extensions)]) {
    const message = `the extension module ${module} failed`;
    yield { task: runExtension(kernel, module), message, module };
  }
  if (init.console !== '') {
    yield {
      task: io.openConsole(systemProcess, init.console),
      message: `cannot open the console ${init.console}`,
      module: deviceOf(init.console),
      reaches: 'console opened',
    };
  }
  if (init.systemDevice !== '') {
    yield {
      task: io.changeDirectories(systemProcess, init.systemDevice),
      message: `cannot open the system device ${init.systemDevice}`,
      module: deviceOf(init.systemDevice),
      reaches: 'system disk opened',
      optional: true,
    };
  }
  yield {
    task: startFirstProgram(kernel),
    message: `cannot start the first program ${init.firstProgram}`,
    module: init.firstProgram,
    reaches: 'first program started',
  };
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

function* startFirstProgram(kernel: Kernel): Task {
  const { init, machine, processes, systemProcess } = kernel;
  yield* forkFirstProgram(kernel, {
    name: init.firstProgram,
    type: moduleTypes.Prgrm,
    language: moduleLanguages.Objct,
    extraMemory: 0,
    parameters: toLatin1(init.parameters === '' ? '' : `${init.parameters}\0`),
  });
  const isGone = (process: Process) =>
    process === systemProcess || process.exitStatus !== undefined;
  kernel.onProcessEnd = (_, status) => {
    if (processes.all().every(isGone)) machine.stop({ kind: 'exit', status });
  };
}
