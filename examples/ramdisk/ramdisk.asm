* RamDisk: an RBF device driver whose disk is a piece of the computer's memory.
*
* A program never calls a driver. It asks the kernel to read a file; RBF, the
* file manager, works out which sectors that takes; and the driver moves one
* sector of 256 bytes at a time. The descriptor, in rd.asm, joins the three
* under the name /RD.
*
* Press Debug, with a breakpoint in Read, to watch "dir /rd" come through here.
*
* Each entry point is called as a subroutine, in the system's state, with U at
* the driver's static storage. It returns with the carry clear, or else with
* the carry set and an error's code in B. The same module serves Level 1 and
* Level 2, on a 6809 or a 6309.

         ifp1
         use   defsfile
         endc

         mod   eom,name,Drivr+Objct,ReEnt+1,entry,size
         fcb   DIR.+SHARE.+PREAD.+PWRIT.+PEXEC.+UPDAT.+EXEC. ; the modes allowed

name     fcs   /RamDisk/
         fcb   1            ; the edition

* The static storage. The system makes one for each device, and clears it
* before it calls Init. Its start belongs to the system and to RBF.

         org   0
         rmb   DRVBEG       ; V.PAGE, V.PORT, V.BUSY, V.NDRV and the rest
table    rmb   DRVMEM       ; the drive table of our only drive
sectors  rmb   2            ; the size of the disk
base     rmb   2            ; on Level 1, the address of sector 0
block    rmb   2            ; on Level 2, the first of the disk's 8K blocks
lastLSN  rmb   2            ; the sector that was last read or written
reads    rmb   2            ; these two are only here to be watched
writes   rmb   2
scratch  rmb   256          ; Format makes each sector here
size     equ   .

* Where things lie on a new disk, by logical sector number (LSN).

MapLSN   equ   1            ; the allocation map, with a bit for each sector
RootFD   equ   2            ; the root directory's file descriptor
RootLSN  equ   3            ; the root directory's entries
Used     equ   4            ; the number of sectors that all this takes

* This register of the CoCo 3 says which block the system sees at $0000-$1FFF.

Slot0    equ   $FFA0

* The module's entry is a table of six branches, three bytes each.

entry    lbra  Init
         lbra  Read
         lbra  Write
         lbra  GetStat
         lbra  SetStat
         lbra  Term

* Init: called when the device is first attached, as by "iniz rd".
*   Y = the device descriptor

Init     lda   #1
         sta   V.NDRV,u     ; RBF refuses any drive number from this one up
         ldd   IT.SCT,y     ; the disk is one track of this many sectors
         tsta
         bne   BadSize      ; this driver counts sectors in one byte
         cmpb  #Used
         bls   BadSize
         std   sectors,u
         std   table+DD.TOT+1,u ; RBF must find a size here to read sector 0

* All of Level 2's system shares 64K, so the disk goes in blocks outside that.
         lbsr  Blocks
         os9   F$AllRAM     ; takes B blocks in a row, and gives the first in D
         bcs   NoBlocks
         std   block,u
         lbra  Format

* Level 1 has no blocks, and does not know that request.
NoBlocks cmpb  #E$UnkSvc
         bne   Failure
         lda   sectors+1,u  ; sectors times 256 is bytes
         clrb
         pshs  u
         os9   F$SRqMem     ; takes D bytes, and gives their address in U
         tfr   u,x
         puls  u
         bcs   Failure
         stx   base,u
         lbra  Format

BadSize  ldb   #E$BTyp
Failure  orcc  #Carry
         rts

* Read: copies a sector into the path's buffer.
*   B and X = the LSN, of 24 bits     Y = the path descriptor

Read     bsr   Check
         bcs   done@
         ldd   reads,u
         addd  #1
         std   reads,u
         ldy   PD.BUF,y
         bsr   Locate
         bsr   Move
         ldd   lastLSN,u
         bne   good@
* RBF learns a disk's shape from the drive table, so a driver must copy the
* start of sector 0 there whenever it reads that sector.
         leax  -256,y       ; Move has left Y at the buffer's end
         leay  table,u
         ldb   #DD.SIZ
         bsr   Copy
good@    clrb
done@    rts

* Write: copies the path's buffer into a sector.
*   B and X = the LSN, of 24 bits     Y = the path descriptor

Write    bsr   Check
         bcs   done@
         ldd   writes,u
         addd  #1
         std   writes,u
         ldy   PD.BUF,y
         bsr   Store
         clrb
done@    rts

* Check: fails unless the LSN in B and X is on the disk.

Check    tstb
         bne   bad@
         cmpx  sectors,u
         bhs   bad@
         stx   lastLSN,u
         clrb
         rts
bad@     ldb   #E$Sect
         bra   Failure

* Locate: finds sector X. It gives the block in A, or 0 on Level 1, and the
* address in X. A block holds 32 sectors.

Locate   tfr   x,d
         exg   a,b          ; D is the sector's offset in bytes
         ldx   base,u
         bne   flat@
         pshs  a
         anda  #31
         tfr   d,x          ; the block will be seen at $0000
         puls  a
         ldb   #256/32
         mul                ; A = A / 32
         adda  block+1,u
         rts
flat@    leax  d,x
         clra
         rts

* Store: copies the 256 bytes at Y into sector X.

Store    bsr   Locate
         exg   x,y

* Move: copies 256 bytes from X to Y, with block A in view unless A is 0.
* That block hides the kernel's variables, and perhaps the stack. So there must
* be no interrupt and no use of the stack until block 0 is back.

Move     clrb
         tsta
         beq   Copy
         pshs  cc
         orcc  #IntMasks
         sta   Slot0
next@    lda   ,x+
         sta   ,y+
         decb
         bne   next@
         stb   Slot0
         puls  cc,pc

* Copy: copies B bytes from X to Y. A count of 0 means 256.

Copy     lda   ,x+
         sta   ,y+
         decb
         bne   Copy
         rts

* SetStat and GetStat: get the status calls that RBF does not answer itself.
* The call's code is in B of the caller's registers, which PD.RGS points to.
*   Y = the path descriptor
*
* Memory has no head to restore and no track to lay down. Agreeing to both is
* all that the format command needs.

SetStat  ldx   PD.RGS,y
         ldb   R$B,x
         cmpb  #SS.Reset
         beq   Success
         cmpb  #SS.WTrk
         beq   Success
GetStat  comb
         ldb   #E$UnkSvc
         rts

* Term: called when the device's last user has gone, as after "deiniz rd".
* It is also called after an Init that has failed.

Term     ldx   block,u
         beq   flat@
         bsr   Blocks
         os9   F$DelRAM     ; gives back B blocks, from block X
         bra   Success
flat@    ldx   base,u
         beq   Success
         lda   sectors+1,u
         clrb
         pshs  u
         tfr   x,u
         os9   F$SRtMem     ; gives back D bytes at U
         puls  u
Success  clrb
         rts

* Blocks: gives in B the number of blocks that the disk takes.

Blocks   ldb   sectors+1,u
         decb
         lda   #256/32
         mul                ; A = B / 32
         inca
         tfr   a,b
         rts

* Format: writes an empty file system, so that the disk is ready for use.
* First comes sector 0, which describes the disk.

Format   leay  scratch,u
         ldd   sectors,u
         std   DD.TOT+1,y
         stb   DD.TKS,y
         std   DD.SPT,y
         addd  #7           ; the map's size is sectors / 8, rounded up
         lsra
         rorb
         lsrb
         lsrb
         std   DD.MAP,y
         inc   DD.BIT+1,y   ; each of its bits stands for one sector
         ldb   #RootFD
         stb   DD.DIR+2,y
         com   DD.ATT,y     ; anybody may do anything
         leay  DD.DAT,y
         leax  label,pcr
         ldb   #labelEnd-label
         lbsr  Copy
         ldx   #0
         bsr   Flush

* In the map, 1 means taken. All is taken, and then the free sectors are freed.
         lda   #$FF
         bsr   Fill
         ldb   #Used
free@    bsr   Free
         incb
         cmpb  sectors+1,u
         bne   free@
         ldx   #MapLSN
         bsr   Flush

* The root directory has a descriptor, like any file, and two entries.
         leax  root,pcr
         ldb   #rootEnd-root
         lbsr  Copy
         ldx   #RootFD
         bsr   Flush
         ldd   #$2EAE       ; "..": the top bit marks a name's last character
         std   DIR.NM,y
         stb   DIR.SZ+DIR.NM,y ; "."
         ldb   #RootFD      ; the root is its own parent
         stb   DIR.FD+2,y
         stb   DIR.SZ+DIR.FD+2,y
         ldx   #RootLSN
         bsr   Flush
         clrb
         rts

* Flush: stores the scratch sector as sector X, and clears it for the next.
* Fill: fills the scratch sector with A. Both leave Y at its start.

Flush    leay  scratch,u
         lbsr  Store
         clra
Fill     leay  scratch+256,u
         clrb
next@    sta   ,-y
         decb
         bne   next@
         rts

* Free: clears the bit of sector B in the map at Y. Sector 0 has the top bit.

Free     pshs  b
         andb  #7
         leax  masks,pcr
         lda   b,x
         ldb   ,s
         lsrb
         lsrb
         lsrb
         anda  b,y
         sta   b,y
         puls  b,pc

masks    fcb   $7F,$BF,$DF,$EF,$F7,$FB,$FD,$FE

label    fcb   80,1,1,0,0   ; DD.DAT: 1 January 1980
         fcs   /RAM disk/   ; DD.NAM
labelEnd equ   *

root     fcb   DIR.+PEXEC.+PWRIT.+PREAD.+EXEC.+UPDAT. ; FD.ATT
         fdb   0            ; FD.OWN
         fcb   80,1,1,0,0   ; FD.DAT
         fcb   1            ; FD.LNK
         fdb   0,2*DIR.SZ   ; FD.SIZ
         fcb   80,1,1       ; FD.Creat
         fcb   0,0,RootLSN  ; FD.SEG: the one segment's first sector,
         fdb   1            ; and its length
rootEnd  equ   *

         emod
eom      equ   *
         end
