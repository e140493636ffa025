#include "partner.h"

enum { IDLE = 1, OFFERED = 2, TAKEN = 4, DISMISSED = 8 };
enum { SPINS = 2000 }; /* about a millisecond */

static void announce(Partner *partner, int state) {
    mutex_lock(&partner->lock);
    atomic_set(&partner->state, state);
    condition_broadcast(&partner->changed);
    mutex_unlock(&partner->lock);
}

static void await(Partner *partner, int states) {
    for (int spin = 0; spin < SPINS; spin++) {
        if (atomic_get(&partner->state) & states)
            return;
        thread_yield();
    }
    mutex_lock(&partner->lock);
    while (!(atomic_get(&partner->state) & states))
        condition_wait(&partner->changed, &partner->lock);
    mutex_unlock(&partner->lock);
}

/* Either thread may take the offer, so on a busy machine none waits for the other to be woken. */
static void take_offer(Partner *partner) {
    if (atomic_replace(&partner->state, OFFERED, TAKEN)) {
        partner->task(partner->argument);
        announce(partner, IDLE);
    }
}

static void serve(void *argument) {
    Partner *partner = argument;
    while (atomic_get(&partner->state) != DISMISSED) {
        take_offer(partner);
        await(partner, OFFERED | DISMISSED);
    }
}

void partner_start(Partner *partner) {
    *partner = (Partner){.state = IDLE};
    mutex_init(&partner->lock);
    condition_init(&partner->changed);
    partner->present = thread_launch(&partner->thread, serve, partner);
}

void partner_share(Partner *partner, Task *task, void *first, void *second) {
    if (!partner->present) {
        task(first);
        task(second);
        return;
    }
    partner->task = task;
    partner->argument = second;
    announce(partner, OFFERED);
    task(first);
    take_offer(partner);
    await(partner, IDLE);
}

void partner_dismiss(Partner *partner) {
    if (!partner->present)
        return;
    announce(partner, DISMISSED);
    thread_join(&partner->thread);
    condition_destroy(&partner->changed);
    mutex_destroy(&partner->lock);
}
