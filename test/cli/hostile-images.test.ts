import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { launcher, scratch } from '../support/cli.js';
import { newVolume, noise } from '../rbf/support.js';

const memoryCap = 200 * 1024; // in KiB, as maxRSS is
const reportPeak = `process.on('exit', () =>
  require('node:fs').writeFileSync('peak', String(process.resourceUsage().maxRSS)));`;

/** A volume of 1 MiB after `spoil` has had its bytes. */
function spoilt(spoil) {
  const volume = newVolume({ size: 1 << 20 });
  volume.makeDirectory('A/B', { parents: true });
  volume.writeFile('A/B/file', noise(600));
  volume.setBoot({ sector: volume.stat('A/B/file').sector, size: 0 });
  const bytes = Buffer.from(volume.device.bytes);
  spoil(bytes, (path) => volume.stat(path));
  return bytes;
}

/** The largest size, over 48 segments that each span the whole disk. */
const claimEverything = (path) => (bytes, stat) => {
  const descriptor = stat(path).sector * 256;
  bytes.writeUInt32BE(0xffffffff, descriptor + 9);
  for (let at = descriptor + 16; at < descriptor + 256; at += 5) {
    bytes.writeUIntBE(1, at, 3);
    bytes.writeUInt16BE(4095, at + 3);
  }
};

const images = {
  'a directory inside itself': spoilt((bytes, stat) => {
    bytes.writeUInt32BE(stat('A').sector, stat('A/B').segments[0].sector * 256 + 2 * 32 + 28);
  }),
  'a directory that claims 4 GiB': spoilt(claimEverything('A')),
  'a file that claims 4 GiB': spoilt(claimEverything('A/B/file')),
};

describe.each(Object.keys(images))('an image with %s', (name) => {
  it.each(['dir -er d.img', 'dcheck d.img', 'copy -r d.img, out', 'ident -r d.img', 'boot d.img'])(
    'makes %s end with a verdict, in little memory',
    (line) => {
      const cwd = scratch({ 'peak.cjs': reportPeak });
      writeFileSync(join(cwd, 'd.img'), images[name]);
      const words = ['-r', './peak.cjs', launcher, ...line.split(' ')];
      const { status, stderr } = spawnSync(process.execPath, words, { cwd, maxBuffer: 1 << 28 });
      // A listing reads no file's data, so it has nothing against a size.
      const isListable = line.startsWith('dir') && name.startsWith('a file');
      expect(status, String(stderr).slice(0, 300)).toBe(isListable ? 0 : 1);
      expect(Number(readFileSync(join(cwd, 'peak'), 'utf8'))).toBeLessThan(memoryCap);
    },
  );
});
