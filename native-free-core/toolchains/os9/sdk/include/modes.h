/* Access modes and file attributes. */
#ifndef _MODES_H
#define _MODES_H

#define S_IREAD 0x01
#define S_IWRITE 0x02
#define S_IEXEC 0x04
#define S_IOREAD 0x08
#define S_IOWRITE 0x10
#define S_IOEXEC 0x20
#define S_ISHARE 0x40
#define S_IFDIR 0x80
#define S_IFMT 0xff
#define S_IPRM 0xff

#endif
