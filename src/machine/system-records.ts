// The offsets of what the virtual drivers use in a real kernel's records.
import { rbfOptions } from '../os9/device-options.js';
import { layout, type Layout } from '../os9/layout.js';

function offsetsIn<Fields>({ fields }: Layout<Fields>): Record<keyof Fields, number> {
  const entries = fields.map(({ name, offset }) => [name, offset]);
  return Object.fromEntries(entries) as Record<keyof Fields, number>;
}

export const systemGlobals = offsetsIn(
  layout()
    .at(0x24)
    .uint32('tickRoutine') // D_Clock
    .uint16('ticksPerSecond') // D_TckSec
    .uint16('year') // D_Year
    .uint8('month') // D_Month
    .uint8('day') // D_Day
    .at(0x30)
    .uint32('julianDay') // D_Julian
    .uint32('secondsToMidnight') // D_Second
    .at(0x4c)
    .uint32('currentProcess') // D_Proc
    .at(0x774)
    .uint16('ticksToSecond'), // D_Tick
);

export const processDescriptor = offsetsIn(
  layout()
    .uint16('id') // P$ID
    .at(0x1c)
    .uint8('state') // P$State
    .at(0x26)
    .uint16('signal') // P$Signal
    .at(0x3c)
    .bytes('exceptionHandlers', 40), // P$Except, from the bus error on
);

export const condemnedState = 0x02;

export const pathDescriptor = offsetsIn(
  layout()
    .uint16('number') // PD_PD
    .at(4)
    .uint32('deviceEntry') // PD_DEV
    .uint16('currentProcess') // PD_CPR
    .uint32('callerRegisters') // PD_RGS
    .uint32('buffer') // PD_BUF
    .at(0x80)
    .bytes('options', 128), // PD_OPT
);

export const deviceEntry = offsetsIn(
  layout()
    .uint32('driver') // V$DRIV
    .uint32('storage') // V$STAT
    .uint32('descriptor'), // V$DESC
);

const deviceStorage = () =>
  layout()
    .uint32('port') // V_PORT
    .uint16('lastProcess') // V_LPRC
    .uint16('busyProcess') // V_BUSY
    .uint16('processToWake') // V_WAKE
    .at(0x2e);

export const scfStorage = offsetsIn(
  deviceStorage()
    .at(0x34)
    .uint8('pauseRequest') // V_PAUS
    .uint8('interruptChar') // V_INTR
    .uint8('quitChar') // V_QUIT
    .uint8('pauseChar'), // V_PCHR
);

export const rbfStorage = offsetsIn(
  deviceStorage()
    .uint8('driveCount') // V_NDRV
    .at(0x36)
    .bytes('driveTables', 0),
);

export const rbfOptionOffsets = offsetsIn(rbfOptions);

export const driveTableSize = 0x54;

/** The registers of a system call's caller, as the kernel stacks them. */
export const registerImage = offsetsIn(layout().uint32('d0').uint32('d1').uint32('d2'));
