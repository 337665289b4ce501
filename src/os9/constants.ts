/** The mode bits of I$Open, I$Create and F$Load. */
export const accessModes = {
  Read_: 0x01,
  Write_: 0x02,
  Exec_: 0x04,
  Append_: 0x10,
  ISize_: 0x20,
  Share_: 0x40,
  Dir_: 0x80,
} as const;

/** How far above the owner's bits the public's lie in a file's attributes. */
export const publicShift = 3;

export const signals = { S$Kill: 0, S$Wake: 1, S$Abort: 2, S$Intrpt: 3, S$HangUp: 4 } as const;

/** The function codes of F$Alarm. */
export const alarmFunctions = {
  A$Delete: 0,
  A$Set: 1,
  A$Cycle: 2,
  A$AtDate: 3,
  A$AtJul: 4,
} as const;

/** The function codes of F$Event. */
export const eventFunctions = {
  Ev$Link: 0,
  Ev$UnLnk: 1,
  Ev$Creat: 2,
  Ev$Delet: 3,
  Ev$Wait: 4,
  Ev$WaitR: 5,
  Ev$Read: 6,
  Ev$Info: 7,
  Ev$Signl: 8,
  Ev$Pulse: 9,
  Ev$Set: 10,
  Ev$SetR: 11,
} as const;
