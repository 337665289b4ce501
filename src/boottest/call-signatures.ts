import type { CallName } from '../os9/calls.js';

/**
 * The registers that a call reads, then those that it returns. Each is `name=register`, then
 * `.b` or `.w` for a part of it, then how to show it: `:hex`, `:name` (the path or module name
 * that it points to), `:data` (d1 bytes there), `:parameters` (d2 bytes there), or the name of a
 * `:status`, `:event` or `:alarm` code. An address register is hex.
 */
export type Signature = readonly [inputs: string, outputs?: string];

const named = 'name=a0:name';
const path = 'path=d0.w';
const opened = `${named} mode=d0.b:hex`;
const linked = 'module=a2 entry=a1';
const forked = `${named} parameters=a1:parameters memory=d1 paths=d3.w priority=d4.w`;
const block = 'size=d0 address=a2';
const bitmap = 'first=d0.w count=d1.w map=a0';
const status = `${path} code=d1.w:status`;
const read: Signature = [`${path} count=d1`, 'count=d1 data=a0:data'];
const write: Signature = [`${path} count=d1 data=a0:data`, 'count=d1'];

export const signatures: Partial<Record<CallName, Signature>> = {
  F$Link: [`${named} type=d0.w:hex`, linked],
  F$Load: [opened, linked],
  F$UnLink: ['module=a2'],
  F$Fork: [forked, 'process=d0.w'],
  F$Wait: ['', 'process=d0.w status=d1.w'],
  F$Chain: [forked],
  F$Exit: ['status=d1.w'],
  F$Mem: ['size=d0', 'size=d0 end=a1'],
  F$Send: ['process=d0.w signal=d1.w'],
  F$Icpt: ['routine=a0 data=a6'],
  F$Sleep: ['ticks=d0', 'left=d0'],
  F$SSpd: ['process=d0.w'],
  F$ID: ['', 'process=d0.w user=d1:hex priority=d2.w'],
  F$SPrior: ['process=d0.w priority=d1.w'],
  F$STrap: ['stack=a0 table=a1'],
  F$PErr: [`${path} error=d1.w`],
  F$PrsNam: [named, 'length=d1.w'],
  F$CmpNam: ['length=d1.w pattern=a0:name name=a1:name'],
  F$SchBit: [bitmap, 'first=d0.w count=d1.w'],
  F$AllBit: [bitmap],
  F$DelBit: [bitmap],
  F$Time: ['format=d0.w', 'time=d0:hex date=d1:hex'],
  F$STime: ['time=d0:hex date=d1:hex'],
  F$CRC: ['count=d0 crc=d1:hex data=a0', 'crc=d1:hex'],
  F$GPrDsc: ['process=d0.w count=d1.w buffer=a0'],
  F$GBlkMp: ['start=d0:hex size=d1 buffer=a0', 'fragments=d1 total=d2 free=d3'],
  F$GModDr: ['size=d1 buffer=a0', 'size=d1'],
  F$CpyMem: ['process=d0.w count=d1 from=a0 to=a1'],
  F$SUser: ['user=d1:hex'],
  F$UnLoad: [`${named} type=d0.w:hex`],
  F$RTE: [''],
  F$GPrDBT: ['size=d1 buffer=a0', 'size=d1'],
  F$Julian: ['time=d0:hex date=d1:hex', 'seconds=d0 day=d1'],
  F$TLink: [`${named} trap=d0.w memory=d1`, linked],
  F$DFork: [forked, 'process=d0.w'],
  F$DExec: ['process=d0.w count=d1 breakpoints=d2.w', 'executed=d0 left=d1 exception=d2.w'],
  F$DExit: ['process=d0.w'],
  F$DatMod: [`${named} size=d0 attributes=d1.w:hex permissions=d2.w:hex`, 'module=a2 data=a1'],
  F$SetCRC: ['module=a0'],
  F$SetSys: ['offset=d0.w:hex size=d1:hex value=d2:hex', 'value=d2:hex'],
  F$SRqMem: ['size=d0', block],
  F$SRtMem: [block],
  F$IRQ: ['vector=d0.b priority=d1.b routine=a0 storage=a2'],
  F$IOQu: ['process=d0.w'],
  F$VModul: ['group=d0:hex size=d1 module=a0'],
  F$SSvc: ['table=a1'],
  F$Move: ['count=d2 from=a0 to=a2'],
  F$Permit: ['size=d0 access=d1.b:hex address=a2'],
  F$Protect: [block],
  F$SysDbg: [''],
  F$Event: ['function=d1.w:event event=d0:hex', 'd0=d0:hex d1=d1'],
  F$Gregor: ['seconds=d0 day=d1', 'time=d0:hex date=d1:hex'],
  F$SysID: ['', 'cpu=d2'],
  F$Alarm: ['function=d1.w:alarm alarm=d0:hex signal=d2.w time=d3', 'alarm=d0:hex'],
  F$SigMask: ['change=d1:hex'],
  F$ChkMem: ['size=d0 access=d1.b:hex address=a2'],
  F$CCtl: ['control=d0:hex'],
  F$SRqCMem: ['size=d0 colour=d1', block],
  F$Panic: ['code=d0'],
  F$Trans: ['size=d0 mode=d1 address=a0', 'size=d0 address=a0'],
  F$FIRQ: ['vector=d0.b routine=a0 storage=a2'],
  F$Sema: ['semaphore=d0:hex function=d1.w'],
  F$SigReset: [''],
  I$Attach: [opened, 'device=a2'],
  I$Detach: ['device=a2'],
  I$Dup: [path, path],
  I$Create: [`${opened} attributes=d1.w:hex`, path],
  I$Open: [opened, path],
  I$MakDir: [`${opened} attributes=d1.w:hex`],
  I$ChgDir: [opened],
  I$Delete: [opened],
  I$Seek: [`${path} position=d1`],
  I$Read: read,
  I$Write: write,
  I$ReadLn: read,
  I$WritLn: write,
  I$GetStt: [status, 'd1=d1 d2=d2'],
  I$SetStt: [`${status} d2=d2`],
  I$Close: [path],
  I$SGetSt: [status],
};

export const unknownSignature: Signature = ['d0=d0:hex d1=d1:hex a0=a0', 'd0=d0:hex d1=d1:hex'];
