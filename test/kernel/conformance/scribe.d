* For programs that use the driver modules/scribe.a. a4 is its journal.
*
*  type "keys"
*  journal "label"         prints the journal and empties it
*  option OFFSET,VALUE     sets one byte of path d6's options

type macro
 string a0,"\1"
 bsr Decode
 move.l d1,d2
 move.w d6,d0
 move.w #1000,d1
 os9 I$SetStt
 endm

journal macro
 lea 2(a4),a0
 moveq #0,d1
 move.w (a4),d1
 clr.w (a4)
 bsr Encode
 text "\1",a0
 endm

option macro
 move.w (a4),-(sp)
 lea Buffer(a6),a0
 move.w d6,d0
 moveq #SS_Opt,d1
 os9 I$GetStt
 move.b #\2,\1-PD_OPT(a0)
 moveq #SS_Opt,d1
 os9 I$SetStt
 move.w (sp)+,(a4)
 endm

load macro
 string a0,"\1"
 moveq #Exec_,d0
 os9 F$Load
 endm

 string a0,"journal"
 move.l #2000,d0
 move.w #ReEnt<<8,d1
 move.w #$333,d2
 os9 F$DatMod
 movea.l a1,a4
 load scribe
 load desks
