* The body of a built-in file manager. Only a real kernel would enter it, and is told that the
* request is unknown.

Entries
 rept 13 I$Create to I$Close
 dc.w Refuse-Entries
 endr

Refuse move.w #E$UnkSvc,d1
 ori #Carry,ccr
 rts
