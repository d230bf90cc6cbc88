* RD: the device descriptor of the RAM disk. Its name is the device's, /RD.
*
* A descriptor has no code. It names a file manager and a driver, and has a
* table of options, which the system copies into each path that is opened.

         ifp1
         use   defsfile
         endc

Sectors  equ   40           ; 10K, which Level 1 can spare; from 5 to 255

         mod   eom,name,Devic+Objct,ReEnt+1,manager,driver
         fcb   DIR.+SHARE.+PREAD.+PWRIT.+PEXEC.+UPDAT.+EXEC. ; the modes allowed

* There is no hardware. But devices with one driver and one port share their
* static storage, so a second RAM disk needs another number here.
         fcb   0
         fdb   0            ; the port's address, of 24 bits

         fcb   optEnd-options
options  fcb   DT.RBF       ; IT.DTP: the class of device
         fcb   0            ; IT.DRV: the drive's number, which picks its table
         fcb   0            ; IT.STP: the head's stepping rate
         fcb   $80          ; IT.TYP: a hard disk
         fcb   0            ; IT.DNS: the density
         fdb   1            ; IT.CYL: cylinders
         fcb   1            ; IT.SID: sides
         fcb   1            ; IT.VFY: writes are not verified
         fdb   Sectors      ; IT.SCT: sectors on a track
         fdb   Sectors      ; IT.T0S: sectors on track 0
         fcb   1            ; IT.ILV: the interleave
         fcb   1            ; IT.SAS: the fewest sectors by which a file grows
optEnd   equ   *

name     fcs   /RD/
manager  fcs   /RBF/
driver   fcs   /RamDisk/

         emod
eom      equ   *
         end
