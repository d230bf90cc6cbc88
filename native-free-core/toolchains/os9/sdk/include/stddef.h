/* Common names of later C. */
#ifndef _STDDEF_H
#define _STDDEF_H

#define NULL 0
#define offsetof(_type, _member) ((int)&((_type *)0)->_member)

typedef unsigned size_t;
typedef int ptrdiff_t;

#endif
