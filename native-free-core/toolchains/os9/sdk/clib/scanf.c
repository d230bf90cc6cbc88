/* Formatted input, and the conversions of text to numbers. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

char *_strchr();

/* member doscan */
#define LONGEST_REAL 48
/* In place of a character: the next one has not been fetched yet. */
#define UNREAD (-2)

static FILE *file;
static char *string;
/* The character that has been looked at but not used, and how many more the field may have. */
static int ahead, room;
/* How many characters have been looked at. */
static int fetched;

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

/* With a radix of 0 the number's start decides, as in C. */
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

static int scanreal(void *to, int islong)
{
    static char *parts[] = {"+-", "", ".", "", "eE", "+-", ""};
    char text[LONGEST_REAL], *next = text;
    int part, digits = 0;

    if (room < 0 || room >= LONGEST_REAL)
        room = LONGEST_REAL - 1;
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

/* `set` is what follows a [, which may hold ranges. */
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
        if (letter != '%' || (*format == '%' && format++)) {
            if (ahead != letter)
                break;
            ahead = UNREAD;
            continue;
        }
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
/* The value of a digit in any radix, or more than any radix. */
int _digit(int c)
{
    return c >= '0' && c <= '9' ? c - '0' : (c |= 0x20) >= 'a' && c <= 'z' ? c - 'a' + 10 : 99;
}

/* member sign */
/* Passes blanks and a sign, and says whether that was a minus. */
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

double atof(char *text)
{
    int isnegative = _sign(&text), exponent = 0, infraction = 0, step;
    double value = 0, power;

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
