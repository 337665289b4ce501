* Line-A opcodes that the emulator serves. src/machine/host-calls.ts has the same numbers.

H$Kernel   equ $AF00 hand the machine to the built-in kernel
H$Stub     equ $AF01 an entry of a module that only the built-in kernel can run
H$Return   equ $AF02 guest code that the built-in kernel called is done

H$RomPut   equ $AF10 print d0.b
H$RomStop  equ $AF12 enter the debugger, or reset
H$RomFault equ $AF13 an exception before the kernel has set its vector

H$ConIrq   equ $AF20
H$ConRead  equ $AF21
H$ConWrite equ $AF22
H$ConGet   equ $AF23
H$ConSet   equ $AF24
H$ConSignal equ $AF25

H$DskInit  equ $AF30
H$DskRead  equ $AF31
H$DskWrite equ $AF32
H$DskGet   equ $AF33
H$DskSet   equ $AF34

H$ClkStart equ $AF40
H$ClkAck   equ $AF41
H$ClkTime  equ $AF42
