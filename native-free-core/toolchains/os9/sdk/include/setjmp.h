/* S, the return address, U and Y. */
#ifndef _SETJMP_H
#define _SETJMP_H

typedef int jmp_buf[4];

#endif
