/* Registers and request codes, for _os9. */
#ifndef _OS9_H
#define _OS9_H

struct registers {
    char rg_cc, rg_a, rg_b, rg_dp;
    unsigned rg_x, rg_y, rg_u;
};

#define F_LINK 0x00
#define F_LOAD 0x01
#define F_UNLINK 0x02
#define F_FORK 0x03
#define F_WAIT 0x04
#define F_CHAIN 0x05
#define F_EXIT 0x06
#define F_MEM 0x07
#define F_SEND 0x08
#define F_ICPT 0x09
#define F_SLEEP 0x0a
#define F_SSPD 0x0b
#define F_ID 0x0c
#define F_SPRIOR 0x0d
#define F_SSWI 0x0e
#define F_PERR 0x0f
#define F_PRSNAM 0x10
#define F_CMPNAM 0x11
#define F_SCHBIT 0x12
#define F_ALLBIT 0x13
#define F_DELBIT 0x14
#define F_TIME 0x15
#define F_STIME 0x16
#define F_CRC 0x17
#define F_GPRDSC 0x18
#define F_GBLKMP 0x19
#define F_GMODDR 0x1a
#define F_CPYMEM 0x1b
#define F_SUSER 0x1c
#define F_UNLOAD 0x1d

#define F_SRQMEM 0x28
#define F_SRTMEM 0x29
#define F_IRQ 0x2a
#define F_IOQU 0x2b
#define F_APROC 0x2c
#define F_NPROC 0x2d
#define F_VMODUL 0x2e
#define F_FIND64 0x2f
#define F_ALL64 0x30
#define F_RET64 0x31
#define F_SSVC 0x32
#define F_IODEL 0x33
#define F_SLINK 0x34
#define F_BOOT 0x35
#define F_BTMEM 0x36
#define F_GPROCP 0x37
#define F_MOVE 0x38
#define F_ALLRAM 0x39
#define F_ALLIMG 0x3a
#define F_DELIMG 0x3b
#define F_SETIMG 0x3c
#define F_FREELB 0x3d
#define F_FREEHB 0x3e
#define F_ALLTSK 0x3f
#define F_DELTSK 0x40
#define F_SETTSK 0x41
#define F_RESTSK 0x42
#define F_RELTSK 0x43
#define F_DATLOG 0x44
#define F_DATTMP 0x45
#define F_LDAXY 0x46
#define F_LDAXYP 0x47
#define F_LDDDXY 0x48
#define F_LDABX 0x49
#define F_STABX 0x4a
#define F_ALLPRC 0x4b
#define F_DELPRC 0x4c
#define F_ELINK 0x4d
#define F_FMODUL 0x4e
#define F_MAPBLK 0x4f
#define F_CLRBLK 0x50
#define F_DELRAM 0x51

#define I_ATTACH 0x80
#define I_DETACH 0x81
#define I_DUP 0x82
#define I_CREATE 0x83
#define I_OPEN 0x84
#define I_MAKDIR 0x85
#define I_CHGDIR 0x86
#define I_DELETE 0x87
#define I_SEEK 0x88
#define I_READ 0x89
#define I_WRITE 0x8a
#define I_READLN 0x8b
#define I_WRITLN 0x8c
#define I_GETSTT 0x8d
#define I_SETSTT 0x8e
#define I_CLOSE 0x8f
#define I_DELETX 0x90

#define SS_OPT 0x00
#define SS_READY 0x01
#define SS_SIZE 0x02
#define SS_RESET 0x03
#define SS_WTRK 0x04
#define SS_POS 0x05
#define SS_EOF 0x06
#define SS_LINK 0x07
#define SS_ULINK 0x08
#define SS_FEED 0x09
#define SS_FRZ 0x0a
#define SS_SPT 0x0b
#define SS_SQD 0x0c
#define SS_DCMD 0x0d
#define SS_DEVNM 0x0e
#define SS_FD 0x0f
#define SS_TICKS 0x10
#define SS_LOCK 0x11
#define SS_DSTAT 0x12
#define SS_JOY 0x13
#define SS_BLKRD 0x14
#define SS_BLKWR 0x15
#define SS_RETEN 0x16
#define SS_WFM 0x17
#define SS_RFM 0x18
#define SS_ELOG 0x19
#define SS_SSIG 0x1a
#define SS_RELEA 0x1b

#endif
