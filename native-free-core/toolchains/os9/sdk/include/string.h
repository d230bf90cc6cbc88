/* The string functions. Brackets keep a name from a program's own macro. */
#ifndef _STRING_H
#define _STRING_H

#include <stddef.h>

char *(strcpy)(), *(strncpy)(), *(strhcpy)(), *(strcat)(), *(strncat)(), *(strdup)();
char *(index)(), *(rindex)(), *(strchr)(), *(strrchr)(), *(strstr)(), *(strpbrk)(), *(strtok)();
char *(memcpy)(), *(memmove)(), *(memset)(), *(memchr)();
int (strlen)(), (strcmp)(), (strncmp)(), (strspn)(), (strcspn)(), (memcmp)(), (findstr)(), (findnstr)();

#endif
