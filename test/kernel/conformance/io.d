* What the I/O programs share. Each macro prints the result of its call under the label.
*
*  open "label",MODE,"pathlist"      d6 = the path; closed again by "close"
*  probe MODE,"pathlist"             opens and closes; the pathlist is the label
*  create "label",MODE,ATTR,"pathlist"
*  named I$X,MODE,"pathlist"         I$Delete, I$ChgDir or I$MakDir
*  put I$X,"label",COUNT,"text"      writes to path d6; "|" stands for CR and "^X" for a control
*  get I$X,"label",COUNT             reads from path d6, and prints what came
*  seek POSITION
*  getstt "label",CODE / setstt "label",CODE     with a0 at Buffer
*  dump "label",OFFSET,COUNT         bytes of Buffer in hexadecimal
*  become USER

 vsect
Buffer ds.b 600
Shown ds.b 100
 ends

open macro
 string a0,"\3"
 move.w #\2,d0
 try I$Open,"\1"
 move.w d0,d6
 endm

close macro
 move.w d6,d0
 os9 I$Close
 endm

probe macro
 string a0,"\2"
 move.w #\1,d0
 try I$Open,"open \1 [\2]"
 bcs.s Shut\@
 os9 I$Close
Shut\@
 endm

create macro
 string a0,"\4"
 move.w #\2,d0
 move.w #\3,d1
 try I$Create,"\1"
 bcs.s Not\@
 move.w d0,d6
Not\@
 endm

named macro
 string a0,"\3"
 move.w #\2,d0
 move.w #$3F,d1
 try \1,"\1 \2 [\3]"
 endm

put macro
 string a0,"\4"
 bsr Decode
 move.w d6,d0
 move.l #\3,d1
 os9 \1
 bcs.s Failed\@
 showw "\2",d1
 bra.s Done\@
Failed\@ result "\2"
Done\@
 endm

get macro
 lea Buffer(a6),a0
 move.w d6,d0
 move.l #\3,d1
 os9 \1
 bcs.s Failed\@
 bsr Encode
 text "\2",a0
 bra.s Done\@
Failed\@ result "\2"
Done\@
 endm

seek macro
 move.w d6,d0
 move.l #\1,d1
 os9 I$Seek
 endm

status macro
 lea Buffer(a6),a0
 move.w d6,d0
 move.l #\3,d1
 try \1,"\2"
 endm

getstt macro
 status I$GetStt,"\1",\2
 endm

setstt macro
 status I$SetStt,"\1",\2
 endm

dump macro
 lea Buffer+\2(a6),a0
 moveq #\3,d1
 bsr ToHex
 text "\1",a0
 endm

become macro
 move.l #\1,d1
 os9 F$SUser
 endm

 bra PastIoRoutines

* From the text at a0 to Buffer, at which a0 then points.
Decode movem.l d0/a1,-(sp)
 lea Buffer(a6),a1
DecodeNext move.b (a0)+,d0
 beq.s Decoded
 cmpi.b #$7C,d0
 bne.s NoReturn
 moveq #C$CR,d0
NoReturn cmpi.b #$5E,d0
 bne.s Plain
 moveq #$1F,d0
 and.b (a0)+,d0
Plain move.b d0,(a1)+
 bra.s DecodeNext
Decoded clr.b (a1)
 move.l a1,d1
 lea Buffer(a6),a0
 sub.l a0,d1
 movem.l (sp)+,d0/a1
 rts

* The reverse, from d1 bytes at a0 to Shown, in brackets. Long text is cut.
Encode movem.l d0-d2/a1,-(sp)
 lea Shown(a6),a1
 move.b #$5B,(a1)+
 moveq #44,d2
 cmp.l d2,d1
 bls.s EncodeTest
 move.l d2,d1
 bra.s EncodeTest
EncodeNext move.b (a0)+,d0
 cmpi.b #C$CR,d0
 bne.s NotReturn
 moveq #$7C,d0
NotReturn cmpi.b #$20,d0
 bcc.s Printable
 move.b #$5E,(a1)+
 ori.b #$40,d0
Printable move.b d0,(a1)+
EncodeTest dbra d1,EncodeNext
 move.b #$5D,(a1)+
EndShown clr.b (a1)
 lea Shown(a6),a0
 movem.l (sp)+,d0-d2/a1
 rts

ToHex movem.l d0-d2/a1,-(sp)
 lea Shown(a6),a1
 bra.s HexTest
HexNext move.b (a0),d0
 lsr.b #4,d0
 bsr.s HexDigit
 move.b (a0)+,d0
 bsr.s HexDigit
HexTest dbra d1,HexNext
 bra.s EndShown

HexDigit andi.b #$F,d0
 cmpi.b #10,d0
 bcs.s Decimal
 addq.b #7,d0
Decimal addi.b #$30,d0
 move.b d0,(a1)+
 rts

PastIoRoutines
