/*
 * The buffered files of Ferrite's C library for OS-9: fopen, getc, putc, fseek and the rest of <stdio.h>, apart from
 * printf and scanf. They rest on the system calls in system.a.
 *
 * A FILE holds an OS-9 path number (_fd) and one buffer, which serves for reading or for writing at any one time. The
 * flag _WRITTEN says which:
 *
 *              _base              _ptr               _end
 *   reading    | already taken    | still to take    |        _end is the end of what was read
 *   writing    | waiting to go    | free             |        _end is _base + _bufsiz
 *
 * The other flags are these:
 *
 *   _READ, _WRITE   what the file is open for; a FILE with neither is free
 *   _INIT           _setbase has set up the buffer
 *   _BIGBUF         the library allocated the buffer
 *   _UNBUF          the buffer is the single byte _save
 *   _SCF, _RBF      the device is a character device, such as a terminal, or is treated as a disk
 *   _EOF, _ERR      the end of the file, or an error, has been met
 *
 * This file is not compiled whole. make-library.ts cuts it at each "member NAME" comment and compiles each piece, with
 * the lines before the first, as one member of clib.l. A program thus links only the members that it uses, and a static
 * name or a macro is known only in its own piece.
 */
#include <modes.h>
#include <sgstat.h>
#include <stdio.h>
#include <stdlib.h>

int read(), readln(), write(), writeln();

/* member iob */
/* This table holds every FILE. The first three are stdin, stdout and stderr, on paths 0, 1 and 2. */
FILE _iob[_NFILE] = {{0, 0, 0, _READ, 0}, {0, 0, 0, _WRITE, 1}, {0, 0, 0, _WRITE | _SCF, 2}};

/* member setbase */
/* A buffer must leave the stack this many bytes: what printing a double takes, and some to spare. */
#define STACK_RESERVE 512

extern char _ownsbrk;

/*
 * Finds memory for a buffer, by growing the data area (_sbrk) or by taking from the stack's room (ibrk). The stack's
 * room is the last resort, as a function that has yet to run may need it all. But it is the first choice in a program
 * that calls sbrk itself, which may count on its pieces lying side by side.
 */
static char *newbuffer(unsigned size)
{
    int hasroom = (unsigned)freemem() > size + STACK_RESERVE, buffer;

    if (!(hasroom && _ownsbrk) && (buffer = _sbrk(size)) != -1)
        return (char *)buffer;
    return hasroom ? ibrk(size) : NULL;
}

/* On a file's first use, finds out what kind of device it is on, and gives it a buffer. */
void _setbase(FILE *file)
{
    struct sgbuf options;

    if (file->_flag & _INIT)
        return;
    if (!(file->_flag & _DEVMASK))
        file->_flag |= getstat(0, file->_fd, &options) == 0 && options.sg_class == 0 ? _SCF : _RBF;
    if (!file->_base && !(file->_flag & _UNBUF) && file != stderr) {
        if (!file->_bufsiz)
            file->_bufsiz = BUFSIZ;
        if ((file->_base = newbuffer(file->_bufsiz)) != NULL)
            file->_flag |= _BIGBUF;
    }
    /* A file goes unbuffered if that was asked for, if it is stderr, or if there was no memory. */
    if (!file->_base || file->_flag & _UNBUF) {
        file->_base = &file->_save;
        file->_bufsiz = 1;
        file->_flag |= _UNBUF;
    }
    file->_ptr = file->_end = file->_base;
    file->_flag |= _INIT;
}

/* member putc */
/* Writes out what is waiting. A character device is written with writeln, so that OS-9 adds its line feeds. */
int fflush(FILE *file)
{
    int count = file->_ptr - file->_base;

    if (!(file->_flag & _WRITTEN))
        return file->_flag & _WRITE ? 0 : EOF;
    file->_ptr = file->_base;
    if (count && (file->_flag & _SCF ? writeln : write)(file->_fd, file->_base, count) == -1) {
        file->_flag |= _ERR;
        return EOF;
    }
    return 0;
}

/* Turns the buffer over to writing. Returns EOF if the file cannot be written. */
static int startwriting(FILE *file)
{
    if ((file->_flag & (_WRITE | _ERR)) != _WRITE)
        return EOF;
    _setbase(file);
    /* OS-9's position is past the bytes that were read ahead, so it must go back over them. */
    if (file->_ptr != file->_end)
        lseek(file->_fd, (long)(file->_ptr - file->_end), 1);
    file->_end = (file->_ptr = file->_base) + file->_bufsiz;
    file->_flag |= _WRITTEN;
    return 0;
}

/* The buffer is flushed when it is full, and on a character device at the end of each line. */
int putc(int c, FILE *file)
{
    if ((file->_flag & (_WRITTEN | _ERR)) != _WRITTEN && startwriting(file))
        return EOF;
    *file->_ptr++ = c;
    if ((file->_ptr >= file->_end || ((char)c == '\n' && file->_flag & _SCF)) && fflush(file))
        return EOF;
    return c & 0xff;
}

/* Flushes every file. exit calls this function. */
void _tidyup(void)
{
    FILE *file;

    for (file = _iob; file < _iob + _NFILE; file++)
        fflush(file);
}

/* member getc */
/* Reads the next bufferful. Returns EOF at the end of the file, or after an error. */
static int fill(FILE *file)
{
    int count;

    if ((file->_flag & (_READ | _ERR)) != _READ || (file->_flag & _WRITTEN && fflush(file)))
        return EOF;
    /* A prompt must appear before the program waits for its answer. */
    if (file == stdin)
        fflush(stdout);
    _setbase(file);
    file->_flag &= ~(_WRITTEN | _EOF);
    /* A buffered character device is read with readln, so that the user can edit the line. */
    count = ((file->_flag & (_SCF | _UNBUF)) == _SCF ? readln : read)(file->_fd, file->_base, file->_bufsiz);
    file->_ptr = file->_end = file->_base;
    if (count <= 0) {
        file->_flag |= count ? _ERR : _EOF;
        return EOF;
    }
    file->_end += count;
    return 0;
}

int getc(FILE *file)
{
    if ((file->_ptr >= file->_end || file->_flag & _WRITTEN) && fill(file))
        return EOF;
    return *file->_ptr++ & 0xff;
}

/* member ungetc */
/* Puts a character back into the buffer, in front of those that are still to be taken. */
int ungetc(int c, FILE *file)
{
    if (c == EOF || (file->_flag & (_READ | _WRITTEN)) != _READ)
        return EOF;
    _setbase(file);
    /* An empty buffer is made to look as if one character had been taken from it. */
    if (file->_end == file->_base)
        file->_ptr = ++file->_end;
    if (file->_ptr == file->_base)
        return EOF;
    file->_flag &= ~_EOF;
    return (*--file->_ptr = c) & 0xff;
}

/* member fclose */
int fclose(FILE *file)
{
    int result;

    if (!file || !(file->_flag & (_READ | _WRITE)))
        return EOF;
    result = file->_flag & _WRITE ? fflush(file) : 0;
    result |= close(file->_fd);
    /* The library's own buffer cannot be given back, so it waits for the next file. */
    if ((file->_flag &= _BIGBUF) == 0)
        file->_base = (char *)(file->_bufsiz = 0);
    file->_ptr = file->_end = file->_base;
    return result;
}

/* member fopen */
/*
 * Turns fopen's `action` into an OS-9 access mode. It starts with r (read), w (write), a (append) or d (read a
 * directory). A + after that adds both reading and writing, and an x means the execution directory.
 */
static int modeof(char *action)
{
    int mode = *action == 'r' ? S_IREAD : *action == 'd' ? S_IREAD | S_IFDIR : S_IWRITE;

    while (*++action)
        mode |= *action == '+' ? S_IREAD | S_IWRITE : *action == 'x' ? S_IEXEC : 0;
    return mode;
}

/* Makes `file` the FILE for an open path. A path of -1, from an open that failed, gives NULL. */
static FILE *attach(FILE *file, int path, char *action)
{
    if (path == -1)
        return NULL;
    file->_fd = path;
    file->_flag |= modeof(action) & (_READ | _WRITE);
    return file;
}

/* Returns a free FILE, or NULL if all are in use. */
static FILE *unused(void)
{
    FILE *file;

    for (file = _iob; file < _iob + _NFILE; file++)
        if (!(file->_flag & (_READ | _WRITE)))
            return file;
    errno = 200; /* E_PTHFUL, the path table is full */
    return NULL;
}

/* Opens or creates a file as `action` says. Returns the path number, or -1. */
static int openpath(char *name, char *action)
{
    int mode = modeof(action), path;

    switch (*action) {
    case 'r':
    case 'd':
        return open(name, mode);
    case 'a':
        if ((path = open(name, mode)) != -1) {
            lseek(path, 0L, 2);
            return path;
        }
    /* Appending falls through to here, to create the file, if it could not be opened. */
    case 'w':
        return _replace(name, mode, mode & S_IEXEC ? PMODE | S_IEXEC | S_IOEXEC : PMODE);
    }
    errno = 203; /* E_BMODE, a bad mode */
    return -1;
}

FILE *fopen(char *name, char *action)
{
    FILE *file = unused();

    return file ? attach(file, openpath(name, action), action) : NULL;
}

FILE *fdopen(int path, char *action)
{
    FILE *file = unused();

    return file ? attach(file, path, action) : NULL;
}

FILE *freopen(char *name, char *action, FILE *file)
{
    fclose(file);
    return attach(file, openpath(name, action), action);
}

/* member fseek */
/* The program's position is OS-9's, plus what is waiting to be written or minus what has been read ahead. */
long ftell(FILE *file)
{
    long position = lseek(file->_fd, 0L, 1);

    return position < 0 ? position : position + (file->_ptr - (file->_flag & _WRITTEN ? file->_base : file->_end));
}

/* Moves to an offset from the start (`place` is 0), the present position (1) or the end (2), and empties the buffer. */
int fseek(FILE *file, long offset, int place)
{
    if (file->_flag & _WRITTEN)
        fflush(file);
    else if (place == 1)
        offset -= file->_end - file->_ptr;
    if (lseek(file->_fd, offset, place) < 0)
        return -1;
    file->_ptr = file->_end = file->_base;
    file->_flag &= ~(_WRITTEN | _EOF);
    return 0;
}

int rewind(FILE *file)
{
    return fseek(file, 0L, 0);
}

/* member setbuf */
/* Gives a file the caller's buffer of BUFSIZ bytes, or makes it unbuffered if `buffer` is NULL. */
void setbuf(FILE *file, char *buffer)
{
    fflush(file);
    file->_ptr = file->_end = file->_base = buffer;
    file->_bufsiz = BUFSIZ;
    file->_flag &= ~(_INIT | _WRITTEN | _UNBUF | _BIGBUF);
    if (!buffer)
        file->_flag |= _UNBUF;
}

/* member fputs */
int fputs(char *text, FILE *file)
{
    while (*text)
        if (putc(*text++, file) == EOF)
            return EOF;
    return 0;
}

/* member puts */
int puts(char *text)
{
    fputs(text, stdout);
    return putchar('\n');
}

/* member gets */
/* Reads a line from stdin, and drops its line end. */
char *gets(char *line)
{
    char *next = line;
    int c;

    while ((c = getchar()) != '\n' && c != EOF)
        *next++ = c;
    *next = 0;
    return c == EOF && next == line ? NULL : line;
}

/* member fgets */
/* Reads a line of at most size - 1 characters, and keeps its line end. */
char *fgets(char *line, int size, FILE *file)
{
    char *next = line;
    int c = 0;

    while (--size > 0 && c != '\n' && (c = getc(file)) != EOF)
        *next++ = c;
    if (c == EOF && next == line)
        return NULL;
    *next = 0;
    return line;
}

/* member fread */
int fread(char *to, unsigned size, int count, FILE *file)
{
    unsigned left;
    int done, c;

    for (done = 0; size && done < count; done++)
        for (left = size; left; left--) {
            if ((c = getc(file)) == EOF)
                return done;
            *to++ = c;
        }
    return done;
}

/* member fwrite */
int fwrite(char *from, unsigned size, int count, FILE *file)
{
    unsigned left;
    int done;

    for (done = 0; size && done < count; done++)
        for (left = size; left; left--)
            if (putc(*from++, file) == EOF)
                return done;
    return done;
}

/* member getw */
/* Reads a 16-bit word, high byte first. */
int getw(FILE *file)
{
    int high = getc(file), low = getc(file);

    return low == EOF ? EOF : high << 8 | low;
}

/* member putw */
/* Writes a 16-bit word, high byte first. */
int putw(int word, FILE *file)
{
    putc(word >> 8, file);
    return putc(word, file) == EOF ? EOF : word;
}

/*
 * The rest are small functions, most of them macros in <stdio.h>, for programs that do not include it. The brackets
 * around a name keep the macro from being expanded there.
 */

/* member getchar */
int (getchar)(void) { return getchar(); }
/* member putchar */
int (putchar)(int c) { return putchar(c); }
/* member fgetc */
int (fgetc)(FILE *file) { return fgetc(file); }
/* member fputc */
int fputc(int c, FILE *file) { return putc(c, file); }
/* member feof */
int (feof)(FILE *file) { return feof(file); }
/* member ferror */
int (ferror)(FILE *file) { return ferror(file); }
/* member clearerr */
int (clearerr)(FILE *file) { return clearerr(file); }
/* member fileno */
int (fileno)(FILE *file) { return fileno(file); }
