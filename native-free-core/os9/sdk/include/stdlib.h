/* The results of the general functions. */
#ifndef _STDLIB_H
#define _STDLIB_H

#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 32767

char *malloc(), *calloc(), *realloc(), *sbrk(), *ibrk(), *mktemp();
long atol(), strtol(), labs();
double atof();

#endif
