// The small system in which one program runs: its modules, devices and standard paths.
import { guestModule } from '../../guest/modules.js';
import type { Machine } from '../../machine/machine.js';
import { createDescriptor } from '../../module/create.js';
import { generation68k } from '../../module/generations.js';
import { moduleLanguages, moduleTypes } from '../../module/header.js';
import { describeFault, scanModules } from '../../module/scan.js';
import { accessModes } from '../../os9/constants.js';
import { Os9Error } from '../../os9/error.js';
import { foldCase, fromLatin1 } from '../../os9/text.js';
import type { Task } from '../call.js';
import { IoManager } from '../io/io-manager.js';
import type { CurrentDirectory } from '../io/process-io.js';
import type { Kernel, KernelOptions } from '../kernel.js';
import { installFile } from '../modules/loader.js';
import type { Process } from '../process.js';
import { startProgram } from '../start-program.js';
import type { RunOptions } from './options.js';
import { StreamDevice } from './stream-device.js';
import type { Workspace } from './workspace.js';

/** What a real system keeps in memory, so that programs link to it without loading it. */
const residentModules = ['csl', 'cio', 'math', 'shell'];
const update = accessModes.Read_ | accessModes.Write_;
const systemModules = ['scf', 'rbf', 'pipeman', 'null', 'console', 'disk'];

/** The editing keys that the host's users have in their fingers. ESC starts their arrow keys. */
const terminalFields = { endOfFileChar: '^D', reprintChar: '^R', deleteLineChar: '^U', tabChar: 0 };
const streamFields = { driver: 'null', echo: false };

/** Which of the standard paths lead to a terminal, and so to SCF. */
export type TerminalPaths = readonly [input: boolean, output: boolean, error: boolean];

/** Starts the kernel on `machine`, with the program as its first process. */
export class ProgramSystem {
  /** Resident modules that were asked for and not found. */
  readonly missing = new Set<string>();
  // Both are made while the kernel is.
  io!: IoManager;
  streams!: StreamDevice;
  private readonly dataDirectory: CurrentDirectory;
  private readonly executionDirectory: CurrentDirectory;
  private readonly streamName: string;

  constructor(
    machine: Machine,
    private readonly workspace: Workspace,
    private readonly options: RunOptions,
    private readonly onTerminal: TerminalPaths,
  ) {
    workspace.attachGivenDisks();
    this.dataDirectory = workspace.dataDirectory();
    const { bytes, directory } = workspace.program();
    requireProgram(bytes, options.program);
    this.executionDirectory = directory;
    this.streamName = onTerminal[0] ? 'stdio' : 'term';
    const variables = Object.entries(options.environment ?? {});
    const services: KernelOptions = {
      createIo: (kernel) => this.createIo(kernel),
      findModule: (name) => this.findResident(foldCase(name)),
    };
    startProgram(machine, services, {
      modules: bytes,
      args: (options.args ?? []).map(asBytes),
      environment: variables.map(([name, value]) => asBytes(`${name}=${value}`)),
      extraMemory: options.extraMemory,
      prepare: (parent, kernel) => this.prepare(parent, kernel),
    });
  }

  private createIo(kernel: Kernel): IoManager {
    this.streams = new StreamDevice(kernel, this.options);
    const hostDevices = new Map([[this.streamName, this.streams]]);
    return (this.io = new IoManager(kernel, { disks: this.workspace.disks, hostDevices }));
  }

  private findResident(name: string): Uint8Array | undefined {
    if (!residentModules.includes(name)) return undefined;
    const found = this.workspace.findCommand(name, this.executionDirectory);
    if (!found) this.missing.add(name);
    return found;
  }

  private *prepare(parent: Process, kernel: Kernel): Task {
    const { io, streams, onTerminal, dataDirectory, executionDirectory } = this;
    installDevices(kernel, [...this.workspace.disks.keys()], onTerminal[0]);
    const own = Object.assign(io.of(parent), { dataDirectory, executionDirectory });
    for (const [number, target] of [streams.errors, streams.output, streams.errors].entries()) {
      streams.target = target;
      const pathlist = `/${onTerminal[number] ? 'term' : this.streamName}`;
      if (number > 0 && onTerminal[number]) own.share(own.path(0), number);
      else own.paths[number] = yield* io.open(io.callBy(parent), pathlist, update);
    }
  }
}

function installDevices(kernel: Kernel, diskNames: string[], hasTerminal: boolean): void {
  const descriptors = [
    createDescriptor('term', 'scf', hasTerminal ? terminalFields : streamFields),
    ...(hasTerminal ? [createDescriptor('stdio', 'scf', streamFields)] : []),
    createDescriptor('nil', 'scf', { driver: 'null', port: 1 }),
    createDescriptor('pipe', 'pipe'),
    ...diskNames.map((name) => createDescriptor(name, 'rbf')),
  ];
  const bytes = Buffer.concat([...systemModules.map(guestModule), ...descriptors]);
  kernel.modules.use(installFile(kernel, { bytes, owner: 0 }));
}

/** The guest gets the host's text as UTF-8. */
function asBytes(text: string): string {
  return fromLatin1(Buffer.from(text));
}

function requireProgram(bytes: Uint8Array, path: string): void {
  const modules = scanModules(bytes, path);
  const [first] = modules;
  if (first?.offset !== 0) throw new Os9Error(`${path}: is not an OS-9 module`, 'E$BMID');
  for (const module of modules) {
    const fault = describeFault(module);
    if (fault) throw new Os9Error(`${path}: ${module.name}: ${fault}; see os9kit fixmod`);
  }
  if (first.generation !== generation68k) {
    throw new Os9Error(
      `${path}: is for ${first.generation.name}; only 68K programs run`,
      'E$NEMod',
    );
  }
  if (first.header.type !== moduleTypes.Prgrm || first.header.language !== moduleLanguages.Objct) {
    throw new Os9Error(`${path}: ${first.name} is not a program in machine code`, 'E$NEMod');
  }
}
