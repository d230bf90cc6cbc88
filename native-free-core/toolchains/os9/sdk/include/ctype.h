/* Classes of characters, from -1 to 127. */
#ifndef _CTYPE_H
#define _CTYPE_H

#define _CONTROL 0x01
#define _UPPER 0x02
#define _LOWER 0x04
#define _DIGIT 0x08
#define _WHITE 0x10
#define _PUNCT 0x20
#define _HEXDIG 0x40

extern char _chcodes[];

#define isalpha(_c) (_chcodes[_c] & (_UPPER | _LOWER))
#define isupper(_c) (_chcodes[_c] & _UPPER)
#define islower(_c) (_chcodes[_c] & _LOWER)
#define isdigit(_c) (_chcodes[_c] & _DIGIT)
#define isxdigit(_c) (_chcodes[_c] & _HEXDIG)
#define isalnum(_c) (_chcodes[_c] & (_UPPER | _LOWER | _DIGIT))
#define isspace(_c) (_chcodes[_c] & _WHITE)
#define ispunct(_c) (_chcodes[_c] & _PUNCT)
#define isprint(_c) (_chcodes[_c] & (_PUNCT | _UPPER | _LOWER | _DIGIT))
#define iscntrl(_c) (_chcodes[_c] & _CONTROL)
#define isascii(_c) ((unsigned)((_c) + 1) <= 128)
#define toascii(_c) ((_c) & 0x7f)
#define _toupper(_c) ((_c) & 0xdf)
#define _tolower(_c) ((_c) | 0x20)

#endif
