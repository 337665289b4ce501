import { accessModes, publicShift } from '../../os9/constants.js';
import { moduleAttributes, moduleLanguages, moduleTypes } from '../header.js';

const { Read_, Write_, Exec_ } = accessModes;

/** What `use <oskdefs.d>` defines when the user has no such file. */
export const oskdefs: Readonly<Record<string, number>> = {
  ...moduleTypes,
  CDBData: moduleTypes.CSDData,
  ...moduleLanguages,
  ...moduleAttributes,
  ReEntBit: Math.log2(moduleAttributes.ReEnt),
  GhostBit: Math.log2(moduleAttributes.Ghost),
  SupStBit: Math.log2(moduleAttributes.SupStat),
  ...accessModes,
  Updat_: Read_ | Write_,
  PRead_: Read_ << publicShift,
  PWrit_: Write_ << publicShift,
  PExec_: Exec_ << publicShift,
  PUpdat_: (Read_ | Write_) << publicShift,
};
