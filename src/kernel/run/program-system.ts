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
import type { FileManager, OpenRequest } from '../io/file-manager.js';
import { IoManager } from '../io/io-manager.js';
import type { Kernel } from '../kernel.js';
import { installFile } from '../modules/loader.js';
import type { Process } from '../process.js';
import { startProgram } from '../start-program.js';
import { InputStream } from './input-stream.js';
import type { HostOutput, RunOptions } from './options.js';
import { OutputStream, StreamPath } from './stream-path.js';
import type { Workspace } from './workspace.js';

/** What a real system keeps in memory, so that programs link to it without loading it. */
const residentModules = ['csl', 'cio', 'math', 'shell'];
const systemModules = ['scf', 'rbf', 'pipeman', 'null', 'console', 'disk'];

/** The editing keys that the host's users have in their fingers. ESC starts their arrow keys. */
const terminalFields = { endOfFileChar: '^D', reprintChar: '^R', deleteLineChar: '^U', tabChar: 0 };
const streamFields = { driver: 'null', echo: false };

/** Which of the standard paths lead to a terminal, and so to SCF. */
export type TerminalPaths = readonly [input: boolean, output: boolean, error: boolean];

export interface ProgramSystem {
  io: IoManager;
  input: InputStream;
  /** Resident modules that were asked for and not found. */
  missing: Set<string>;
}

export function startSystem(
  machine: Machine,
  workspace: Workspace,
  options: RunOptions,
  onTerminal: TerminalPaths,
): ProgramSystem {
  workspace.attachGivenDisks();
  const dataDirectory = workspace.dataDirectory();
  const { bytes, directory: executionDirectory } = workspace.program();
  requireProgram(bytes, options.program);
  const missing = new Set<string>();
  const findModule = (name: string) => {
    if (!residentModules.includes(foldCase(name))) return undefined;
    const found = workspace.findCommand(name, executionDirectory);
    if (!found) missing.add(foldCase(name));
    return found;
  };
  const streams = new StandardStreams(machine, options);
  const hostDevices = new Map([[onTerminal[0] ? 'stdio' : 'term', streams]]);
  let io: IoManager;
  const createIo = (kernel: Kernel) => {
    streams.input = new InputStream(kernel, options.input);
    return (io = new IoManager(kernel, { disks: workspace.disks, hostDevices }));
  };
  function* prepare(parent: Process, kernel: Kernel): Task {
    installDevices(kernel, [...workspace.disks.keys()], onTerminal[0]);
    Object.assign(io.of(parent), { dataDirectory, executionDirectory });
    yield* openStandardPaths(io, parent, streams, onTerminal);
  }
  const variables = Object.entries(options.environment ?? {});
  const request = {
    modules: bytes,
    args: (options.args ?? []).map(asBytes),
    environment: variables.map(([name, value]) => asBytes(`${name}=${value}`)),
    extraMemory: options.extraMemory,
    prepare,
  };
  const kernel = startProgram(machine, { createIo, findModule }, request);
  return { io: kernel.io as IoManager, input: streams.input as InputStream, missing };
}

/** The device that stands for the host's streams. What is opened on it writes to `errors`. */
class StandardStreams implements FileManager {
  input?: InputStream;
  readonly output: OutputStream;
  readonly errors: OutputStream;
  /** Where the next path to be opened writes. */
  target: OutputStream;

  constructor(
    machine: Machine,
    private readonly options: RunOptions,
  ) {
    const streamTo = (sink?: HostOutput) =>
      new OutputStream((bytes) => {
        if (sink?.(bytes) === false) machine.stop({ kind: 'exit', status: brokenPipeStatus });
      });
    this.output = streamTo(options.onOutput);
    this.target = this.errors = streamTo(options.onErrorOutput);
  }

  *open({ descriptor }: OpenRequest): Task<StreamPath> {
    const { text = false } = this.options;
    return new StreamPath(descriptor, {
      input: this.input as InputStream,
      output: this.target,
      text,
    });
  }

  create(request: OpenRequest): Task<StreamPath> {
    return this.open(request);
  }
}

/** What a Unix shell shows for a program that SIGPIPE ended. */
export const brokenPipeStatus = 141;

function* openStandardPaths(
  io: IoManager,
  parent: Process,
  streams: StandardStreams,
  onTerminal: TerminalPaths,
): Task {
  const { paths } = io.of(parent);
  const streamDevice = onTerminal[0] ? '/stdio' : '/term';
  const update = accessModes.Read_ | accessModes.Write_;
  for (const [number, target] of [streams.errors, streams.output, streams.errors].entries()) {
    streams.target = target;
    const first = paths[0];
    if (first && onTerminal[number]) io.of(parent).share(first, number);
    else {
      const pathlist = onTerminal[number] ? '/term' : streamDevice;
      paths[number] = yield* io.open(io.callBy(parent), pathlist, update);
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
