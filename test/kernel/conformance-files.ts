import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createDescriptor } from '../../src/module/create.js';
import { assembleFile, conformanceFolder } from './harness.js';

export const sourcesIn = (folder) =>
  readdirSync(join(conformanceFolder, folder))
    .filter((file) => file.endsWith('.a'))
    .map((file) => file.slice(0, -'.a'.length));

const linkOptions = {
  foreign: { owner: { group: 5, user: 6 } },
  private: { permissions: 0x005 },
};

/** The devices of the driver modules/scribe.a. */
const desks = {
  desk: {},
  twin: {},
  broken: { port: 0xff0101 },
  mute: { outputDevice: '' },
  orphan: { driver: 'absent' },
  solo: { port: 0xff0200, mode: 0x43 },
};
const scribeDescriptor = ([name, fields]) =>
  createDescriptor(name, 'scf', { driver: 'scribe', port: 0xff0000, ...fields });

/** The files of /dd/CMDS that the programs load and fork, sound and damaged. */
export function commands() {
  const modules = Object.fromEntries(
    sourcesIn('modules').map((name) => [
      name,
      assembleFile(`modules/${name}.a`, linkOptions[name]),
    ]),
  );
  const spoilt = (offset) => modules.probe.map((byte, at) => (at === offset ? ~byte : byte));
  const files = {
    ...modules,
    pair: Buffer.concat([modules.pointers, modules.single]),
    padded: Buffer.concat([modules.sticky, new Uint8Array(100)]),
    badsecond: Buffer.concat([modules.single, spoilt(modules.probe.length - 1)]),
    badcrc: spoilt(modules.probe.length - 1),
    badparity: spoilt(0x16),
    cutoff: modules.probe.subarray(0, -8),
    nomodule: Buffer.alloc(100, 'text'),
    desks: Buffer.concat(Object.entries(desks).map(scribeDescriptor)),
    empty: new Uint8Array(0),
  };
  return Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`CMDS/${name}`, bytes]));
}
