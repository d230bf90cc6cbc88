/* Buffered files. While a file is being read, _ptr to _end is what is left; while written, _base to _ptr is waiting. */
#include <modes.h>
#include <sgstat.h>
#include <stdio.h>
#include <stdlib.h>

int read(), readln(), write(), writeln();

/* member iob */
FILE _iob[_NFILE] = {{0, 0, 0, _READ, 0}, {0, 0, 0, _WRITE, 1}, {0, 0, 0, _WRITE | _SCF, 2}};

/* member setbase */
/* What printing a double takes, and some to spare. */
#define STACK_RESERVE 512

extern char _ownsbrk;

/*
 * The stack's room is the last resort, as a function that has yet to run may need it all.
 * But a program that calls sbrk may count on its pieces lying side by side.
 */
static char *newbuffer(unsigned size)
{
    int hasroom = (unsigned)freemem() > size + STACK_RESERVE, buffer;

    if (!(hasroom && _ownsbrk) && (buffer = _sbrk(size)) != -1)
        return (char *)buffer;
    return hasroom ? ibrk(size) : NULL;
}

/* Finds out what kind of device it is, and gives it a buffer. */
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
    if (!file->_base || file->_flag & _UNBUF) {
        file->_base = &file->_save;
        file->_bufsiz = 1;
        file->_flag |= _UNBUF;
    }
    file->_ptr = file->_end = file->_base;
    file->_flag |= _INIT;
}

/* member putc */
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

static int startwriting(FILE *file)
{
    if ((file->_flag & (_WRITE | _ERR)) != _WRITE)
        return EOF;
    _setbase(file);
    if (file->_ptr != file->_end)
        lseek(file->_fd, (long)(file->_ptr - file->_end), 1);
    file->_end = (file->_ptr = file->_base) + file->_bufsiz;
    file->_flag |= _WRITTEN;
    return 0;
}

int putc(int c, FILE *file)
{
    if ((file->_flag & (_WRITTEN | _ERR)) != _WRITTEN && startwriting(file))
        return EOF;
    *file->_ptr++ = c;
    if ((file->_ptr >= file->_end || ((char)c == '\n' && file->_flag & _SCF)) && fflush(file))
        return EOF;
    return c & 0xff;
}

void _tidyup(void)
{
    FILE *file;

    for (file = _iob; file < _iob + _NFILE; file++)
        fflush(file);
}

/* member getc */
static int fill(FILE *file)
{
    int count;

    if ((file->_flag & (_READ | _ERR)) != _READ || (file->_flag & _WRITTEN && fflush(file)))
        return EOF;
    if (file == stdin)
        fflush(stdout);
    _setbase(file);
    file->_flag &= ~(_WRITTEN | _EOF);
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
int ungetc(int c, FILE *file)
{
    if (c == EOF || (file->_flag & (_READ | _WRITTEN)) != _READ)
        return EOF;
    _setbase(file);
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
static int modeof(char *action)
{
    int mode = *action == 'r' ? S_IREAD : *action == 'd' ? S_IREAD | S_IFDIR : S_IWRITE;

    while (*++action)
        mode |= *action == '+' ? S_IREAD | S_IWRITE : *action == 'x' ? S_IEXEC : 0;
    return mode;
}

static FILE *attach(FILE *file, int path, char *action)
{
    if (path == -1)
        return NULL;
    file->_fd = path;
    file->_flag |= modeof(action) & (_READ | _WRITE);
    return file;
}

static FILE *unused(void)
{
    FILE *file;

    for (file = _iob; file < _iob + _NFILE; file++)
        if (!(file->_flag & (_READ | _WRITE)))
            return file;
    errno = 200;
    return NULL;
}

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
    case 'w':
        return _replace(name, mode, mode & S_IEXEC ? PMODE | S_IEXEC | S_IOEXEC : PMODE);
    }
    errno = 203;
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
long ftell(FILE *file)
{
    long position = lseek(file->_fd, 0L, 1);

    return position < 0 ? position : position + (file->_ptr - (file->_flag & _WRITTEN ? file->_base : file->_end));
}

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
int getw(FILE *file)
{
    int high = getc(file), low = getc(file);

    return low == EOF ? EOF : high << 8 | low;
}

/* member putw */
int putw(int word, FILE *file)
{
    putc(word >> 8, file);
    return putc(word, file) == EOF ? EOF : word;
}

/* The header's macros, as functions for programs that do without it. */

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
