import { attributeBits } from '../rbf/attributes.js';
import type { FileStatus } from '../rbf/descriptor.js';

const { pe, pw, pr, e, w, r } = attributeBits;

/** Each attribute, and the mode bits that it shows as. RBF's public is both group and others. */
const permissions = [
  [r, 0o400],
  [w, 0o200],
  [e, 0o100],
  [pr, 0o044],
  [pw, 0o022],
  [pe, 0o011],
];
const fileTypes = { directory: 0o040000, regular: 0o100000 };
const readBits = 0o444;
const groupBits = 0o070;

export function modeOf({ attributes, isDirectory }: FileStatus): number {
  const mode = permissions.reduce((all, [bit, bits]) => (attributes & bit ? all | bits : all), 0);
  // On OS-9, who may read a directory may also pass through it.
  return isDirectory
    ? fileTypes.directory | mode | ((mode & readBits) >> 2)
    : fileTypes.regular | mode;
}

/** The attributes for a mode. Those of `old` that a mode cannot tell stay. */
export function attributesOf(mode: number, old = 0): number {
  return permissions.reduce(
    (all, [bit, bits]) => (mode & bits & ~groupBits ? all | bit : all & ~bit),
    old,
  );
}

/** Adds execute permission for those who may read. */
export function executable(attributes: number): number {
  return attributes | (attributes & r ? e : 0) | (attributes & pr ? pe : 0);
}
