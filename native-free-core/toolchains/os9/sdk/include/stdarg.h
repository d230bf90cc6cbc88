/* Arguments beyond those that are named. */
#ifndef _STDARG_H
#define _STDARG_H

typedef char *va_list;

#define va_start(_list, _last) ((_list) = (char *)&(_last) + sizeof(_last))
#define va_arg(_list, _type) (*((_type *)(_list))++)
#define va_end(_list)

#endif
