import { Os9Error } from '../../os9/error.js';
import { layout } from '../../os9/layout.js';
import { fromLatin1 } from '../../os9/text.js';
import { readBytes, type Device } from '../device.js';
import { Window } from '../forms/window.js';
import type { Reading } from '../layer.js';

/** The header of a Dragon emulator's image. The disk's name may follow. */
const headerLayout = layout('little')
  .bytes('magic', 2)
  .uint16('length')
  .skip(4) // versions, and the program that wrote it
  .uint8('cylinders')
  .uint8('sides')
  .uint8('flags')
  .uint8('compressionAndNameLength');

const writeProtected = 0x01;
const compressionMask = 0x07;

export function readVdk(file: Device): Reading[] {
  const header = headerLayout.read(readBytes(file, 0, headerLayout.size));
  const isHeader = header.length >= headerLayout.size && [1, 2].includes(header.sides);
  if (fromLatin1(header.magic) !== 'dk' || !isHeader) return [];
  if (header.compressionAndNameLength & compressionMask) {
    throw new Os9Error(`${file.name}: is a compressed VDK image; save it without compression`);
  }
  if (file.writable && header.flags & writeProtected) {
    const cure = `clear bit 0 of byte ${headerLayout.offsetOf('flags')} to write to it`;
    throw new Os9Error(`${file.name}: the VDK header marks it write-protected; ${cure}`, 'E$WP');
  }
  return [{ device: new Window(file, header.length), form: ['VDK'] }];
}
