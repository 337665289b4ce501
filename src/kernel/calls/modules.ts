import { crcPreset, crcSize, updateCrc, writeCrc } from '../../module/crc.js';
import {
  computeParity,
  executableHeader,
  headerRevision,
  moduleHeader,
  moduleSync,
  moduleTypes,
} from '../../module/header.js';
import { accessModes } from '../../os9/constants.js';
import { roundUp } from '../../os9/numbers.js';
import { fail, type Call, type CallTable } from '../call.js';
import { anyColour, blockSize } from '../memory/allocator.js';
import { findModule, installFile, linkFile, type ModuleRequest } from '../modules/loader.js';
import { modulePermissions, permits, type LoadedModule } from '../modules/module-directory.js';
import { nameArgument, pathlistArgument } from '../names.js';
import { groupOf } from '../process.js';

/** In F$Load's mode: d1 holds a colour. */
const colouredLoad = 0x80;
/** In F$DatMod's permissions: d3 holds a type and language, and d4 a colour. */
const typedDataModule = 0x8000;
const dataOffset = executableHeader.offsetOf('exceptionOffset');

export const moduleCalls: CallTable = {
  F$Link(call) {
    const { kernel, process } = call;
    const request = moduleRequest(call, nameArgument(call));
    const module = findModule(kernel, request) ?? fail('E$MNF');
    giveModule(call, kernel.modules.use(module, process.user), request.name);
  },

  *F$Load(call) {
    const { kernel, process, registers } = call;
    const pathlist = pathlistArgument(call);
    const mode = registers.byte(0);
    const colour = mode & colouredLoad ? registers.word(1) : anyColour;
    const access = mode & ~colouredLoad || accessModes.Exec_;
    const file = yield* kernel.io.readFile(process, pathlist, access);
    giveModule(call, linkFile(kernel, process, installFile(kernel, file, colour)), pathlist);
  },

  F$UnLink(call) {
    unlink(call, call.kernel.modules.at(call.registers.a[2]) ?? fail('E$MNF'));
  },

  F$UnLoad(call) {
    const { name, type, language } = moduleRequest(call, nameArgument(call));
    unlink(call, call.kernel.modules.find(name, type, language) ?? fail('E$MNF'));
    call.registers.a[0] += name.length;
  },

  F$DatMod(call) {
    const name = nameArgument(call);
    giveModule(call, call.kernel.modules.use(createDataModule(call, name)), name);
  },

  F$CRC({ memory, registers }) {
    const address = registers.a[0];
    const bytes = address === 0 ? Uint8Array.of(0) : memory.view(address, registers.d[0]);
    registers.d[1] = updateCrc(registers.d[1] & crcPreset, bytes) | ~crcPreset;
  },

  F$SetCRC({ memory, registers }) {
    const { sync, size } = moduleHeader.read(memory.view(registers.a[0], moduleHeader.size));
    if (sync !== moduleSync || size < moduleHeader.size + crcSize) fail('E$BMID');
    const module = memory.writable(registers.a[0], size);
    moduleHeader.write(module, { parity: computeParity(module) });
    writeCrc(module);
  },
};

/** The type and the language are the two bytes of d0.w. */
export function moduleRequest({ registers }: Call, name: string): ModuleRequest {
  return { name, type: registers.word(0) >> 8, language: registers.byte(0) };
}

function giveModule({ memory, registers }: Call, module: LoadedModule, name: string): void {
  const entryOffset = memory.read32(module.address + executableHeader.offsetOf('entryOffset'));
  registers.d[0] = (module.type << 8) | module.language;
  registers.d[1] = (module.attributes << 8) | module.revision;
  registers.a[0] += name.length;
  registers.a[1] = module.address + entryOffset;
  registers.a[2] = module.address;
}

function unlink({ kernel, process }: Call, module: LoadedModule): void {
  if (!permits(module, process.user, modulePermissions.read)) fail('E$Permit');
  kernel.modules.release(module);
}

function createDataModule({ kernel, memory, process, registers }: Call, name: string) {
  const typed = (registers.word(2) & typedDataModule) !== 0;
  const typeAndLanguage = typed ? registers.word(3) : moduleTypes.Data << 8;
  const [type, language] = [typeAndLanguage >> 8, typeAndLanguage & 0xff];
  if (kernel.modules.find(name, type, language)) fail('E$KwnMod');
  const tailSize = roundUp(name.length + 1, 2) + roundUp(crcSize, 2);
  const size = roundUp(dataOffset + registers.d[0] + tailSize, blockSize);
  const nameOffset = size - tailSize;
  const colour = typed ? registers.word(4) : anyColour;
  const address = kernel.allocator.allocate(size, { colour, forUser: !registers.systemState });
  const module = memory.writable(address, size);
  executableHeader.write(module, { entryOffset: dataOffset });
  moduleHeader.write(module, {
    sync: moduleSync,
    systemRevision: headerRevision,
    size,
    group: groupOf(process.user),
    user: process.user,
    nameOffset,
    permissions: registers.word(2) & ~typedDataModule,
    type,
    language,
    attributes: registers.word(1) >> 8,
    revision: registers.byte(1),
    edition: 1,
  });
  moduleHeader.write(module, { parity: computeParity(module) });
  memory.writeString(address + nameOffset, name);
  try {
    return kernel.modules.enter(address, { address, size, permanent: false, members: [] });
  } catch (thrown) {
    kernel.allocator.free(address, size);
    throw thrown;
  }
}
