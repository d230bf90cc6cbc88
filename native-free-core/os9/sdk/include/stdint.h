/* Integers by their widths. */
#ifndef _STDINT_H
#define _STDINT_H

typedef char int8_t;
typedef unsigned char uint8_t;
typedef int int16_t;
typedef unsigned int uint16_t;
typedef long int32_t;
typedef unsigned long uint32_t;

#endif
