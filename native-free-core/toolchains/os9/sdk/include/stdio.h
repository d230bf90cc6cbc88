/* Buffered files. As in 1983, functions that return pointers are left for the program to declare. */
#ifndef _STDIO_H
#define _STDIO_H

#define BUFSIZ 256
#define _NFILE 16

typedef struct _iobuf {
    char *_ptr;
    char *_base;
    char *_end;
    int _flag;
    int _fd;
    char _save; /* the buffer of an unbuffered file */
    int _bufsiz;
} FILE;

extern FILE _iob[_NFILE];

#define _READ 0x01
#define _WRITE 0x02
#define _UNBUF 0x04
#define _BIGBUF 0x08
#define _EOF 0x10
#define _ERR 0x20
#define _SCF 0x40
#define _RBF 0x80
#define _DEVMASK 0xc0
#define _WRITTEN 0x0100
#define _INIT 0x8000

#define EOF (-1)
#define EOL 13
#define NULL 0
#define PMODE 0x0b
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#define stdin _iob
#define stdout (&_iob[1])
#define stderr (&_iob[2])

#define fgetc(_file) getc(_file)
#define getchar() getc(stdin)
#define putchar(_c) putc(_c, stdout)
#define feof(_file) ((_file)->_flag & _EOF)
#define ferror(_file) ((_file)->_flag & _ERR)
#define clearerr(_file) ((_file)->_flag &= ~(_ERR | _EOF))
#define fileno(_file) ((_file)->_fd)

long ftell();

#endif
