import { eventEntry } from '../../module/definitions/kernel.js';
import { eventFunctions } from '../../os9/constants.js';
import { signedWord } from '../../os9/numbers.js';
import { fail, type Call, type CallHandler, type CallTable, type Task } from '../call.js';
import { GuestRecord } from '../guest-record.js';
import { nameArgument } from '../names.js';
import { saturatedSum, type Os9Event } from '../processes/events.js';

const longestName = 11;
/** In d1: release every waiter for which the value is in range, not just the first. */
const allWaiters = 0x8000;

const functions: Record<keyof typeof eventFunctions, CallHandler> = {
  Ev$Creat(call) {
    const { kernel, registers } = call;
    const name = eventName(call);
    const [waitIncrement, signalIncrement] = [registers.d[2], registers.d[3]].map(signedWord);
    const value = registers.d[0] | 0;
    registers.d[0] = kernel.events.create({ name, value, waitIncrement, signalIncrement }).id;
    registers.a[0] += name.length;
  },
  Ev$Delet(call) {
    const event = namedEvent(call);
    call.kernel.events.delete(event);
    call.registers.a[0] += event.name.length;
  },
  Ev$Link(call) {
    const event = namedEvent(call);
    event.links++;
    call.registers.d[0] = event.id;
    call.registers.a[0] += event.name.length;
  },
  Ev$UnLnk(call) {
    const event = eventOf(call);
    event.links = Math.max(event.links - 1, 0);
  },
  Ev$Read(call) {
    call.registers.d[1] = eventOf(call).value;
  },
  Ev$Info({ kernel, memory, registers }) {
    const event = kernel.events.from(registers.word(0));
    memory.clear(registers.a[0], eventEntry.Ev_Size);
    memory.writeString(registers.a[0] + eventEntry.Ev_Name, event.name);
    new GuestRecord(memory, registers.a[0], eventEntry)
      .setLongs({ Ev_Value: event.value })
      .setWords({
        Ev_ID: event.id >>> 16,
        Ev_IncW: event.waitIncrement,
        Ev_IncS: event.signalIncrement,
        Ev_Link: event.links,
      });
    registers.setWord(0, event.id);
  },
  Ev$Wait: (call) => wait(call, eventOf(call)),
  Ev$WaitR(call) {
    const event = eventOf(call);
    const { d } = call.registers;
    [d[2], d[3]] = [d[2], d[3]].map((offset) => saturatedSum(event.value, offset | 0));
    return wait(call, event);
  },
  Ev$Signl(call) {
    const event = eventOf(call);
    signal(call, event, saturatedSum(event.value, event.signalIncrement));
  },
  Ev$Pulse(call) {
    const event = eventOf(call);
    event.value = signal(call, event, call.registers.d[2] | 0);
  },
  Ev$Set(call) {
    call.registers.d[1] = signal(call, eventOf(call), call.registers.d[2] | 0);
  },
  Ev$SetR(call) {
    const event = eventOf(call);
    call.registers.d[1] = signal(call, event, saturatedSum(event.value, call.registers.d[2] | 0));
  },
};

const functionNames = Object.keys(functions) as (keyof typeof functions)[];

export const eventCalls: CallTable = {
  F$Event(call) {
    const code = call.registers.word(1) & ~allWaiters;
    const name = functionNames.find((candidate) => eventFunctions[candidate] === code);
    return functions[name ?? fail('E$UnkSvc')](call);
  },
};

function eventName(call: Call): string {
  const name = nameArgument(call);
  return name.length > longestName ? fail('E$BNam') : name;
}

function namedEvent(call: Call): Os9Event {
  return call.kernel.events.named(eventName(call)) ?? fail('E$EvNF');
}

function eventOf({ kernel, registers }: Call): Os9Event {
  return kernel.events.withId(registers.d[0]);
}

function* wait({ kernel, process, registers }: Call, event: Os9Event): Task {
  const [low, high] = [registers.d[2] | 0, registers.d[3] | 0];
  if (low > high) fail('E$EvParm');
  registers.d[1] = yield* kernel.events.wait(event, process, low, high);
}

/** Gives the value that the event had. */
function signal({ kernel, registers }: Call, event: Os9Event, value: number): number {
  const before = event.value;
  kernel.events.signal(event, value, (registers.d[1] & allWaiters) !== 0);
  return before;
}
