import { constants } from 'node:os';
import type { ErrorName } from '../os9/error-codes.js';
import { Os9Error } from '../os9/error.js';

type Errno = keyof typeof constants.errno;

/** A request that is refused in the ordinary way, with nothing more to say than its errno. */
export class Refusal extends Error {
  constructor(readonly errno: Errno) {
    super(errno);
  }
}

const errnos: Partial<Record<ErrorName, Errno>> = {
  E$BPNam: 'EINVAL',
  E$CEF: 'EEXIST',
  E$DNE: 'ENOTEMPTY',
  E$FNA: 'EACCES',
  E$Full: 'ENOSPC',
  E$PNNF: 'ENOENT',
  E$SLF: 'EFBIG',
  E$WP: 'EROFS',
};

export function errnoOf(error: unknown): Errno {
  if (error instanceof Refusal) return error.errno;
  return (error instanceof Os9Error && error.code && errnos[error.code]) || 'EIO';
}
