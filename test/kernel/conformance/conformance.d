* What the conformance programs share. Each prints what it sees, and NAME.out holds what the
* real kernel makes it print. The macros that print keep every register and condition code.
*
*  program NAME        opens the psect; the code that follows is the main program
*  finish              exits with 0; subroutines and children may follow, then "ends"
*  try F$X,"label"     makes the call, and prints "label: ok" or "label: error 221"
*  result "label"      the same for the carry and d1 as they are
*  say "text"
*  show "label",EA     a long in hexadecimal; showw a word, showb a byte
*  gap "label",EA,EA   the first long less the second
*  text "label",An     the string at An, up to a NUL or CR
*  string An,"text"    points An at the text, which a NUL ends
*  spawn LABEL         forks this program to run from LABEL, with the same d7; d0.w = its ID
*  spawnat LABEL,PRIORITY
*  reap "label"        waits for a child and prints its status
*  nap TICKS
*  quit STATUS

program macro
 psect \1,(Prgrm<<8)+Objct,ReEnt<<8,1,4096,Start
 use routines.d
 endm

finish macro
 quit 0
 endm

quit macro
 move.w #\1,d1
 os9 F$Exit
 endm

inline macro
 bsr \1
 dc.b "\2",0
 align
 endm

say macro
 inline Say,"\1"
 endm

result macro
 inline Result,"\1"
 endm

try macro
 os9 \1
 result "\2"
 endm

* \1 = label, \2 = routine, \3 = size, \4 = the value, \5 = another to take from it.
value macro
 move.w sr,-(sp)
 move.l d0,-(sp)
 move.\3 \4,d0
 ifne \#-4
 move.l d0,-(sp)
 move.l 4(sp),d0
 move.l \5,d0
 sub.l (sp)+,d0
 neg.l d0
 endc
 inline \2,"\1"
 move.l (sp)+,d0
 move.w (sp)+,ccr
 endm

show macro
 value "\1",ShowLong,l,\2
 endm

showw macro
 value "\1",ShowWord,w,\2
 endm

showb macro
 value "\1",ShowByte,b,\2
 endm

gap macro
 value "\1",ShowLong,l,\2,\3
 endm

text macro
 value "\1",ShowText,l,\2
 endm

string macro
 lea String\@(pc),\1
 bra.w After\@
String\@ dc.b "\2",0
 align
After\@
 endm

spawn macro
 spawnat \1,0
 endm

spawnat macro
 move.l #\1-Start,d0
 move.w #\2,d4
 bsr Spawn
 endm

reap macro
 os9 F$Wait
 bcs.s Failed\@
 showw "\1",d1
 bra.s Reaped\@
Failed\@ result "\1"
Reaped\@
 endm

nap macro
 move.l #\1,d0
 os9 F$Sleep
 endm
