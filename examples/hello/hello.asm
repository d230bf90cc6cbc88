* hello: a whole module in one source, as NitrOS-9 writes them.

         ifp1
         use   defsfile
         endc

         mod   eom,name,Prgrm+Objct,ReEnt+1,start,size

         org   0
         rmb   200          ; the stack
size     equ   .

name     fcs   /hello/
         fcb   1            ; the edition

message  fcc   /Hello from OS-9!/
         fcb   C$CR
length   equ   *-message

start    leax  message,pcr
         ldy   #length
         lda   #1           ; standard output
         os9   I$WritLn
         bcs   exit@
         clrb
exit@    os9   F$Exit

         emod
eom      equ   *
         end
