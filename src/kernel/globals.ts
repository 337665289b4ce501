import { layout, type RecordOf } from '../os9/layout.js';
import { secondsPerDay, toGregorian } from './calendar.js';
import type { GuestMemory } from './guest-memory.js';
import type { SystemClock } from './system-clock.js';

/** The system globals that the built-in kernel keeps. The others read as zero. */
export const globalsLayout = layout()
  .uint16('sync') // D_ID
  .at(0x20)
  .uint32('init') // D_Init
  .at(0x28)
  .uint16('ticksPerSecond') // D_TckSec
  .uint32('date') // D_Year, D_Month, D_Day
  .uint8('compatibility') // D_Compat
  .at(0x30)
  .uint32('julianDay') // D_Julian
  .uint32('secondsToMidnight') // D_Second
  .at(0x3c)
  .uint32('moduleDirectory') // D_ModDir
  .uint32('moduleDirectoryEnd')
  .uint32('processTable') // D_PrcDBT
  .skip(4)
  .uint32('currentProcess') // D_Proc
  .uint32('systemProcess') // D_SysPrc
  .uint32('ticks') // D_Ticks
  .at(0x6c)
  .uint32('totalRam') // D_TotRAM
  .uint32('processBlockSize') // D_MinBlk
  .at(0x7c)
  .uint32('systemBlockSize') // D_BlkSiz
  .uint32('deviceTable') // D_DevTbl
  .at(0x3c8)
  .uint32('processor') // D_MPUTyp
  .at(0x3dc)
  .uint32('addressLimit') // D_AddrLim
  .skip(2)
  .uint16('processDescriptorSize') // D_ProcSz
  .at(0x774)
  .uint16('ticksToSecond') // D_Tick
  .uint16('ticksPerSlice') // D_TSlice
  .at(0x8a6)
  .uint16('minimumPriority') // D_MinPty
  .uint16('maximumAge') // D_MaxAge
  .at(0x8f6)
  .uint16('deviceCount') // D_DevCnt
  .at(0x1000);

type GlobalValues = RecordOf<typeof globalsLayout>;

/** The system globals in guest memory, which F$SetSys and drivers read. */
export class Globals {
  constructor(
    private readonly memory: GuestMemory,
    private readonly clock: SystemClock,
    /** a6 in system state. */
    readonly address: number,
  ) {}

  get minimumPriority(): number {
    return this.word('minimumPriority');
  }

  get maximumAge(): number {
    return this.word('maximumAge');
  }

  get ticksPerSlice(): number {
    return this.word('ticksPerSlice');
  }

  set(values: Partial<GlobalValues>): void {
    globalsLayout.write(this.memory.writable(this.address, globalsLayout.size), values);
  }

  setDeviceTable(address: number, count: number): void {
    this.set({ deviceTable: address, deviceCount: count });
  }

  /** Brings up to date what changes by itself, before guest code looks. */
  refresh(currentProcess: number): void {
    const { clock } = this;
    const moment = clock.moment();
    this.set({
      currentProcess,
      date: toGregorian(moment).date,
      julianDay: moment.day,
      secondsToMidnight: secondsPerDay - moment.second,
      ticks: clock.ticks,
      ticksToSecond: clock.ticksPerSecond - clock.tickOfSecond,
    });
  }

  private word(name: keyof GlobalValues): number {
    return this.memory.read16(this.address + globalsLayout.offsetOf(name));
  }
}
