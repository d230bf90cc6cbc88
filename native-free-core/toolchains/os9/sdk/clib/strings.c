/*
 * The functions of Ferrite's C library for OS-9 that work on strings, blocks of memory and classes of characters. Those
 * without a comment do what standard C says.
 *
 * This file is not compiled whole. make-library.ts cuts it at each "member NAME" comment and compiles each piece, with
 * the lines before the first, as one member of clib.l. A program thus links only the members that it uses.
 *
 * A name that Microware's library lacks, such as strchr or memset, may be an old program's own. So each such function
 * has a member to itself, and the library reaches it only under a name that starts with _.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

char *_span();

/* member strlen */
int strlen(char *text)
{
    char *end = text;

    while (*end++)
        ;
    return end - 1 - text;
}

/* member strcpy */
char *strcpy(char *to, char *from)
{
    char *next = to;

    while (*next++ = *from++)
        ;
    return to;
}

/* member strcat */
char *strcat(char *to, char *from)
{
    strcpy(to + strlen(to), from);
    return to;
}

/* member strcmp */
int strcmp(unsigned char *left, unsigned char *right)
{
    unsigned char c;

    while ((c = *left++) == *right++)
        if (!c)
            return 0;
    return left[-1] - right[-1];
}

/* member strncpy */
char *strncpy(char *to, char *from, int count)
{
    char *next = to;

    while (--count >= 0)
        /* `from` stops at its final zero, which then pads the rest. */
        if (*next++ = *from)
            from++;
    return to;
}

/* member strncat */
char *strncat(char *to, char *from, int count)
{
    char *next = to + strlen(to);

    while (--count >= 0 && *from)
        *next++ = *from++;
    *next = 0;
    return to;
}

/* member strncmp */
int strncmp(unsigned char *left, unsigned char *right, int count)
{
    for (; --count >= 0; left++, right++)
        if (*left != *right || !*left)
            return *left - *right;
    return 0;
}

/* member strhcpy */
/* Copies a name in OS-9's form, whose last character has its top bit set, and makes a C string of it. */
char *strhcpy(char *to, char *from)
{
    char *next = to;

    while (*from > 0)
        *next++ = *from++;
    *next++ = *from & 0x7f;
    *next = 0;
    return to;
}

/* member strchr */
char *strchr(char *text, char c)
{
    return (char *)_strchr(text, c);
}

/* member findchar */
/* This is strchr, under the name that the library itself uses. */
char *_strchr(char *text, char c)
{
    for (; *text != c; text++)
        if (!*text)
            return NULL;
    return text;
}

/* member strrchr */
char *strrchr(char *text, char c)
{
    char *last = NULL;

    do
        if (*text == c)
            last = text;
    while (*text++);
    return last;
}

/* member index */
/* index and rindex are the older names of strchr and strrchr. */
char *index(char *text, char c)
{
    for (; *text != c; text++)
        if (!*text)
            return NULL;
    return text;
}

/* member rindex */
char *rindex(char *text, char c)
{
    char *next = text + strlen(text) + 1;

    while (next > text)
        if (*--next == c)
            return next;
    return NULL;
}

/* member findstr */
/*
 * Looks for `pattern` at `size` successive positions in `text`, starting at `position`, and goes on past any zero
 * bytes. Positions count from 1. Returns the position of the first match, or 0.
 */
int findnstr(int position, char *text, char *pattern, int size)
{
    int length = strlen(pattern);

    for (; --size >= 0; position++)
        if (!strncmp(text + position - 1, pattern, length))
            return position;
    return 0;
}

/* Looks for `pattern` in the same way, from `position` to the end of the string. */
int findstr(int position, char *text, char *pattern)
{
    return findnstr(position, text, pattern, strlen(text) - position + 1);
}

/* member strstr */
char *strstr(char *text, char *pattern)
{
    int length = strlen(pattern);

    for (; strncmp(text, pattern, length); text++)
        if (!*text)
            return NULL;
    return text;
}

/* member span */
/* Returns the end of the leading run of characters that are in `set` (if `inset` is 1) or not in it (if 0). */
char *_span(char *text, char *set, int inset)
{
    while (*text && (_strchr(set, *text) != 0) == inset)
        text++;
    return text;
}

/* member strspn */
int strspn(char *text, char *set)
{
    return _span(text, set, 1) - text;
}

/* member strcspn */
int strcspn(char *text, char *set)
{
    return _span(text, set, 0) - text;
}

/* member strpbrk */
char *strpbrk(char *text, char *set)
{
    text = _span(text, set, 0);
    return *text ? text : NULL;
}

/* member strtok */
char *strtok(char *text, char *separators)
{
    static char *rest;

    if (!text && !(text = rest))
        return NULL;
    text = _span(text, separators, 1);
    if (*(rest = _span(text, separators, 0)))
        *rest++ = 0;
    return *text ? text : NULL;
}

/* member strdup */
/* Returns a copy of a string in memory from malloc, or NULL if there is no room. */
char *strdup(char *text)
{
    char *copy = malloc(strlen(text) + 1);

    return copy ? strcpy(copy, text) : NULL;
}

/* member memmove */
/* The blocks may overlap, so a move to a higher address starts at the end. _strass, in system.a, copies upwards. */
char *memmove(char *to, char *from, unsigned count)
{
    if (to <= from)
        return (char *)_strass(to, from, count);
    for (to += count, from += count; count; count--)
        *--to = *--from;
    return to;
}

/* member memset */
char *memset(char *to, char c, unsigned count)
{
    return (char *)_memset(to, c, count);
}

/* member fill */
/* This is memset, under the name that the library itself uses. */
char *_memset(char *to, char c, unsigned count)
{
    char *next = to + count;

    while (next != to)
        *--next = c;
    return to;
}

/* member memcmp */
int memcmp(unsigned char *left, unsigned char *right, unsigned count)
{
    for (; count; count--)
        if (*left++ != *right++)
            return left[-1] - right[-1];
    return 0;
}

/* member memchr */
char *memchr(char *from, char c, unsigned count)
{
    for (; count; count--, from++)
        if (*from == c)
            return from;
    return NULL;
}

/* member toupper */
int toupper(int c)
{
    return c >= 'a' && c <= 'z' ? _toupper(c) : c;
}

/* member tolower */
int tolower(int c)
{
    return c >= 'A' && c <= 'Z' ? _tolower(c) : c;
}

/* member isalpha */
/*
 * The rest are the macros of <ctype.h> as functions, for programs that do not include it. The brackets around each name
 * keep the macro from being expanded there.
 */
int (isalpha)(int c) { return isalpha(c); }
/* member isupper */
int (isupper)(int c) { return isupper(c); }
/* member islower */
int (islower)(int c) { return islower(c); }
/* member isdigit */
int (isdigit)(int c) { return isdigit(c); }
/* member isxdigit */
int (isxdigit)(int c) { return isxdigit(c); }
/* member isalnum */
int (isalnum)(int c) { return isalnum(c); }
/* member isspace */
int (isspace)(int c) { return isspace(c); }
/* member ispunct */
int (ispunct)(int c) { return ispunct(c); }
/* member isprint */
int (isprint)(int c) { return isprint(c); }
/* member iscntrl */
int (iscntrl)(int c) { return iscntrl(c); }
/* member isascii */
int (isascii)(int c) { return isascii(c); }
/* member toascii */
int (toascii)(int c) { return toascii(c); }
