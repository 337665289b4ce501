import { layout } from '../../os9/layout.js';
import { readBytes, type Device } from '../device.js';
import { Window } from '../forms/window.js';
import type { Reading } from '../layer.js';

/** The header of a CoCo emulator's image. It may end after any field. */
const headerLayout = layout()
  .uint8('sectorsPerTrack')
  .uint8('sides')
  .uint8('sizeCode')
  .uint8('firstSectorId')
  .uint8('hasSectorAttributes');

const defaults = { sides: 1, sizeCode: 1 };
const largestSizeCode = 3;

/** JVC has no magic number: the header is what whole sectors leave over of the file's length. */
export function readJvc(file: Device): Reading[] {
  const length = file.size % 256;
  const stored = headerLayout.encode(defaults);
  stored.set(readBytes(file, 0, Math.min(length, headerLayout.size)));
  const { sectorsPerTrack, sides, sizeCode, hasSectorAttributes } = headerLayout.read(stored);
  const isHeader = sectorsPerTrack > 0 && [1, 2].includes(sides) && sizeCode <= largestSizeCode;
  if (!isHeader || hasSectorAttributes) return [];
  return [{ device: new Window(file, length), form: ['JVC'] }];
}
