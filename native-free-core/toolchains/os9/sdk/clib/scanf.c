/*
 * The scanf family of Ferrite's C library for OS-9, and the conversions of text to numbers: atoi, atol, strtol and
 * atof.
 *
 * scanf, fscanf and sscanf all call _doscan, which reads a file or a string with one character of look-ahead. It avoids
 * fetching that character where it can, since a fetch from a terminal may wait for another line. Arguments lie on the
 * stack in order, so `&format + 1` is the address of the one after the format.
 *
 * This file is not compiled whole. make-library.ts cuts it at each "member NAME" comment and compiles each piece, with
 * the lines before the first, as one member of clib.l. A program thus links only the members that it uses, and a static
 * name or a macro is known only in its own piece.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

char *_strchr();

/* member doscan */
/* The text of a floating number may take this many bytes, with the zero that ends it. */
#define MAX_REAL_SIZE 48
/* `ahead` has this value when the next character has not been fetched yet. */
#define UNREAD (-2)

/* The input is `file`, or `string` if `file` is NULL. */
static FILE *file;
static char *string;
/*
 * `ahead` is the character that has been looked at but not used. `room` is how many more characters the field may have,
 * and is negative if there is no limit.
 */
static int ahead, room;
/* This counts the characters that have been looked at, for %n. */
static int fetched;

/* Uses up the character in `ahead`, and fetches the next. */
static void advance(void)
{
    room--;
    ahead = file ? getc(file) : *string ? *string++ & 0xff : EOF;
    fetched += ahead != EOF;
}

static int isblank(int c)
{
    return c > 0 && c < 128 && isspace(c);
}

/* Says whether the field has room for the next character, and that character is in `set`. */
static int takes(char *set)
{
    return room && ahead > 0 && _strchr(set, ahead);
}

static void store(void *to, long value, int islong)
{
    if (islong)
        *(long *)to = value;
    else
        *(int *)to = value;
}

/*
 * Reads an integer into `*to`, unless `to` is NULL, and returns the number of digits. With a radix of 0 the number's
 * start decides, as in C: 0x is hexadecimal and 0 is octal.
 */
static int scaninteger(void *to, int radix, int islong)
{
    long value = 0;
    int isnegative = ahead == '-', digits = 0, digit;

    if (takes("+-"))
        advance();
    if ((!radix || radix == 16) && takes("0")) {
        advance();
        digits++;
        if (takes("xX")) {
            advance();
            radix = 16;
        }
    }
    if (!radix)
        radix = digits ? 8 : 10;
    for (; room && (digit = _digit(ahead)) < radix; digits++) {
        value = value * radix + digit;
        advance();
    }
    if (to && digits)
        store(to, isnegative ? -value : value, islong);
    return digits;
}

/* Gathers the text of a floating number for atof, and stores a double or a float. Returns the number of digits. */
static int scanreal(void *to, int islong)
{
    /*
     * A number has these seven parts, all optional. An empty set stands for a run of digits, and any other for one of
     * its characters. Part 4 starts the exponent; it needs a digit before it, and without it the number ends.
     */
    static char *parts[] = {"+-", "", ".", "", "eE", "+-", ""};
    char text[MAX_REAL_SIZE], *next = text;
    int part, digits = 0;

    if (room < 0 || room >= MAX_REAL_SIZE)
        room = MAX_REAL_SIZE - 1;
    for (part = 0; part < 7; part++)
        if (!*parts[part])
            for (; takes("0123456789"); advance(), digits++)
                *next++ = ahead;
        else if ((part != 4 || digits) && takes(parts[part])) {
            *next++ = ahead;
            advance();
        } else if (part == 4)
            break;
    *next = 0;
    if (to && digits) {
        if (islong)
            *(double *)to = atof(text);
        else
            *(float *)to = atof(text);
    }
    return digits;
}

/* Says whether the next character matches a %[ conversion. `set` follows the [, and may have ranges or start with ^. */
static int belongs(char *set)
{
    int excludes = *set == '^';

    set += excludes;
    do {
        if (set[1] == '-' && set[2] && set[2] != ']') {
            if (ahead >= *set && ahead <= set[2])
                return !excludes;
            set += 2;
        } else if (ahead == (*set & 0xff))
            return !excludes;
    } while (*set && *++set && *set != ']');
    return excludes;
}

/* Reads the characters of a %s, %c or %[ conversion, and returns how many there were. */
static int scantext(char *to, int letter, char *set)
{
    int length = 0;

    for (; room && ahead != EOF && (letter == 's' ? !isblank(ahead) : letter == 'c' || belongs(set)); length++) {
        if (to)
            *to++ = ahead;
        /* The last character of a field must not make a terminal wait for the next line. */
        if (room == 1 && file)
            room = 0, ahead = UNREAD;
        else
            advance();
    }
    if (to && length && letter != 'c')
        *to = 0;
    return length;
}

/*
 * Reads from `source`, or from `text` if `source` is NULL, and stores through the pointers at `args`. Returns the
 * number of values stored, or EOF if the input ended before the first.
 */
int _doscan(FILE *source, char *text, char *format, void **args)
{
    int assigned = 0, letter, width, islong, found;
    void *to;

    file = source;
    string = text;
    fetched = 0;
    for (ahead = UNREAD; (letter = *format++) != 0;) {
        /* %n reads nothing, so it must not make a terminal wait. */
        if (ahead == UNREAD && (letter != '%' || format[*format == 'l' || *format == 'h'] != 'n'))
            advance();
        if (isblank(letter)) {
            /* At the end of the format, one line end is all that is waited for. */
            while (isblank(ahead))
                if (!*format && ahead == '\n')
                    ahead = UNREAD;
                else
                    advance();
            continue;
        }
        /* An ordinary character, or %%, must match the input. */
        if (letter != '%' || (*format == '%' && format++)) {
            if (ahead != letter)
                break;
            ahead = UNREAD;
            continue;
        }
        /* A conversion is %[*][width][l or h]letter. A * stores nothing, and a capital letter means the same as l. */
        to = *format == '*' ? (format++, NULL) : *args++;
        for (width = 0; isdigit(*format);)
            width = width * 10 + *format++ - '0';
        islong = *format == 'l';
        format += islong || *format == 'h';
        islong |= isupper(*format);
        if (!(letter = tolower(*format++)))
            break;
        if (letter == 'n') {
            if (to)
                store(to, fetched - (ahead >= 0), islong);
            continue;
        }
        while (letter != 'c' && letter != '[' && isblank(ahead))
            advance();
        room = width ? width : letter == 'c' ? 1 : -1;
        if (_strchr("sc[", letter))
            found = scantext(to, letter, format);
        else if (_strchr("efg", letter))
            found = scanreal(to, islong);
        else
            found = scaninteger(to, letter == 'o' ? 8 : letter == 'x' ? 16 : letter == 'i' ? 0 : 10, islong);
        if (!found)
            break;
        assigned += to != NULL;
        /* The format goes on after the set's closing ]. A ] that comes first in the set belongs to it. */
        if (letter == '[' && !(format = _strchr(format + 1 + (*format == '^'), ']')))
            break;
        format += letter == '[';
    }
    if (file && ahead >= 0)
        ungetc(ahead, file);
    return letter && !assigned && ahead == EOF ? EOF : assigned;
}

/* member scanf */
int scanf(char *format, ...)
{
    return _doscan(stdin, NULL, format, &format + 1);
}

int fscanf(FILE *file, char *format, ...)
{
    return _doscan(file, NULL, format, &format + 1);
}

/* member sscanf */
int sscanf(char *text, char *format, ...)
{
    return _doscan(NULL, text, format, &format + 1);
}

/* member digit */
/* Returns the value of a digit in any radix up to 36. Any other character gives 99, which no radix accepts. */
int _digit(int c)
{
    return c >= '0' && c <= '9' ? c - '0' : (c |= 0x20) >= 'a' && c <= 'z' ? c - 'a' + 10 : 99;
}

/* member sign */
/* Moves `*text` past spaces, tabs and a sign, and says whether that sign was a minus. */
int _sign(char **text)
{
    char *next = *text;

    while (*next == ' ' || *next == '\t')
        next++;
    *text = next + (*next == '-' || *next == '+');
    return *next == '-';
}

/* member atoi */
int atoi(char *text)
{
    int isnegative = _sign(&text), value = 0;

    while (*text >= '0' && *text <= '9')
        value = value * 10 + *text++ - '0';
    return isnegative ? -value : value;
}

/* member strtol */
/* With a radix of 0 the number's start decides, as in C. `*end` gets the end of the digits, or `start` if none came. */
long strtol(char *start, char **end, int radix)
{
    char *text = start;
    int isnegative = _sign(&text), digit;
    long value = 0;

    if ((!radix || radix == 16) && *text == '0' && (text[1] | 0x20) == 'x' && _digit(text[2]) < 16)
        text += 2, radix = 16;
    if (!radix)
        radix = *text == '0' ? 8 : 10;
    for (; (digit = _digit(*text)) < radix; start = ++text)
        value = value * radix + digit;
    if (end)
        *end = start;
    return isnegative ? -value : value;
}

/* member atol */
long atol(char *text)
{
    int isnegative = _sign(&text);
    long value = 0;

    while (*text >= '0' && *text <= '9')
        value = value * 10 + (*text++ - '0');
    return isnegative ? -value : value;
}

/* member atof */
/* Powers of ten up to this are exact, so that most numbers are rounded only once. */
#define EXACT_POWER 24

/* Gathers the digits as a whole number, and then scales that by a power of ten. */
double atof(char *text)
{
    int isnegative = _sign(&text), exponent = 0, infraction = 0, step;
    double value = 0, power;

    /* Digits beyond the first 21 significant ones are too fine for a double, and only their places count. */
    for (;; text++)
        if (*text == '.' && !infraction)
            infraction = 1;
        else if (*text < '0' || *text > '9')
            break;
        else if (value < 1e20) {
            value = value * 10 + (*text - '0');
            exponent -= infraction;
        } else
            exponent += !infraction;
    if ((*text | 0x20) == 'e')
        exponent += atoi(text + 1);
    while (exponent && value) {
        for (power = 1, step = 0; step != exponent && step != -exponent && step < EXACT_POWER; step++)
            power *= 10;
        value = exponent < 0 ? value / power : value * power;
        exponent += exponent < 0 ? step : -step;
    }
    return isnegative ? -value : value;
}
