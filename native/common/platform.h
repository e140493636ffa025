/* All that differs between compilers and systems: hints, bit operations, atomics and threads.
 *
 * The rest of the C is plain C11 without its optional parts, so it builds with GCC, Clang and MSVC.
 * It has no arrays of variable length, and no `long`, which has 32 bits on Windows.
 */
#ifndef PLATFORM_H
#define PLATFORM_H

#include <stdbool.h>
#include <stdint.h>

/* A bit's place counts from 0, and a word whose lowest or highest bit is asked for is not zero.
 *
 * The atomics are sequentially consistent, but for `atomic_peek`, which orders nothing.
 * `atomic_add` returns the value before, and `atomic_replace` whether it found `old`. */
#ifdef _MSC_VER

#include <intrin.h>

#define INLINE static __forceinline
#define NOINLINE static __declspec(noinline)

INLINE void prefetch(const void *address) { _mm_prefetch((const char *)address, _MM_HINT_T0); }

INLINE int count_bits(uint64_t word) { return (int)__popcnt64(word); }
INLINE int lowest_bit(uint64_t word) {
    unsigned long place;
    _BitScanForward64(&place, word);
    return (int)place;
}
INLINE int highest_bit(uint64_t word) {
    unsigned long place;
    _BitScanReverse64(&place, word);
    return (int)place;
}

INLINE int32_t atomic_peek(const int32_t *cell) { return __iso_volatile_load32(cell); }
INLINE int32_t atomic_get(int32_t *cell) { return _InterlockedOr((long *)cell, 0); }
INLINE void atomic_set(int32_t *cell, int32_t value) { _InterlockedExchange((long *)cell, value); }
INLINE int32_t atomic_add(int32_t *cell, int32_t amount) {
    return _InterlockedExchangeAdd((long *)cell, amount);
}
INLINE int64_t atomic_add64(int64_t *cell, int64_t amount) {
    return _InterlockedExchangeAdd64(cell, amount);
}
INLINE bool atomic_replace(int32_t *cell, int32_t old, int32_t value) {
    return _InterlockedCompareExchange((long *)cell, value, old) == old;
}

#else

#define INLINE static inline __attribute__((always_inline))
#define NOINLINE static __attribute__((noinline))

INLINE void prefetch(const void *address) { __builtin_prefetch(address); }

INLINE int count_bits(uint64_t word) { return __builtin_popcountll(word); }
INLINE int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
INLINE int highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }

INLINE int32_t atomic_peek(const int32_t *cell) { return __atomic_load_n(cell, __ATOMIC_RELAXED); }
INLINE int32_t atomic_get(int32_t *cell) { return __atomic_load_n(cell, __ATOMIC_SEQ_CST); }
INLINE void atomic_set(int32_t *cell, int32_t value) {
    __atomic_store_n(cell, value, __ATOMIC_SEQ_CST);
}
INLINE int32_t atomic_add(int32_t *cell, int32_t amount) {
    return __atomic_fetch_add(cell, amount, __ATOMIC_SEQ_CST);
}
INLINE int64_t atomic_add64(int64_t *cell, int64_t amount) {
    return __atomic_fetch_add(cell, amount, __ATOMIC_SEQ_CST);
}
INLINE bool atomic_replace(int32_t *cell, int32_t old, int32_t value) {
    return __atomic_compare_exchange_n(cell, &old, value, false, __ATOMIC_SEQ_CST,
                                       __ATOMIC_SEQ_CST);
}

#endif

#if defined(__x86_64__) || defined(_M_X64)
#define X86_64
bool has_avx2(void);   /* with BMI and BMI2 */
bool has_avx512(void); /* with the instructions for bytes */
#endif

/* Adds a multiple of four floats to four others. Compilers seldom make vector code of the loop. */
INLINE void add_four(float *to, const float *from, float times) {
#if defined(__GNUC__) || defined(__clang__)
    typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
    *(Four *)to += times * *(const Four *)from;
#else
    for (int i = 0; i < 4; i++)
        to[i] += times * from[i];
#endif
}

/* Lets one function use further instructions. MSVC lets any. */
#if defined(__GNUC__) || defined(__clang__)
#define TARGET(features) __attribute__((target(features)))
#else
#define TARGET(features)
#endif

#ifdef _WIN32
/* Each is one pointer. They are not named here, to keep the macros of windows.h out. */
typedef void *ThreadHandle, *Mutex, *Condition;
#else
#include <pthread.h>
typedef pthread_t ThreadHandle;
typedef pthread_mutex_t Mutex;
typedef pthread_cond_t Condition;
#endif

typedef void Task(void *argument);

/* A thread, a mutex and a condition must stay at one address while they are in use. */
typedef struct {
    ThreadHandle handle;
    Task *task;
    void *argument;
} Thread;

bool thread_launch(Thread *thread, Task *task, void *argument); /* false if the system refuses */
void thread_join(Thread *thread);
void thread_yield(void);
void thread_pause(void); /* one turn of a loop that waits, without leaving the core */

void mutex_init(Mutex *mutex);
void mutex_lock(Mutex *mutex);
void mutex_unlock(Mutex *mutex);
void mutex_destroy(Mutex *mutex);

void condition_init(Condition *condition);
void condition_wait(Condition *condition, Mutex *held); /* may also wake for no reason */
void condition_broadcast(Condition *condition);
void condition_destroy(Condition *condition);

#endif
