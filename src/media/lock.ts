// Node has no flock(). A process posts a ticket and then looks for others: it holds the lock if
// none conflicts. Two that meet both see each other, and the later one steps back.
import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Os9Error } from '../os9/error.js';
import { attempt, leaseMilliseconds, newTicketName, otherTickets } from './lock-tickets.js';
import { postTicket, removeTicket, renewTicket, ticketFolders } from './lock-tickets.js';
import type { Ticket } from './lock-tickets.js';

export interface LockOptions {
  write?: boolean;
  /** Says why the image stays open for long, as in "mounted at /mnt": others then do not wait. */
  heldFor?: string;
  /** Takes remarks for the user, such as that another command must finish first. */
  onNote?: (note: string) => void;
}

export interface Lock {
  /** Shows other hosts that the holder is alive. Cheap enough to call at every transfer. */
  renew(): void;
  release(): void;
}

/** What this process holds of one image. Its locks on that image all share it. */
interface Holding {
  write: boolean;
  users: number;
  ticket?: string;
  renewed: number;
}

/** In milliseconds. A mount that has just been unmounted needs a moment to notice. */
const patience = { longestPause: 20, beforeNote: 1000, withLongHolder: 3000, inAll: 600_000 };
const renewalMilliseconds = leaseMilliseconds / 5;

const holdings = new Map<string, Holding>();

/** Waits for its turn: one writer at a time, or any number of readers. */
export function lockImage(path: string, options: LockOptions = {}): Lock {
  const key = realPathOf(path);
  const holding = holdings.get(key) ?? { write: false, users: 0, renewed: 0 };
  if (holding.users === 0 || (options.write && !holding.write)) {
    // Two readers that kept their tickets while asking to write would wait for each other.
    if (holding.ticket) removeTicket(holding.ticket);
    holding.ticket = undefined;
    holding.ticket = waitForTurn(path, ticketFolders(key), options);
    holding.write = options.write ?? false;
    holding.renewed = Date.now();
  }
  if (holdings.size === 0) process.on('exit', dropAllTickets);
  holdings.set(key, holding);
  holding.users++;
  let isReleased = false;
  return {
    renew: () => renew(path, holding),
    release() {
      if (!isReleased && --holding.users === 0) drop(key, holding);
      isReleased = true;
    },
  };
}

/** Locks several images in one fixed order, so that two commands never wait for each other. */
export function withLocks<Result>(
  images: ({ path: string } & LockOptions)[],
  work: () => Result,
): Result {
  const ordered = images
    .map((image) => ({ image, order: `${realPathOf(image.path)}\0${image.write ? 0 : 1}` }))
    .sort((one, other) => (one.order < other.order ? -1 : 1));
  const locks: Lock[] = [];
  try {
    for (const { image } of ordered) locks.push(lockImage(image.path, image));
    return work();
  } finally {
    for (const lock of locks) lock.release();
  }
}

function realPathOf(path: string): string {
  const real = (name: string) => attempt(() => fs.realpathSync.native(name));
  return real(path) ?? join(real(dirname(path)) ?? resolve(dirname(path)), basename(path));
}

function waitForTurn(path: string, folders: string[], options: LockOptions): string | undefined {
  const { write = false, heldFor, onNote } = options;
  const name = newTicketName(write);
  const start = Date.now();
  // A reader goes ahead beside a mount, whose writes keep the volume sound at every moment.
  const conflicts = (other: Ticket) => write || (other.write && Boolean(heldFor || !other.heldFor));
  const findRivals = () => otherTickets(folders, name).filter(conflicts);
  const isEarlier = (rival: Ticket) => rival.name < name;
  let ticket: string | undefined;
  let hasNoted = false;
  for (let pause = 1; ; pause = Math.min(2 * pause, patience.longestPause)) {
    // Posting behind an earlier ticket would only hold that one up.
    const isBehind = pause > 1 && !ticket && findRivals().some(isEarlier);
    if (!isBehind && !(ticket && renewTicket(ticket))) ticket = postTicket(folders, name, heldFor);
    const rivals = findRivals();
    if (rivals.length === 0) {
      if (isBehind) continue;
      return ticket;
    }
    const waited = Date.now() - start;
    const refusal = reasonToGiveUp(rivals, waited);
    if (ticket && (refusal || rivals.some(isEarlier))) {
      removeTicket(ticket);
      ticket = undefined;
    }
    if (refusal) throw new Os9Error(`${path}: ${refusal}`, 'E$DevBsy');
    if (!hasNoted && waited > patience.beforeNote && !rivals[0].heldFor) {
      onNote?.(`${path}: waiting for process ${rivals[0].pid} to finish with it`);
      hasNoted = true;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause * (0.5 + Math.random()));
  }
}

function reasonToGiveUp(rivals: Ticket[], waited: number): string | undefined {
  const lasting = rivals.find((rival) => rival.heldFor);
  if (lasting && waited > patience.withLongHolder) {
    return `is ${lasting.heldFor} by process ${lasting.pid}; end that first`;
  }
  if (waited < patience.inAll) return undefined;
  const { pid, path } = rivals[0];
  return `process ${pid} is still using it; if that is not os9kit, delete ${path}`;
}

function renew(path: string, holding: Holding): void {
  if (!holding.ticket || Date.now() - holding.renewed < renewalMilliseconds) return;
  if (!renewTicket(holding.ticket) && holding.write) {
    throw new Os9Error(
      `${path}: its lock was removed, so another command may be writing to it`,
      'E$DevBsy',
    );
  }
  holding.renewed = Date.now();
}

function drop(key: string, { ticket }: Holding): void {
  if (ticket) removeTicket(ticket);
  holdings.delete(key);
  if (holdings.size === 0) process.off('exit', dropAllTickets);
}

function dropAllTickets(): void {
  for (const [key, holding] of holdings) drop(key, holding);
}
