import { crcSize, hasGoodCrc } from '../../module/crc.js';
import { hasGoodParity, moduleHeader, moduleSync } from '../../module/header.js';
import { accessModes } from '../../os9/constants.js';
import { roundUp } from '../../os9/numbers.js';
import { fail, type Task } from '../call.js';
import type { LoadedFile } from '../io-system.js';
import type { Kernel } from '../kernel.js';
import { anyColour } from '../memory/allocator.js';
import { groupOf, type Process } from '../process.js';
import { modulePermissions, type LoadedModule } from './module-directory.js';

/** A type or a language of 0 matches any. */
export interface ModuleRequest {
  name: string;
  type: number;
  language: number;
}

/** The module that `bytes` start with, after the checks of F$VModul. */
export function validModule(bytes: Uint8Array): Uint8Array {
  if (bytes.length < moduleHeader.size) fail('E$BMID');
  const { sync, size, nameOffset } = moduleHeader.read(bytes);
  if (sync !== moduleSync) fail('E$BMID');
  if (!hasGoodParity(bytes)) fail('E$BMHP');
  if (size < moduleHeader.size + crcSize || size > bytes.length || nameOffset >= size)
    fail('E$BMID');

  const module = bytes.subarray(0, size);
  return hasGoodCrc(module) ? module : fail('E$BMCRC');
}

/** Puts the modules of a file into memory as one group, and gives the first, not yet linked. */
export function installFile(kernel: Kernel, file: LoadedFile, colour = anyColour): LoadedModule {
  const modules = modulesOf(file);
  const size = modules.reduce((total, module) => total + roundUp(module.length, 2), 0);
  let address = kernel.allocator.reserve(size, { colour });
  // Permanent until all are entered, so that a member that displaces another frees nothing.
  const group = { address, size, permanent: true, members: [] };
  try {
    return modules.map((module) => {
      kernel.memory.write(address, module);
      const entered = kernel.modules.enter(address, group);
      address += roundUp(module.length, 2);
      return entered;
    })[0];
  } finally {
    group.permanent = false;
    if (group.members.length === 0) kernel.modules.dropIfUnused(group);
  }
}

/** Links the first module of a file, which leaves memory again if that is refused. */
export function linkFile(
  kernel: Kernel,
  process: Process,
  module: LoadedModule,
  access?: number,
): LoadedModule {
  try {
    return kernel.modules.use(module, process.user, access);
  } catch (thrown) {
    kernel.modules.dropIfUnused(module.group);
    throw thrown;
  }
}

/** A module in memory, or one that the host supplies. */
export function findModule(kernel: Kernel, request: ModuleRequest): LoadedModule | undefined {
  const find = () => kernel.modules.find(request.name, request.type, request.language);
  const known = find();
  const supplied = known ? undefined : kernel.options.findModule?.(request.name);
  if (!supplied) return known;
  installFile(kernel, { bytes: supplied, owner: 0 });
  return find();
}

/** Links a module to run it, loading it from the execution directory if it is not in memory. */
export function* linkOrLoad(
  kernel: Kernel,
  process: Process,
  request: ModuleRequest,
): Task<LoadedModule> {
  const { execute } = modulePermissions;
  const known = kernel.modules.find(request.name, request.type, request.language);
  if (known) return kernel.modules.use(known, process.user, execute);
  try {
    const file = yield* kernel.io.readFile(process, request.name, accessModes.Exec_);
    return linkFile(kernel, process, installFile(kernel, file), execute);
  } catch (thrown) {
    const supplied = findModule(kernel, request);
    if (!supplied) throw thrown;
    return linkFile(kernel, process, supplied, execute);
  }
}

/** What follows the last sound module is passed over, be it padding or damage. */
function modulesOf({ bytes, owner }: LoadedFile): Uint8Array[] {
  const modules: Uint8Array[] = [];
  try {
    for (let offset = 0; ; offset += modules[modules.length - 1].length) {
      modules.push(validModule(bytes.subarray(offset)));
    }
  } catch (thrown) {
    if (modules.length === 0) throw thrown;
  }
  // Or anyone could write a file that runs with the super-user's rights.
  const privileged = modules.some((module) => moduleHeader.read(module).group === 0);
  return privileged && groupOf(owner) !== 0 ? fail('E$Permit') : modules;
}
