#pragma once

#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Gives the system what the allocator has kept of large arrays. */
static inline void RdReturnFreedMemory(void) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}
