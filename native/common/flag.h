/* A flag that another thread may set at any time. NULL is one that never is. */
#ifndef FLAG_H
#define FLAG_H

#include "common/arena.h"

INLINE bool is_raised(const int32_t *flag) { return flag && atomic_peek(flag); }

#endif
