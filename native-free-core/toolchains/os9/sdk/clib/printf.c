/*
 * The printf family of Ferrite's C library for OS-9. Each function hands its format and arguments to _doprnt, together
 * with a routine that takes the output a character at a time.
 *
 * Longs and doubles are converted by pflong and pffloat, which a program links only if it refers to pflinit or pffinit,
 * the empty functions that share their members. The compiler adds that reference where a call needs it
 * (cc/front/calls.ts). Other programs get the stand-ins in defaults.a.
 *
 * Arguments lie on the stack in order, so `&format + 1` is the address of the one after the format.
 *
 * This file is not compiled whole. make-library.ts cuts it at each "member NAME" comment and compiles each piece, with
 * the lines before the first, as one member of clib.l. A program thus links only the members that it uses, and a static
 * name or a macro is known only in its own piece.
 */
#include <stdarg.h>
#include <stdio.h>

/* No double is printed to more places than this after its point. */
#define MAX_PLACES 40
/* The text of a number also needs room for a sign, a point and the 39 digits of the largest double, 1.7e38. */
#define TEXT_SIZE (MAX_PLACES + 44)

/* Both convert `*value` as the conversion `letter` says. They write backwards from `end`, and return the start. */
char *pflong(void *value, char *end, int letter);
char *pffloat(void *value, char *end, int letter, int precision);

/* These give the radix of a conversion letter, and the character for a digit. Setting bit 0x20 makes a letter small. */
#define radixof(letter) ((letter) == 'o' ? 8 : ((letter) | 0x20) == 'x' || (letter) == 'p' ? 16 : 10)
#define digitof(value, letter) ((value) + ((value) < 10 ? '0' : (letter) == 'X' ? 'A' - 10 : 'a' - 10))

/* member doprnt */
/* The call in progress sends each character to emit(c, target), and counts it in `emitted`. */
static int (*emit)(), emitted;
static void *target;

static void put(int c)
{
    emit(c, target);
    emitted++;
}

static void pad(int c, int count)
{
    while (--count >= 0)
        put(c);
}

/*
 * Formats `args`, and calls output(c, context) for each character. Returns the number of characters. A conversion is
 * written %[flags][width][.precision][l]letter, and its field is laid out as
 *
 *   [spaces] [sign] [zeros] text [spaces]
 */
int _doprnt(int (*output)(), void *context, char *format, va_list args)
{
    char buffer[TEXT_SIZE], letter, filler, sign, isleft, islong, *text;
    int width, precision, *number, length, zeros;
    unsigned value, radix;

    emit = output;
    target = context;
    for (emitted = 0; (letter = *format++) != 0;) {
        if (letter != '%') {
            put(letter);
            continue;
        }
        /* The first step reads up to the conversion's letter. `number` points to the width, and then the precision. */
        filler = ' ';
        sign = isleft = islong = width = zeros = 0;
        precision = -1;
        for (number = &width;;) {
            letter = *format++;
            if (letter == '0' && number == &width && !width)
                filler = letter;
            else if (letter >= '0' && letter <= '9')
                *number = *number * 10 + letter - '0';
            else if (letter == '*')
                *number = va_arg(args, int);
            else if (letter == '.')
                *(number = &precision) = 0;
            else if (letter == '-')
                isleft = 1;
            else if (letter == '+' || letter == ' ')
                sign = letter;
            else if (letter == 'l')
                islong = 1;
            else if (letter != 'h' && letter != '#')
                break;
        }
        /* The second step makes the text. A number is built backwards from the end of the buffer. */
        *(text = buffer + TEXT_SIZE - 1) = 0;
        switch (letter) {
        case 0:
            return emitted;
        case 's':
            text = va_arg(args, char *);
            /* A precision that is written as 0 sets no limit on a string. */
            if (format[-2] == '0' && !precision)
                precision--;
            for (length = 0; length != precision && text[length];)
                length++;
            sign = 0;
            goto field;
        case 'c':
            letter = va_arg(args, int);
        /* %c falls through to here. Any unknown letter, such as the second % of %%, stands for itself. */
        default:
            *--text = letter;
            length = 1;
            goto field;
        case 'e': case 'E': case 'f': case 'g': case 'G':
            text = pffloat(args, text, letter, precision);
            args += sizeof(double);
            precision = 0;
            break;
        case 'd': case 'i': case 'u': case 'o': case 'x': case 'X': case 'p':
            if (islong) {
                text = pflong(args, text, letter);
                args += sizeof(long);
                break;
            }
            value = va_arg(args, int);
            if ((int)value < 0 && (letter == 'd' || letter == 'i')) {
                value = -value;
                sign = '-';
            }
            radix = radixof(letter);
            do {
                char digit = value % radix;

                *--text = digitof(digit, letter);
            } while (value /= radix);
        }
        /* A number's sign is set apart, since zeros go between it and the digits. */
        if (*text == '-')
            sign = *text++;
        length = buffer + TEXT_SIZE - 1 - text;
        if (precision > length)
            zeros = precision - length;
    field:
        /* The last step pads the text to the width. A negative width, given by *, aligns it to the left. */
        if (width < 0) {
            width = -width;
            isleft = 1;
        }
        width -= length + zeros + (sign != 0);
        if (!isleft) {
            if (filler == ' ')
                pad(' ', width);
            else if (width > 0)
                zeros += width;
            width = 0;
        }
        if (sign)
            put(sign);
        pad('0', zeros);
        while (--length >= 0)
            put(*text++);
        pad(' ', width);
    }
    return emitted;
}

/* member printf */
int putc();

int printf(char *format, ...)
{
    return _doprnt(putc, stdout, format, &format + 1);
}

/* member fprintf */
int putc();

int fprintf(FILE *file, char *format, ...)
{
    return _doprnt(putc, file, format, &format + 1);
}

/* member vfprintf */
int putc();

int vfprintf(FILE *file, char *format, va_list args)
{
    return _doprnt(putc, file, format, args);
}

/* member vprintf */
int putc();

int vprintf(char *format, va_list args)
{
    return _doprnt(putc, stdout, format, args);
}

/* member dosprnt */
/* This is the output routine for a string. `*next` is where the next character goes. */
static void append(int c, char **next)
{
    *(*next)++ = c;
}

/* Formats into `text`, ends it with a zero, and returns its length. */
int _dosprnt(char *text, char *format, va_list args)
{
    int length = _doprnt(append, &text, format, args);

    *text = 0;
    return length;
}

/* member vsprintf */
int vsprintf(char *text, char *format, va_list args)
{
    return _dosprnt(text, format, args);
}

/* member sprintf */
int sprintf(char *text, char *format, ...)
{
    return _dosprnt(text, format, (va_list)(&format + 1));
}

/* member pflinit */
/* A reference to this function links the member, and so brings in pflong. */
void pflinit(void) {}

char *pflong(void *source, char *text, int letter)
{
    unsigned long value = *(long *)source, radix = radixof(letter);
    int isnegative = (long)value < 0 && (letter == 'd' || letter == 'i');
    char digit;

    if (isnegative)
        value = -value;
    do {
        digit = value % radix;
        *--text = digitof(digit, letter);
    } while (value /= radix);
    if (isnegative)
        *--text = '-';
    return text;
}

/* member pffinit */
/* A reference to this function links the member, and so brings in pffloat. */
void pffinit(void) {}

/*
 * The digits are exact, because the double is first laid out in binary fixed point, wide enough for any value:
 *
 *   fixed    WHOLE_BYTES bytes   . 24 bytes of fraction
 *   digits   WHOLE_DIGITS digits . the rest, up to ALL_DIGITS
 *
 * Each element of `digits` is a value from 0 to 9, not a character.
 */
#define WHOLE_BYTES 16
#define ALL_BYTES (WHOLE_BYTES + 24)
#define WHOLE_DIGITS 40
#define ALL_DIGITS (2 * WHOLE_DIGITS + MAX_PLACES + 2)

/*
 * Fills `digits` with the magnitude of a double. Bytes 0 to 6 of `real` are its mantissa, with the sign in place of the
 * leading 1, and byte 7 is its exponent plus 128, or 0 for zero. reals.a draws the format.
 */
static void expand(unsigned char *real, char *digits)
{
    unsigned char fixed[ALL_BYTES], *byte;
    unsigned carry, start = 256 - real[7];
    int index, top;

    _memset(fixed, 0, ALL_BYTES);
    _memset(digits, 0, ALL_DIGITS);
    if (!real[7])
        return;
    /* The mantissa is copied in, with its leading 1 `start` bits from the top of `fixed`. */
    for (index = 0, byte = fixed + start / 8; index < 7; index++) {
        carry = (index ? real[index] : *real | 0x80) << 8 - start % 8;
        *byte++ |= carry >> 8;
        *byte = carry;
    }
    /* Each division of the whole part by 10 leaves a digit as its remainder, from the units upwards. */
    for (index = WHOLE_DIGITS, top = 0;; digits[--index] = carry) {
        while (top < WHOLE_BYTES && !fixed[top])
            top++;
        if (top == WHOLE_BYTES)
            break;
        for (carry = 0, byte = fixed + top; byte < fixed + WHOLE_BYTES; carry %= 10) {
            carry = carry << 8 | *byte;
            *byte++ = carry / 10;
        }
    }
    /* Each multiplication of the fraction by 10 carries out a digit, from the tenths downwards. */
    for (index = WHOLE_DIGITS, top = ALL_BYTES; index < ALL_DIGITS; digits[index++] = carry) {
        while (top > WHOLE_BYTES && !fixed[top - 1])
            top--;
        if (top == WHOLE_BYTES)
            break;
        for (carry = 0, byte = fixed + top; byte > fixed + WHOLE_BYTES; carry >>= 8) {
            carry += *--byte * 10;
            *byte = carry;
        }
    }
}

/* Returns the index of the first digit that is not 0, or that of the units if the number is zero. */
static int firstdigit(char *digits)
{
    int index;

    for (index = 0; index < ALL_DIGITS; index++)
        if (digits[index])
            return index;
    return WHOLE_DIGITS - 1;
}

/*
 * Converts a double for %e, %f or %g. It prints the digits from index `first` up to `end`, with the point before index
 * `point`.
 */
char *pffloat(void *value, char *text, int letter, int precision)
{
    char digits[ALL_DIGITS], style = letter | 0x20;
    int first, point, end, index, exponent;

    /* The limit leaves four places for the zeros that %g may put after the point. */
    precision = precision < 0 ? 6 : precision > MAX_PLACES - 4 ? MAX_PLACES - 4 : precision;
    /* The precision of %g counts the first digit too, and that of %e does not. */
    if (style == 'g' && precision)
        precision--;
    expand(value, digits);
    /* The digits are rounded at `end`. A carry may move the first digit, so that is found afterwards. */
    end = (style == 'f' ? WHOLE_DIGITS : firstdigit(digits) + 1) + precision;
    if (digits[index = end] >= 5)
        while (++digits[--index] == 10)
            digits[index] = 0;
    _memset(digits + end, 0, ALL_DIGITS - end);
    first = firstdigit(digits);
    exponent = WHOLE_DIGITS - 1 - first;

    point = WHOLE_DIGITS;
    if (style != 'f')
        end = first + 1 + precision;
    /* The text is written backwards, so the exponent comes first. Its E has the case of the conversion's letter. */
    if (style == 'e' || (style == 'g' && (exponent < -4 || exponent > precision))) {
        point = first + 1;
        index = exponent < 0 ? -exponent : exponent;
        *--text = '0' + index % 10;
        *--text = '0' + index / 10;
        *--text = exponent < 0 ? '-' : '+';
        *--text = letter & 0x20 | 'E';
    }
    /* %g drops the zeros at the end of a fraction. */
    while (style == 'g' && end > point && !digits[end - 1])
        end--;
    if (first >= point)
        first = point - 1;
    for (index = end; index > first;) {
        *--text = '0' + digits[--index];
        if (index == point)
            *--text = '.';
    }
    /* The sign is the top bit of the first byte, but zero is printed without one. */
    if (*(char *)value < 0 && ((char *)value)[7])
        *--text = '-';
    return text;
}
