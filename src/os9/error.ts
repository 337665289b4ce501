import type { ErrorName } from './error-codes.js';

/** The job could not be done. The message is one line: the place, the cause and the cure. */
export class Os9Error extends Error {
  override name = 'Os9Error';

  constructor(
    message: string,
    /** OS-9's name for the error, where one fits. */
    readonly code?: ErrorName,
  ) {
    super(message);
  }
}

/** What was examined is bad: a damaged module or volume, or a faulty source. */
export class FaultError extends Os9Error {
  override name = 'FaultError';
}

const hostCauses: Record<string, string> = {
  EACCES: 'permission denied',
  EEXIST: 'already exists',
  EFBIG: 'too large for the host file system',
  EISDIR: 'is a folder',
  ELOOP: 'too many symbolic links',
  ENAMETOOLONG: 'name too long',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the host disk is full',
  ENOTDIR: 'part of the path is not a folder',
  EPERM: 'not permitted',
  EROFS: 'read-only file system',
};

/** The errno name of a failed host call, such as ENOENT. */
export function hostErrorCode(error: unknown): string | undefined {
  const failedCall = error instanceof Error && 'syscall' in error && 'code' in error;
  return failedCall ? String(error.code) : undefined;
}

/** Any thrown value as a message for the user. `path` names the file of a failed host call. */
export function explain(error: unknown, path?: string): string {
  if (error instanceof Os9Error) {
    return error.code ? `${error.message} (${error.code})` : error.message;
  }
  const code = hostErrorCode(error);
  if (code === undefined) return error instanceof Error ? error.message : String(error);
  const failure = error as NodeJS.ErrnoException;
  const place = path ?? failure.path;
  return `${place === undefined ? '' : `${place}: `}${hostCauses[code] ?? failure.message}`;
}

/** Runs host calls on `path`, turning their failure into an Os9Error that names it. */
export function onHostFile<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw hostErrorCode(error) === undefined ? error : new Os9Error(explain(error, path));
  }
}

/** Runs `work`, and starts the message of any Os9Error from it with `place`. */
export function blaming<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof Os9Error) error.message = `${place}: ${error.message}`;
    throw error;
  }
}
