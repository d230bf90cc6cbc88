/*
 * The termcap routines, with which programs from Unix find out how to drive their terminal, and getenv, by which they
 * learn its name. OS-9/6809 has neither an environment nor a standard termcap file, so the library describes the three
 * types of terminal itself, and asks the terminal which it is.
 *
 * This file is cut into members as general.c is.
 */
#include <os9.h>
#include <string.h>

/* member getenv */
/* Ferrite's terminals answer this status call with their type in A. Any other is taken for a Color Computer's. */
#define SS_TERMINAL_TYPE 0xfe

/* The only variable is TERM. */
char *getenv(char *name)
{
    struct registers regs;

    if (strcmp(name, "TERM") != 0)
        return 0;
    regs.rg_a = 1;
    regs.rg_b = SS_TERMINAL_TYPE;
    if (_os9(I_GETSTT, &regs) != 0 || regs.rg_a == 0)
        return "coco";
    return regs.rg_a == 1 ? "ansi" : "vt52";
}

/* member tcentry */
/* The description in use. Each capability is a colon, two letters, and then "=string", "#number" or nothing. */
char *_tcentry = "";

/* member tgetent */
extern char *_tcentry;

/* The caller's buffer is left empty, since the descriptions are part of the program. */
int tgetent(char *buffer, char *name)
{
    if (strcmp(name, "coco") == 0)
        _tcentry = ":bs:am:co#80:li#24:cm=\002%r%+ %+ :cl=\014:ce=\004:cd=\013:ho=\001:up=\011:nd=\006:al=\0370:dl=\0371"
                   ":so=\037 :se=\037!:us=\037\":ue=\037#:ku=\014:kd=\012:kr=\011:kl=\010:";
    else if (strcmp(name, "ansi") == 0 || strcmp(name, "vt100") == 0)
        _tcentry = ":bs:am:co#80:li#24:cm=\033[%i%d;%dH:cl=\033[H\033[J:ce=\033[K:cd=\033[J:ho=\033[H:up=\033[A"
                   ":nd=\033[C:al=\033[L:dl=\033[M:so=\033[7m:se=\033[m:us=\033[4m:ue=\033[m"
                   ":ku=\033[A:kd=\033[B:kr=\033[C:kl=\033[D:";
    else if (strcmp(name, "vt52") == 0)
        _tcentry = ":bs:co#80:li#24:cm=\033Y%+ %+ :cl=\033H\033J:ce=\033K:cd=\033J:ho=\033H:up=\033A:nd=\033C:sr=\033I"
                   ":ku=\033A:kd=\033B:kr=\033C:kl=\033D:";
    else
        return 0;
    *buffer = 0;
    return 1;
}

/* member tcfind */
extern char *_tcentry;

/* Returns what follows a capability's name, or 0 if the terminal lacks it. */
char *_tcfind(char *id)
{
    char *at;

    for (at = _tcentry; *at; at++)
        if (at[0] == ':' && at[1] == id[0] && at[2] == id[1])
            return at + 3;
    return 0;
}

/* member tgetflag */
char *_tcfind(char *id);

int tgetflag(char *id)
{
    char *value = _tcfind(id);

    return value && *value == ':';
}

/* member tgetnum */
char *_tcfind(char *id);

int tgetnum(char *id)
{
    char *value = _tcfind(id);
    int number = 0;

    if (!value || *value != '#')
        return -1;
    while (*++value != ':')
        number = number * 10 + *value - '0';
    return number;
}

/* member tgetstr */
char *_tcfind(char *id);

/* Copies the string to *area, and moves *area past it. */
char *tgetstr(char *id, char **area)
{
    char *value = _tcfind(id), *copy = *area, *end = copy;

    if (!value || *value != '=')
        return 0;
    while (*++value != ':')
        *end++ = *value;
    *end++ = 0;
    *area = end;
    return copy;
}

/* member tgoto */
/* Fills in a "cm" string. It knows %d, %+, %., %i, %r and %%, and takes coordinates of up to three digits. */
char *tgoto(char *format, int column, int row)
{
    static char result[32];
    char *end = result;
    int next = row, other = column, spare;

    /* The most that one turn adds is three digits. */
    for (; *format && end < result + sizeof result - 4; format++) {
        if (*format != '%' || *++format == '%') {
            *end++ = *format;
            continue;
        }
        if (*format == 'i') {
            next++;
            other++;
            continue;
        }
        if (*format == 'd') {
            if (next >= 100)
                *end++ = '0' + next / 100;
            if (next >= 10)
                *end++ = '0' + next / 10 % 10;
            *end++ = '0' + next % 10;
        } else if (*format == '.')
            *end++ = next;
        else if (*format == '+' && format[1])
            *end++ = next + *++format;
        else if (*format != 'r')
            return "OOPS";
        /* Using a coordinate brings up the other, and so does %r. */
        spare = next;
        next = other;
        other = spare;
    }
    *end = 0;
    return result;
}

/* member tputs */
/* A string may start with a delay in milliseconds, which no terminal here needs. */
void tputs(char *text, int lines, int (*put)())
{
    if (!text)
        return;
    while (*text >= '0' && *text <= '9' || *text == '.' || *text == '*')
        text++;
    while (*text)
        (*put)(*text++);
}

/* member padchar */
/* Programs set these four for the routines above, which have no use for them. Some define them for themselves. */
char PC;

/* member cursorup */
char *UP;

/* member cursorback */
char *BC;

/* member ospeed */
short ospeed;
