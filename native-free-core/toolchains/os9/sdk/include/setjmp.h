/* The buffer for setjmp and longjmp. Its four words hold S, the return address, U and Y. */
#ifndef _SETJMP_H
#define _SETJMP_H

typedef int jmp_buf[4];

#endif
