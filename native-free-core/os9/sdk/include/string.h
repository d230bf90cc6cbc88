/* The results of the string functions. */
#ifndef _STRING_H
#define _STRING_H

#include <stddef.h>

char *strcpy(), *strncpy(), *strhcpy(), *strcat(), *strncat(), *strdup();
char *index(), *rindex(), *strchr(), *strrchr(), *strstr(), *strpbrk(), *strtok();
char *memcpy(), *memmove(), *memset(), *memchr();

#endif
