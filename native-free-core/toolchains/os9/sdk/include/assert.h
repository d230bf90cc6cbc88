/* Stops the program if a condition is false. */
#ifndef _ASSERT_H
#define _ASSERT_H

#ifdef NDEBUG
#define assert(_condition)
#else
#define assert(_condition) ((_condition) ? 0 : _assert(#_condition, __FILE__, __LINE__))
#endif

#endif
