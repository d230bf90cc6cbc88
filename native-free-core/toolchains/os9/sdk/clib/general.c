/*
 * The general functions of Ferrite's C library for OS-9: memory allocation, sorting, random numbers, processes, files
 * by name, signals and the profiler. The system calls that they make are in system.a.
 *
 * This file is not compiled whole. make-library.ts cuts it at each "member NAME" comment and compiles each piece, with
 * the lines before the first, as one member of clib.l. A program thus links only the members that it uses, and a static
 * name or a macro is known only in its own piece.
 */
#include <direct.h>
#include <errno.h>
#include <modes.h>
#include <module.h>
#include <os9.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* member malloc */
/*
 * The heap is made of blocks, each of which starts with this header:
 *
 *   +------+------+----------------------
 *   | size | next | the user's bytes ...
 *   +------+------+----------------------
 *                 ^ malloc returns this address
 *
 * The size includes the header. `next` links the free blocks in the order of their addresses, so that neighbours can
 * join.
 */
typedef struct block {
    unsigned size;
    struct block *next;
} Block;

/* The link is not kept in the user's bytes, since old programs read those after freeing them. */
#define HEADER sizeof(Block)
/* The heap grows by at least this many bytes at a time. */
#define MIN_GROWTH 256
#define after(block) ((Block *)((char *)(block) + (block)->size))

/* This empty block heads the list of free blocks. */
static Block list;

/* Puts a block into the free list, and joins it to the blocks after and before it if they touch. */
void free(char *memory)
{
    Block *block = (Block *)(memory - HEADER), *before = &list;

    if (!memory)
        return;
    while (before->next && before->next < block)
        before = before->next;
    block->next = before->next;
    before->next = block;
    if (after(block) == block->next) {
        block->size += block->next->size;
        block->next = block->next->next;
    }
    if (after(before) == block) {
        before->size += block->size;
        before->next = block->next;
    }
}

/* Takes the first free block that is large enough. If there is none, it grows the heap and looks again. */
char *malloc(unsigned size)
{
    Block *block, *before;
    unsigned growth;

    if (size > 0xff00u)
        return NULL;
    size += HEADER;
    for (;;) {
        for (before = &list; (block = before->next) != NULL; before = block) {
            if (block->size < size)
                continue;
            /* A block is used whole if the rest could not hold a header. Otherwise its end is cut off. */
            if (block->size - size < sizeof(Block))
                before->next = block->next;
            else {
                block->size -= size;
                block = after(block);
                block->size = size;
            }
            return (char *)block + HEADER;
        }
        growth = size < MIN_GROWTH ? MIN_GROWTH : size;
        if ((block = (Block *)_sbrk(growth)) == (Block *)-1)
            return NULL;
        block->size = growth;
        free((char *)block + HEADER);
    }
}

/* member calloc */
/* Allocates cleared memory, or returns NULL if count times size does not fit 16 bits. */
char *calloc(unsigned count, unsigned size)
{
    char *memory = size && count > 0xffffu / size ? NULL : malloc(size *= count);

    return memory ? (char *)_memset(memory, 0, size) : NULL;
}

/* member realloc */
/* A block that is already large enough stays as it is. Otherwise its bytes move to a new block. */
char *realloc(char *old, unsigned size)
{
    /* A block's size comes first in its header of two words. */
    unsigned held = old ? ((unsigned *)old)[-2] - 4 : 0;
    char *memory = old && size <= held ? old : malloc(size);

    if (memory && memory != old) {
        _strass(memory, old, held);
        free(old);
    }
    return memory;
}

/* member qsort */
/* Exchanges two elements of `size` bytes, which must be at least 1. */
static void swap(char *left, char *right, int size)
{
    char c;

    do {
        c = *left;
        *left++ = *right;
        *right++ = c;
    } while (--size);
}

/* This quicksort recurses only into the smaller part, and loops on the larger, so the stack stays shallow. */
void qsort(char *base, unsigned count, unsigned size, int (*compare)())
{
    char *low, *high;
    unsigned below;

    while (count > 1 && size) {
        /* The middle element is the pivot, and waits at `base` while the others are partitioned. */
        swap(base, base + count / 2 * size, size);
        low = base;
        high = base + count * size;
        /* `low` and `high` move inwards, and swap each pair that is out of place. `below` is high's index. */
        for (below = count;;) {
            do
                low += size;
            while (low < high && compare(low, base) < 0);
            do
                high -= size, below--;
            while (high > base && compare(high, base) > 0);
            if (low >= high)
                break;
            swap(low, high, size);
        }
        /* The pivot goes between the parts: `below` elements come before it, and `count` after it. */
        swap(base, high, size);
        count -= below + 1;
        if (below < count) {
            qsort(base, below, size, compare);
            base = high + size;
        } else {
            qsort(high + size, count, size, compare);
            count = below;
        }
    }
}

/* member abs */
int abs(int value)
{
    return value < 0 ? -value : value;
}

/* member labs */
long labs(long value)
{
    return value < 0 ? -value : value;
}

/* member seed */
/* This is the state of the random number generator, which rand and srand share. */
long _seed = 1;

/* member srand */
extern long _seed;

void srand(unsigned start)
{
    _seed = start;
}

/* member rand */
extern long _seed;

/* This is the linear congruential generator that the C standard gives as an example. */
int rand(void)
{
    return (int)((_seed = _seed * 1103515245 + 12345) >> 16) & RAND_MAX;
}

/* member l3tol */
/* Widens three-byte integers, such as a disk's sector numbers, to longs. */
void l3tol(char *longs, char *triples, int count)
{
    for (; --count >= 0; longs += 4, triples += 3) {
        *longs = 0;
        _strass(longs + 1, triples, 3);
    }
}

/* member ltol3 */
/* Narrows longs to three-byte integers. */
void ltol3(char *triples, char *longs, int count)
{
    for (; --count >= 0; longs += 4, triples += 3)
        _strass(triples, longs + 1, 3);
}

/* member mktemp */
/* Makes a file name unique by putting the process's ID in place of up to five X's at its end. */
char *mktemp(char *name)
{
    char *next = name + strlen(name);
    int id = getpid(), unit = 1, left = 5;

    while (--left >= 0 && next > name && next[-1] == 'X')
        next--;
    if (*next) {
        while (unit * 10 <= id)
            unit *= 10;
        for (; unit && *next; unit /= 10)
            *next++ = '0' + id / unit % 10;
        *next = 0;
    }
    return name;
}

/* member sleep */
#define TICKS_PER_SECOND 60

/* Sleeps a second at a time, and stops early if a signal cuts one short. sleep(0) sleeps for one tick. */
void sleep(int seconds)
{
    if (!seconds)
        tsleep(1);
    while (--seconds >= 0 && !tsleep(TICKS_PER_SECOND))
        ;
}

/* member system */
#define MAX_COMMAND 200

/* Has the shell run a command, waits for it, and returns its exit status, or -1 if it could not be run. */
int system(char *command)
{
    char line[MAX_COMMAND + 1];
    int length = strlen(command), child, ended, status;

    if (length > MAX_COMMAND)
        return -1;
    strcpy(line, command)[length] = '\n';
    /* The two 1s ask for a program module (the type) of 6809 code (the language). */
    if ((child = os9fork("shell", length + 1, line, 1, 1, 0)) == -1)
        return -1;
    while ((ended = wait(&status)) != child)
        if (ended == -1)
            return -1;
    return status;
}

/* member replace */
/* Creates a file, or opens and empties it if it exists. Returns the path number, or -1. */
int _replace(char *name, int mode, int attributes)
{
    int path = _create(name, mode, attributes);

    if (path == -1 && errno == E_CEF && (path = open(name, mode)) != -1)
        setstat(SS_SIZE, path, 0L);
    return path;
}

/* member creat */
/*
 * Creates or empties a file, and opens it. Many programs pass an access mode for the permissions, so the owner may
 * always read and write.
 */
int creat(char *name, unsigned permissions)
{
    /* Permissions written for Unix, such as 0644, mean something else on OS-9, so the default replaces them. */
    permissions = permissions > S_IPRM ? PMODE : (permissions | S_IREAD | S_IWRITE) & ~S_IFDIR;
    return _replace(name, permissions & (S_IREAD | S_IWRITE | S_IEXEC), permissions);
}

/* member access */
/* Returns 0 if the file can be opened in `mode`. Mode 0 asks whether it exists, so a directory will do too. */
int access(char *name, int mode)
{
    int path = open(name, mode);

    if (path == -1 && !mode && errno == E_FNA)
        path = open(name, S_IFDIR);
    return path == -1 ? -1 : close(path);
}

/* member remove */
int remove(char *name)
{
    return unlink(name);
}

/* member chmod */
/* A file's descriptor sector has this many bytes before its list of segments. */
#define FD_FIELDS 16

/*
 * Sets the owner (if `isowner`) or the attributes in a file's descriptor sector. Only the super user, whose ID is 0,
 * may change the owner, and only that user or the owner may change the attributes. The directory bit is never changed.
 */
static int change(char *name, int value, int isowner)
{
    char bytes[FD_FIELDS];
    struct fildes *descriptor = (struct fildes *)bytes;
    int path, result, user = getuid();

    if ((path = open(name, isowner ? S_IWRITE : 0)) == -1 && (path = open(name, S_IFDIR | S_IWRITE)) == -1)
        return -1;
    result = getstat(SS_FD, path, bytes, FD_FIELDS);
    if (user && (isowner || user != descriptor->fd_own)) {
        errno = E_FNA;
        result = -1;
    }
    if (isowner)
        descriptor->fd_own = value;
    else
        descriptor->fd_att = descriptor->fd_att & S_IFDIR | value & ~S_IFDIR;
    result = result ? result : setstat(SS_FD, path, bytes);
    close(path);
    return result;
}

int chmod(char *name, int permissions)
{
    return change(name, permissions, 0);
}

int chown(char *name, int owner)
{
    return change(name, owner, 1);
}

/* member defdrive */
/* Returns the name of the default drive, which the system's Init module holds, or -1. Type 12 is a system module. */
char *defdrive(void)
{
    static char name[32];
    mod_config *init = (mod_config *)modlink("Init", 12, 0);

    if (init == (mod_config *)-1)
        return (char *)-1;
    strhcpy(name, (char *)init + init->m_sysdrive);
    munlink(init);
    return name;
}

/* member abort */
extern char *memend;

/* Returns the base of the data area, which is always in the register Y. */
static char *database(void)
{
#asm
         tfr   y,d
#endasm
}

/* Writes the whole data area to a file named "core", and ends the program with status 1. */
void abort(void)
{
    int path = creat("core", PMODE);

    if (path != -1)
        write(path, database(), memend - database());
    exit(1);
}

/* member signal */
#define MAX_CAUGHT 20

/* OS-9 gives a process one routine for all signals. This table holds the program's handler for each of them. */
static struct catcher {
    int signal, (*handler)();
} catchers[MAX_CAUGHT];

/* Returns the entry for a signal, or else a spare entry, or NULL if the table is full. */
static struct catcher *catcherof(int signal)
{
    struct catcher *catcher, *spare = NULL;

    for (catcher = catchers; catcher < catchers + MAX_CAUGHT; catcher++)
        if (catcher->signal == signal)
            return catcher;
        else if (catcher->handler == SIG_DFL)
            spare = catcher;
    return spare;
}

/* Every signal comes here. By default it ends the program. A handler serves once, and must then be set again. */
void _sigint(int signal)
{
    struct catcher *catcher = catcherof(signal);
    int (*handler)() = catcher ? catcher->handler : SIG_DFL;

    if (handler == SIG_DFL)
        exit(signal);
    if (handler != SIG_IGN) {
        catcher->handler = SIG_DFL;
        handler(signal);
    }
}

/* Sets the handler for a signal, and returns the one before it, or -1. SIGKILL cannot be caught. */
int signal(int number, int (*handler)())
{
    struct catcher *catcher = number == SIGKILL ? NULL : catcherof(number);
    int before;

    if (!catcher)
        return -1;
    before = catcher->handler;
    catcher->signal = number;
    catcher->handler = handler;
    _sigcall(_sigint);
    return before;
}

/* member prof */
#define MAX_COUNTED 63

static struct counter {
    char *function, *name;
    long calls;
} counters[MAX_COUNTED + 1];

/*
 * Counts a call. In a program that is compiled for profiling, each function calls this as it starts. The last counter
 * takes whatever the others have no room for.
 */
void _prof(char *function, char *name)
{
    struct counter *counter = counters;

    while (counter < counters + MAX_COUNTED && counter->function && counter->function != function)
        counter++;
    counter->function = function;
    counter->name = counter < counters + MAX_COUNTED ? name : "(others)";
    counter->calls++;
}

/* Prints the counts of calls on stderr. exit calls this function. */
void _dumprof(void)
{
    struct counter *counter;

    fflush(stdout);
    for (counter = counters; counter <= counters + MAX_COUNTED && counter->function; counter++)
        fprintf(stderr, " %8s() %ld\n", counter->name, counter->calls);
}

/* member assert */
/* The macro of <assert.h> calls this function when its condition is false. */
void _assert(char *condition, char *file, int line)
{
    fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
    exit(1);
}
