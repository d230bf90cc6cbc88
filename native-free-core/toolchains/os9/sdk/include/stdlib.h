/* The general functions. Brackets keep a name from a program's own macro. Those without a result are int, as in 1983. */
#ifndef _STDLIB_H
#define _STDLIB_H

#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 32767

char *(malloc)(), *(calloc)(), *(realloc)(), *(sbrk)(), *(ibrk)(), *(mktemp)(), *(getenv)();
int (abs)(), (atoi)(), (rand)(), (srand)(unsigned), (system)();
int (free)(), (qsort)(), (exit)(), (abort)();
long (atol)(), (strtol)(), (labs)(long);
double (atof)();

#endif
