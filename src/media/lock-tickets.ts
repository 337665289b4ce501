// A ticket is a file that one process puts beside an image. Its name is never used again, so
// anyone may remove that of a dead process without a race.
import fs from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { hostErrorCode } from '../os9/error.js';
import { hex } from '../os9/text.js';

export interface Ticket {
  path: string;
  /** Sorts in the order of arrival. */
  name: string;
  write: boolean;
  pid: number;
  /** Why its holder will not be done soon; empty for an ordinary command. */
  heldFor: string;
}

/** A process of another host or container cannot be asked, so it must renew its ticket. */
export const leaseMilliseconds = 15_000;

const ticketPattern = /^\d+-\w+-(?<mode>read|write)-(?<pid>\d+)-(?<started>\d*)-(?<host>\w+)$/;

/** Beside the image; for those who may not write there, in the temporary folder. */
export function ticketFolders(realPath: string): string[] {
  return [
    join(dirname(realPath), `.${basename(realPath)}.lock`),
    join(tmpdir(), `os9kit-${digest(realPath)}.lock`),
  ];
}

export function newTicketName(write: boolean): string {
  const unique = hex(Math.random() * 2 ** 32);
  const owner = [process.pid, processStatus(process.pid)?.started ?? '', thisHost()];
  return [Date.now(), unique, write ? 'write' : 'read', ...owner].join('-');
}

/** Gives the ticket's path, or nothing if no folder takes it. */
export function postTicket(folders: string[], name: string, heldFor = ''): string | undefined {
  for (const folder of folders) {
    const path = join(folder, name);
    // The last holder may remove the folder between the two steps.
    for (let again = true; again;) {
      const refusal = failureOf(() => makeSharedFolder(folder));
      if (refusal && refusal !== 'EEXIST') break;
      const failure = failureOf(() => fs.writeFileSync(path, heldFor, { flag: 'wx' }));
      if (!failure) return path;
      again = failure === 'ENOENT' && (attempt(() => fs.lstatSync(folder).isDirectory()) ?? true);
    }
    removeTicket(path);
  }
}

function makeSharedFolder(folder: string): void {
  fs.mkdirSync(folder);
  attempt(() => fs.chmodSync(folder, 0o777));
}

/** Whether the ticket is still there. */
export function renewTicket(path: string): boolean {
  return failureOf(() => fs.utimesSync(path, new Date(), new Date())) !== 'ENOENT';
}

export function removeTicket(path: string): void {
  attempt(() => fs.unlinkSync(path));
  attempt(() => fs.rmdirSync(dirname(path)));
}

/** The tickets of living processes but for `own`. Those of the dead are removed. */
export function otherTickets(folders: string[], own: string): Ticket[] {
  return folders.filter(fs.existsSync).flatMap((folder) =>
    (attempt(() => fs.readdirSync(folder)) ?? []).flatMap((name) => {
      const owner = name === own ? undefined : ticketPattern.exec(name)?.groups;
      if (!owner) return [];
      const [path, pid] = [join(folder, name), Number(owner.pid)];
      if (owner.host === thisHost() ? isRunning(pid, owner.started) : isRenewed(path)) {
        const heldFor = attempt(() => fs.readFileSync(path, 'utf8')) ?? '';
        return [{ path, name, pid, write: owner.mode === 'write', heldFor }];
      }
      removeTicket(path);
      return [];
    }),
  );
}

function isRenewed(path: string): boolean {
  return Date.now() - (attempt(() => fs.statSync(path).mtimeMs) ?? 0) < leaseMilliseconds;
}

function isRunning(pid: number, started: string): boolean {
  const status = processStatus(pid);
  if (status) return !status.isZombie && status.started === started;
  return failureOf(() => process.kill(pid, 0)) !== 'ESRCH';
}

/** Linux also tells a process that waits to be reaped, and a new one with a used number. */
function processStatus(pid: number): { isZombie: boolean; started: string } | undefined {
  const line = attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = line?.slice(line.lastIndexOf(')') + 2).split(' ');
  const startTimeField = 19;
  return fields && { isZombie: fields[0] === 'Z', started: fields[startTimeField] };
}

let host: string | undefined;

/** Stands for the set of processes whose numbers mean the same as ours. */
function thisHost(): string {
  return (host ??= digest(
    hostname() + (attempt(() => fs.readlinkSync('/proc/self/ns/pid')) ?? ''),
  ));
}

/** FNV-1a: loading node:crypto would slow every command down. */
function digest(text: string): string {
  const mix = (hash: number, byte: number) => Math.imul(hash ^ byte, 0x01000193);
  return hex(Buffer.from(text).reduce(mix, 0x811c9dc5), 8);
}

/** The result of a host call that is allowed to fail. */
export function attempt<Result>(call: () => Result): Result | undefined {
  let result: Result | undefined;
  failureOf(() => (result = call()));
  return result;
}

function failureOf(call: () => unknown): string | undefined {
  try {
    call();
  } catch (error) {
    const code = hostErrorCode(error);
    if (code === undefined) throw error;
    return code;
  }
}
