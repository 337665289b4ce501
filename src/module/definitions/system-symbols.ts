import { callNumbers, mathFunctions, mathTrap } from '../../os9/calls.js';
import { accessModes, alarmFunctions, eventFunctions, signals } from '../../os9/constants.js';
import { errorTable } from '../../os9/error-codes.js';
import { statusCodes } from '../../os9/status-codes.js';
import { crcResidue } from '../crc.js';
import { deviceTypes } from '../../os9/device-options.js';
import { moduleSync } from '../header.js';
import { memoryAccess } from '../init.js';
import * as globals from './globals.js';
import * as io from './io.js';
import * as kernel from './kernel.js';
import { oskdefs } from './oskdefs.js';
import { headerOffsets, optionOffsets } from './records.js';

let symbols: Map<string, number> | undefined;

/** What OS-9's sys.l and oskdefs.d define, for builds that have neither. */
export function systemSymbols(): ReadonlyMap<string, number> {
  symbols ??= new Map(tables().flatMap((table) => Object.entries(table)));
  return symbols;
}

function tables(): Readonly<Record<string, number>>[] {
  return [
    callNumbers,
    mathFunctions,
    statusCodes,
    signals,
    alarmFunctions,
    eventFunctions,
    Object.fromEntries(Object.entries(errorTable).map(([name, [number]]) => [name, number])),
    oskdefs,
    deviceTypes,
    memoryAccess,
    headerOffsets(),
    optionOffsets(),
    ...Object.values({ ...io, ...kernel, ...globals }),
    {
      T$Math: mathTrap,
      T$Math1: mathTrap,
      M$ID12: moduleSync,
      CRCCon: crcResidue,
      ReadBit: Math.log2(accessModes.Read_),
      WriteBit: Math.log2(accessModes.Write_),
      ExecBit: Math.log2(accessModes.Exec_),
      AppndBit: Math.log2(accessModes.Append_),
      ISizBit: Math.log2(accessModes.ISize_),
      ShareBit: Math.log2(accessModes.Share_),
      DirBit: Math.log2(accessModes.Dir_),
    },
  ];
}
