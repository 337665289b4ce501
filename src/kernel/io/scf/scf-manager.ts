import { scfOptions } from '../../../os9/device-options.js';
import { stringAt } from '../../../module/header.js';
import { accessModes } from '../../../os9/constants.js';
import { attempt, fail, type Task } from '../../call.js';
import type { DeviceTable } from '../device-table.js';
import type { FileManager, OpenPath, OpenRequest } from '../file-manager.js';
import { ScfPath } from './scf-path.js';

/** A file manager whose devices hold no files. */
export abstract class CharacterManager implements FileManager {
  open(request: OpenRequest): Task<OpenPath> {
    const { raw, names } = request.pathlist;
    return raw || names.length > 0 ? fail('E$BPNam') : this.openDevice(request);
  }

  create(request: OpenRequest): Task<OpenPath> {
    return this.open(request);
  }

  makeDirectory = () => fail('E$BPNam');
  findDirectory = () => fail('E$BPNam');
  delete = () => fail('E$BMode');

  protected abstract openDevice(request: OpenRequest): Task<OpenPath>;
}

/** The sequential character file manager: terminals, printers and /nil. */
export class ScfManager extends CharacterManager {
  constructor(private readonly devices: DeviceTable) {
    super();
  }

  protected *openDevice({ call, descriptor }: OpenRequest): Task<OpenPath> {
    const { device } = descriptor;
    if (device.descriptor.mode & accessModes.Share_ && device.paths > 1) fail('E$Share');
    const { outputDevice } = scfOptions.read(descriptor.options);
    const screenName = stringAt(device.modules.descriptor.bytes, outputDevice);
    const screen = outputDevice
      ? yield* this.devices.attach(call, screenName.replace(/^\//, ''), accessModes.Write_)
      : undefined;
    const path = new ScfPath(descriptor, screen, this.devices);
    const error = yield* attempt(path.open(call));
    if (error === undefined) return path;
    if (screen) yield* this.devices.detach(call, screen);
    return fail(error);
  }
}
