/* Memory, sorting, processes and the other conveniences. */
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
/* Free blocks are listed in the order of their addresses, so that neighbours can join. */
typedef struct block {
    unsigned size;
    struct block *next;
} Block;

/* The link is not kept in the user's bytes, since old programs read those after freeing them. */
#define HEADER sizeof(Block)
#define LEAST_GROWTH 256
#define after(block) ((Block *)((char *)(block) + (block)->size))

static Block list;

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
            if (block->size - size < sizeof(Block))
                before->next = block->next;
            else {
                block->size -= size;
                block = after(block);
                block->size = size;
            }
            return (char *)block + HEADER;
        }
        growth = size < LEAST_GROWTH ? LEAST_GROWTH : size;
        if ((block = (Block *)_sbrk(growth)) == (Block *)-1)
            return NULL;
        block->size = growth;
        free((char *)block + HEADER);
    }
}

/* member calloc */
char *calloc(unsigned count, unsigned size)
{
    char *memory = size && count > 0xffffu / size ? NULL : malloc(size *= count);

    return memory ? (char *)_memset(memory, 0, size) : NULL;
}

/* member realloc */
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
static void swap(char *left, char *right, int size)
{
    char c;

    do {
        c = *left;
        *left++ = *right;
        *right++ = c;
    } while (--size);
}

/* It recurses only into the smaller part, so the stack stays shallow. */
void qsort(char *base, unsigned count, unsigned size, int (*compare)())
{
    char *low, *high;
    unsigned below;

    while (count > 1 && size) {
        swap(base, base + count / 2 * size, size);
        low = base;
        high = base + count * size;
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
long _seed = 1;

/* member srand */
extern long _seed;

void srand(unsigned start)
{
    _seed = start;
}

/* member rand */
extern long _seed;

int rand(void)
{
    return (int)((_seed = _seed * 1103515245 + 12345) >> 16) & RAND_MAX;
}

/* member l3tol */
void l3tol(char *longs, char *triples, int count)
{
    for (; --count >= 0; longs += 4, triples += 3) {
        *longs = 0;
        _strass(longs + 1, triples, 3);
    }
}

/* member ltol3 */
void ltol3(char *triples, char *longs, int count)
{
    for (; --count >= 0; longs += 4, triples += 3)
        _strass(triples, longs + 1, 3);
}

/* member mktemp */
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

void sleep(int seconds)
{
    if (!seconds)
        tsleep(1);
    while (--seconds >= 0 && !tsleep(TICKS_PER_SECOND))
        ;
}

/* member system */
#define LONGEST_COMMAND 200

int system(char *command)
{
    char line[LONGEST_COMMAND + 1];
    int length = strlen(command), child, ended, status;

    if (length > LONGEST_COMMAND)
        return -1;
    strcpy(line, command)[length] = '\n';
    if ((child = os9fork("shell", length + 1, line, 1, 1, 0)) == -1)
        return -1;
    while ((ended = wait(&status)) != child)
        if (ended == -1)
            return -1;
    return status;
}

/* member replace */
int _replace(char *name, int mode, int attributes)
{
    int path = _create(name, mode, attributes);

    if (path == -1 && errno == E_CEF && (path = open(name, mode)) != -1)
        setstat(SS_SIZE, path, 0L);
    return path;
}

/* member creat */
/* Many programs pass an access mode for the permissions, so the owner may always read and write. */
int creat(char *name, unsigned permissions)
{
    /* One written for Unix, such as 0644, means something else. */
    permissions = permissions > S_IPRM ? PMODE : (permissions | S_IREAD | S_IWRITE) & ~S_IFDIR;
    return _replace(name, permissions & (S_IREAD | S_IWRITE | S_IEXEC), permissions);
}

/* member access */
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
#define FD_FIELDS 16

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

static char *database(void)
{
#asm
         tfr   y,d
#endasm
}

void abort(void)
{
    int path = creat("core", PMODE);

    if (path != -1)
        write(path, database(), memend - database());
    exit(1);
}

/* member signal */
#define MOST_CAUGHT 20

static struct catcher {
    int signal, (*handler)();
} catchers[MOST_CAUGHT];

static struct catcher *catcherof(int signal)
{
    struct catcher *catcher, *spare = NULL;

    for (catcher = catchers; catcher < catchers + MOST_CAUGHT; catcher++)
        if (catcher->signal == signal)
            return catcher;
        else if (catcher->handler == SIG_DFL)
            spare = catcher;
    return spare;
}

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
#define MOST_COUNTED 63

static struct counter {
    char *function, *name;
    long calls;
} counters[MOST_COUNTED + 1];

/* The last counter takes whatever the others have no room for. */
void _prof(char *function, char *name)
{
    struct counter *counter = counters;

    while (counter < counters + MOST_COUNTED && counter->function && counter->function != function)
        counter++;
    counter->function = function;
    counter->name = counter < counters + MOST_COUNTED ? name : "(others)";
    counter->calls++;
}

void _dumprof(void)
{
    struct counter *counter;

    fflush(stdout);
    for (counter = counters; counter <= counters + MOST_COUNTED && counter->function; counter++)
        fprintf(stderr, " %8s() %ld\n", counter->name, counter->calls);
}

/* member assert */
void _assert(char *condition, char *file, int line)
{
    fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
    exit(1);
}
