import { instructionsPerSecond, instructionsPerTick } from '../machine/clock.js';
import type { Machine } from '../machine/machine.js';
import type { Stop } from '../machine/observer.js';
import type { BootRun } from './boot-run.js';
import type { Ending } from './step-runner.js';

/** A person's keyboard. */
export interface Terminal {
  /** The keys pressed, as soon as there are any or the time is up; nothing once they have left. */
  nextKeys(milliseconds: number): Promise<Uint8Array | undefined>;
}

/** How much virtual time passes between two looks at the keyboard. */
const turnLength = 2 * instructionsPerTick;

/** Runs until the person leaves or the system ends. Idle time passes as it does on the wall. */
export async function converse(run: BootRun, terminal: Terminal): Promise<Ending | undefined> {
  const { machine, recorder } = run;
  machine.console.pagePauses = true;
  for (let keys = await terminal.nextKeys(0); keys;) {
    machine.console.type(keys);
    // The person has seen what went wrong so far, and has gone on.
    if (keys.length > 0) recorder.excuseIncidents();
    const [began, idleBefore] = [Date.now(), machine.clock.idleTime];
    const stop = runOneTurn(machine);
    if (machine.console.wantsInput) recorder.stageReached('waiting for input');
    if (recorder.launches.isLooping) return { kind: 'relaunching' };
    if (stop.kind === 'exit' && stop.status === 0) break;
    if (stop.kind !== 'requested') return stop;
    const wasIdle = machine.clock.idleTime > idleBefore;
    const rest = wasIdle ? (1000 * turnLength) / instructionsPerSecond - (Date.now() - began) : 0;
    keys = await terminal.nextKeys(Math.max(rest, 0));
  }
  recorder.excuseIncidents();
  return undefined;
}

function runOneTurn(machine: Machine): Stop {
  const timer = machine.clock.after(turnLength, () => machine.stop({ kind: 'requested' }));
  const stop = machine.run();
  timer.cancel();
  return stop;
}
