#include "common/platform.h"

#ifdef _WIN32

#include <process.h>
#include <windows.h>

enum { FEATURE_AVX2 = 40, FEATURE_AVX512 = 41 }; /* older headers have no names for them */

bool has_avx2(void) { return IsProcessorFeaturePresent(FEATURE_AVX2); }
bool has_avx512(void) { return IsProcessorFeaturePresent(FEATURE_AVX512); }

static unsigned __stdcall run(void *argument) {
    const Thread *thread = argument;
    thread->task(thread->argument);
    return 0;
}

bool thread_launch(Thread *thread, Task *task, void *argument) {
    *thread = (Thread){.task = task, .argument = argument};
    thread->handle = (HANDLE)_beginthreadex(NULL, 0, run, thread, 0, NULL);
    return thread->handle != NULL;
}

void thread_join(Thread *thread) {
    WaitForSingleObject(thread->handle, INFINITE);
    CloseHandle(thread->handle);
}

void thread_yield(void) { SwitchToThread(); }
void thread_pause(void) { YieldProcessor(); }

void mutex_init(Mutex *mutex) { InitializeSRWLock((SRWLOCK *)mutex); }
void mutex_lock(Mutex *mutex) { AcquireSRWLockExclusive((SRWLOCK *)mutex); }
void mutex_unlock(Mutex *mutex) { ReleaseSRWLockExclusive((SRWLOCK *)mutex); }
void mutex_destroy(Mutex *mutex) { (void)mutex; }

void condition_init(Condition *condition) {
    InitializeConditionVariable((CONDITION_VARIABLE *)condition);
}
void condition_wait(Condition *condition, Mutex *held) {
    SleepConditionVariableSRW((CONDITION_VARIABLE *)condition, (SRWLOCK *)held, INFINITE, 0);
}
void condition_broadcast(Condition *condition) {
    WakeAllConditionVariable((CONDITION_VARIABLE *)condition);
}
void condition_destroy(Condition *condition) { (void)condition; }

#else

#include <sched.h>

#ifdef X86_64
bool has_avx2(void) { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"); }
bool has_avx512(void) { return __builtin_cpu_supports("avx512bw"); }
#endif

static void *run(void *argument) {
    const Thread *thread = argument;
    thread->task(thread->argument);
    return NULL;
}

bool thread_launch(Thread *thread, Task *task, void *argument) {
    *thread = (Thread){.task = task, .argument = argument};
    return pthread_create(&thread->handle, NULL, run, thread) == 0;
}

void thread_join(Thread *thread) { pthread_join(thread->handle, NULL); }
void thread_yield(void) { sched_yield(); }

void thread_pause(void) {
#ifdef X86_64
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
}

void mutex_init(Mutex *mutex) { pthread_mutex_init(mutex, NULL); }
void mutex_lock(Mutex *mutex) { pthread_mutex_lock(mutex); }
void mutex_unlock(Mutex *mutex) { pthread_mutex_unlock(mutex); }
void mutex_destroy(Mutex *mutex) { pthread_mutex_destroy(mutex); }

void condition_init(Condition *condition) { pthread_cond_init(condition, NULL); }
void condition_wait(Condition *condition, Mutex *held) { pthread_cond_wait(condition, held); }
void condition_broadcast(Condition *condition) { pthread_cond_broadcast(condition); }
void condition_destroy(Condition *condition) { pthread_cond_destroy(condition); }

#endif
