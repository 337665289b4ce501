* The routines behind conformance.d, and the program's entry. Used right after the psect line.

LineSize equ 120
SavedSize equ 15*4+2 d0 to a6, and the status register
SpawnSize equ 12
SpawnMark equ $5370776E

* Each of these is called with its label inline, and builds a line at (a1).
Say move.w sr,-(sp)
 pea EndLine(pc)
 bra.s BeginLine
Result move.w sr,-(sp)
 pea PutResult(pc)
 bra.s BeginLine
ShowLong move.w sr,-(sp)
 pea PutLong(pc)
 bra.s BeginLine
ShowWord move.w sr,-(sp)
 pea PutWord(pc)
 bra.s BeginLine
ShowByte move.w sr,-(sp)
 pea PutByte(pc)
 bra.s BeginLine
ShowText move.w sr,-(sp)
 pea PutText(pc)

BeginLine movem.l d0-d7/a0-a5,-(sp)
 movea.l sp,a3
 lea -LineSize(sp),sp
 movea.l sp,a1
 movea.l SavedSize(a3),a0
 bsr.s Append
 move.l a0,d2
 addq.l #1,d2
 bclr #0,d2
 move.l d2,SavedSize(a3) return past the label
 movea.l SavedSize-6(a3),a2
 jmp (a2)

Append move.b (a0)+,(a1)+
 beq.s Appended
 cmpi.b #C$CR,-1(a1)
 bne.s Append
Appended subq.l #1,a1
 rts

PutResult lea Fine(pc),a0
 btst #0,SavedSize-1(a3)
 beq.s PutString
 lea Faulty(pc),a0
 bsr.s Append
 moveq #0,d0
 move.w d1,d0
 bsr.s PutDecimal
 bra.s EndLine

PutDecimal divu #10,d0
 swap d0
 move.w d0,-(sp)
 clr.w d0
 swap d0
 beq.s LastDigit
 bsr.s PutDecimal
LastDigit moveq #'0',d0
 add.w (sp)+,d0
 move.b d0,(a1)+
 rts

PutText lea Equals(pc),a0
 bsr.s Append
 movea.l d0,a0
PutString bsr.s Append
 bra.s EndLine

PutByte ror.l #8,d0
 moveq #2-1,d2
 bra.s PutHex
PutWord swap d0
 moveq #4-1,d2
 bra.s PutHex
PutLong moveq #8-1,d2
PutHex lea Equals(pc),a0
 bsr.s Append
NextDigit rol.l #4,d0
 moveq #$F,d1
 and.w d0,d1
 move.b Digits(pc,d1.w),(a1)+
 dbra d2,NextDigit

EndLine move.b #C$CR,(a1)+
 movea.l sp,a0
 moveq #1,d0
 moveq #LineSize,d1
 os9 I$WritLn
 movea.l a3,sp
 movem.l (sp)+,d0-d7/a0-a5
 addq.l #4,sp
 rtr

Digits dc.b "0123456789ABCDEF"
Equals dc.b " = ",0
Fine dc.b ": ok",0
Faulty dc.b ": error ",0
 align

 vsect
Self ds.l 1 this module
 ends

* d0 = the child's entry from Start, d4 = its priority. Keeps all but d0 and d1.
Spawn movem.l d2-d3/a0-a1,-(sp)
 bsr.s SpawnArguments
 os9 F$Fork
 movem.l (sp)+,d2-d3/a0-a1
 rts

 vsect
SpawnBlock ds.b SpawnSize
 ends

* As Spawn, but only sets the registers for F$Fork, F$Chain or F$DFork.
SpawnArguments lea SpawnBlock(a6),a1
 move.l #SpawnMark,(a1)
 move.l d0,4(a1)
 move.l d7,8(a1)
 movea.l Self(a6),a0
 adda.l M$Name(a0),a0
 moveq #0,d0
 moveq #0,d1
 moveq #SpawnSize,d2
 moveq #3,d3
 rts

Start move.l a3,Self(a6)
 cmpi.l #SpawnSize,d5
 bne.s Main
 cmpi.l #SpawnMark,(a5)
 bne.s Main
 move.l 8(a5),d7
 pea Start(pc)
 move.l 4(a5),d4
 add.l d4,(sp)
 rts
Main
