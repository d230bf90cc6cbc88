/* Formatted output. Longs and doubles are converted by members that a program links only if it needs them. */
#include <stdarg.h>
#include <stdio.h>

/* The most places that a double is printed to. The digits of 1.7e38 come before them. */
#define MOST_PLACES 40
#define ROOM (MOST_PLACES + 44)

/* Both write text that ends before `end`, and return its start. */
char *pflong(void *value, char *end, int letter);
char *pffloat(void *value, char *end, int letter, int precision);

#define radixof(letter) ((letter) == 'o' ? 8 : ((letter) | 0x20) == 'x' || (letter) == 'p' ? 16 : 10)
#define digitof(value, letter) ((value) + ((value) < 10 ? '0' : (letter) == 'X' ? 'A' - 10 : 'a' - 10))

/* member doprnt */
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

int _doprnt(int (*output)(), void *context, char *format, va_list args)
{
    char buffer[ROOM], letter, filler, sign, isleft, islong, *text;
    int width, precision, *number, length, zeros;
    unsigned value, radix;

    emit = output;
    target = context;
    for (emitted = 0; (letter = *format++) != 0;) {
        if (letter != '%') {
            put(letter);
            continue;
        }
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
        *(text = buffer + ROOM - 1) = 0;
        switch (letter) {
        case 0:
            return emitted;
        case 's':
            text = va_arg(args, char *);
            /* A precision written as 0 counts nothing. */
            if (format[-2] == '0' && !precision)
                precision--;
            for (length = 0; length != precision && text[length];)
                length++;
            sign = 0;
            goto field;
        case 'c':
            letter = va_arg(args, int);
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
        if (*text == '-')
            sign = *text++;
        length = buffer + ROOM - 1 - text;
        if (precision > length)
            zeros = precision - length;
    field:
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
static void append(int c, char **next)
{
    *(*next)++ = c;
}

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
void pffinit(void) {}

/* The digits are exact: the double is laid out in fixed point, which is wide enough for any. */
#define WHOLE_BYTES 16
#define ALL_BYTES (WHOLE_BYTES + 24)
#define WHOLE_DIGITS 40
#define ALL_DIGITS (2 * WHOLE_DIGITS + MOST_PLACES + 2)

/* Fills `digits`, of which the first WHOLE_DIGITS come before the point. */
static void expand(unsigned char *real, char *digits)
{
    unsigned char fixed[ALL_BYTES], *byte;
    unsigned carry, start = 256 - real[7];
    int index, top;

    _memset(fixed, 0, ALL_BYTES);
    _memset(digits, 0, ALL_DIGITS);
    if (!real[7])
        return;
    for (index = 0, byte = fixed + start / 8; index < 7; index++) {
        carry = (index ? real[index] : *real | 0x80) << 8 - start % 8;
        *byte++ |= carry >> 8;
        *byte = carry;
    }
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

static int firstdigit(char *digits)
{
    int index;

    for (index = 0; index < ALL_DIGITS; index++)
        if (digits[index])
            return index;
    return WHOLE_DIGITS - 1;
}

char *pffloat(void *value, char *text, int letter, int precision)
{
    char digits[ALL_DIGITS], style = letter | 0x20;
    int first, point, end, index, exponent;

    precision = precision < 0 ? 6 : precision > MOST_PLACES - 4 ? MOST_PLACES - 4 : precision;
    if (style == 'g' && precision)
        precision--;
    expand(value, digits);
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
    if (style == 'e' || (style == 'g' && (exponent < -4 || exponent > precision))) {
        point = first + 1;
        index = exponent < 0 ? -exponent : exponent;
        *--text = '0' + index % 10;
        *--text = '0' + index / 10;
        *--text = exponent < 0 ? '-' : '+';
        *--text = letter & 0x20 | 'E';
    }
    while (style == 'g' && end > point && !digits[end - 1])
        end--;
    if (first >= point)
        first = point - 1;
    for (index = end; index > first;) {
        *--text = '0' + digits[--index];
        if (index == point)
            *--text = '.';
    }
    if (*(char *)value < 0 && ((char *)value)[7])
        *--text = '-';
    return text;
}
