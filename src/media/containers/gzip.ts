import { Os9Error } from '../../os9/error.js';
import { readBytes, type Device } from '../device.js';
import { MemoryDevice } from '../memory-device.js';

const magic = Buffer.of(0x1f, 0x8b, 0x08);
// gzip has no random access, so the image is unpacked into memory.
const largestMebibytes = 256;
const largestSize = largestMebibytes * 1024 ** 2;

export function isGzip(file: Device): boolean {
  return magic.equals(readBytes(file, 0, magic.length));
}

/** The unpacked image, for reading only. A cut-off file gives what it still holds. */
export function unpackGzip(file: Device): Device {
  const refuse = (cause: string) => `${file.name}: ${cause}; unpack it first with gunzip -k`;
  const tooLarge = refuse(`unpacks to more than ${largestMebibytes} MiB`);
  if (file.writable) throw new Os9Error(refuse('a gzipped image can only be read'), 'E$WP');
  if (file.size > largestSize) throw new Os9Error(tooLarge);
  const zlib = process.getBuiltinModule('node:zlib');
  const packed = Buffer.from(readBytes(file, 0, file.size).buffer);
  try {
    // One chunk of the size that the trailer gives saves a second copy.
    const announced = Math.min(packed.readUInt32LE(packed.length - 4), largestSize);
    const unpacked = zlib.gunzipSync(packed, {
      chunkSize: announced + zlib.constants.Z_DEFAULT_CHUNK,
      maxOutputLength: largestSize,
      finishFlush: zlib.constants.Z_SYNC_FLUSH,
    });
    return new MemoryDevice(unpacked, file.name, false);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw new Os9Error(tooLarge);
    const cure = 'gunzip -c writes what can be saved';
    throw new Os9Error(`${file.name}: damaged gzip data (${message}); ${cure}`);
  }
}
