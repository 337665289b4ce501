// The kernel's structures, as OS-9/68K V3 has them.

/** The caller's registers during a system call. */
export const registerFrame = {
  R$d0: 0x00,
  R$d1: 0x04,
  R$d2: 0x08,
  R$d3: 0x0c,
  R$d4: 0x10,
  R$d5: 0x14,
  R$d6: 0x18,
  R$d7: 0x1c,
  R$a0: 0x20,
  R$a1: 0x24,
  R$a2: 0x28,
  R$a3: 0x2c,
  R$a4: 0x30,
  R$a5: 0x34,
  R$a6: 0x38,
  R$a7: 0x3c,
  R$sr: 0x40,
  R$cc: 0x41,
  R$pc: 0x42,
  R$fmt: 0x46,
  R$Size: 0x48,
};

/** Masks and bit numbers of the status register. */
export const statusRegister = {
  Carry: 0x01,
  TwosOvfl: 0x02,
  Zero: 0x04,
  Negative: 0x08,
  Extend: 0x10,
  NoCarry: -0x2,
  IntMask: 0x700,
  IntEnab: -0x701,
  MasterSP: 0x1000,
  Supervis: 0x2000,
  Trace: 0x8000,
  SupvrBit: 0x05,
  TraceBit: 0x07,
  Sign: 0x80,
  SignBit: 0x07,
};

/** A process descriptor. */
export const processDescriptor = {
  P$ID: 0x00,
  P$PID: 0x02,
  P$SID: 0x04,
  P$CID: 0x06,
  P$sp: 0x08,
  P$usp: 0x0c,
  P$MemSiz: 0x10,
  P$User: 0x14,
  P$Prior: 0x18,
  P$Age: 0x1a,
  P$State: 0x1c,
  P$Task: 0x1e,
  P$QueuID: 0x20,
  P$SCall: 0x21,
  P$Baked: 0x22,
  P$EmuState: 0x23,
  P$DeadLk: 0x24,
  P$Signal: 0x26,
  P$SigVec: 0x28,
  P$SigDat: 0x2c,
  P$QueueN: 0x30,
  P$QueueP: 0x34,
  P$PModul: 0x38,
  P$Except: 0x3c,
  P$ExStk: 0x64,
  P$Traps: 0x8c,
  P$TrpMem: 0xc8,
  P$TrpSiz: 0x104,
  P$ExcpSP: 0x140,
  P$ExcpPC: 0x144,
  P$DIO: 0x148,
  P$Path: 0x168,
  P$MemImg: 0x1a8,
  P$BlkSiz: 0x228,
  P$DbgReg: 0x2a8,
  P$DbgPar: 0x2ac,
  P$DbgIns: 0x2b0,
  P$UTicks: 0x2b4,
  P$STicks: 0x2b8,
  P$DatBeg: 0x2bc,
  P$TimBeg: 0x2c0,
  P$FCalls: 0x2c4,
  P$ICalls: 0x2c8,
  P$RBytes: 0x2cc,
  P$WBytes: 0x2d0,
  P$IOQP: 0x2d4,
  P$IOQN: 0x2d6,
  P$Frags: 0x2d8,
  P$Sched: 0x2e0,
  P$SPUMem: 0x2e4,
  P$BkPtCnt: 0x2e8,
  P$BkPts: 0x2ec,
  P$Acct: 0x30c,
  P$Data: 0x32c,
  P$DataSz: 0x330,
  P$FPUSave: 0x334,
  P$FPExcpt: 0x338,
  P$FPExStk: 0x354,
  P$SigLvl: 0x370,
  P$SigFlg: 0x371,
  P$Sigxs: 0x372,
  P$SigMask: 0x374,
  P$SigCnt: 0x378,
  P$SigQue: 0x37c,
  P$DefSig: 0x380,
  P$Thread: 0x390,
  P$frag: 0x398,
  P$MOwn: 0x3a0,
  P$ExpStk: 0x3a4,
  P$ExpStkSz: 0x3a8,
  P$Preempt: 0x3ac,
  P$ProcSiz: 0x3b0,
  P$StackSiz: 0x3b2,
  P$SigIRet: 0x3b4,
  P$PrcBody: 0x400,
};

/** The bit numbers of P$State, and the letters of P$QueuID. */
export const processStates = {
  Dead: 0x00,
  Condemn: 0x01,
  ImgChg: 0x04,
  TimOut: 0x05,
  TimSleep: 0x06,
  SysState: 0x07,
  Q_None: 0x20,
  Q_Currnt: 0x2a,
  Q_Dead: 0x2d,
  Q_Active: 0x61,
  Q_Debug: 0x64,
  Q_Event: 0x65,
  Q_MBuf: 0x6d,
  Q_Sema: 0x70,
  Q_Sleep: 0x73,
  Q_Wait: 0x77,
};

/** An entry of the module directory. */
export const moduleDirectory = {
  MD$MPtr: 0x00,
  MD$Group: 0x04,
  MD$Static: 0x08,
  MD$Link: 0x0c,
  MD$MChk: 0x0e,
  MD$ESize: 0x10,
};

/** An entry of the event table. */
export const eventEntry = {
  Ev_ID: 0x00,
  Ev_Name: 0x02,
  Ev_Value: 0x0e,
  Ev_IncW: 0x12,
  Ev_IncS: 0x14,
  Ev_Link: 0x16,
  Ev_QueueN: 0x18,
  Ev_QueueP: 0x1c,
  Ev_Size: 0x20,
};

/** In F$SSvc's table: the service is for system state only. */
export const serviceFlags = { SysTrap: 0x8000 };

/** Memory colours. */
export const memoryKinds = {
  SYSRAM: 0x01,
  VIDEO1: 0x80,
  VIDEO2: 0x81,
};

/** Signals below S$Deadly end I/O; those from S$UserDef on are free. */
export const signalRanges = {
  S$Deadly: 0x20,
  S$UserDef: 0x100,
};

/** The bits of F$CCtl, and their numbers. */
export const cacheControl = {
  endata: 0x01,
  disdata: 0x02,
  fldata: 0x04,
  eninst: 0x10,
  disinst: 0x20,
  flinst: 0x40,
  b_endata: 0,
  b_disdata: 1,
  b_fldata: 2,
  b_eninst: 4,
  b_disinst: 5,
  b_flinst: 6,
};
