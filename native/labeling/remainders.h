/* A label's remainders in the rank-1 cuts, taken over an arc from one vertex's layout to the next.
 *
 * An arc remembers few of the cuts, so each step costs only as much as the remainders that last.
 */
#ifndef REMAINDERS_H
#define REMAINDERS_H

#include "layout.h"

/* What one arc does to the remainders of any label. */
typedef struct {
    const Layout *from, *to;
    const uint64_t *remembered;
    int32_t words; /* of a label */
} Crossing;

/* `heads` are this direction's own layouts for a visit, and the other's for a join. */
INLINE Crossing crossing_of(const Layouts *layouts, int32_t vertex, const Arc *arc,
                            const Layouts *heads) {
    return (Crossing){&layouts->at[vertex], &heads->at[arc->to],
                      layouts->remembered + (size_t)arc->number * layouts->label_words,
                      layouts->label_words};
}

/* A bit for each remainder in that word which the arc remembers. */
INLINE uint64_t lasting(const Crossing *crossing, const uint64_t *state, int32_t word) {
    return highest_in_fields(crossing->from, word, state[word] & crossing->remembered[word]);
}

INLINE bool forgets_all(const Crossing *crossing, const uint64_t *state) {
    uint64_t bits = 0;
    for (int32_t w = 0; w < crossing->words; w++)
        bits |= state[w] & crossing->remembered[w];
    return !bits;
}

/* Takes the arc and visits its head. Returns the penalties that fall due there. */
INLINE int64_t cross_and_visit(const Crossing *crossing, const uint64_t *before, uint64_t *after) {
    const Layout *from = crossing->from, *to = crossing->to;
    int64_t due = 0;
    for (int32_t w = 0; w < crossing->words; w++)
        after[w] = to->visited[w];
    for (int32_t w = 0; w < from->label_words; w++)
        for (uint64_t bits = lasting(crossing, before, w); bits; bits &= bits - 1) {
            int32_t bit = 64 * w + lowest_bit(bits);
            Remainder remainder = from->remainders[bit];
            Field field = to->fields[remainder.cut];
            uint32_t sum = remainder.value + field.weight, counted = sum >= remainder.denominator;
            sum -= remainder.denominator & -counted;
            due += from->penalties[bit] & -(int64_t)counted;
            uint64_t change = (lowest_bits(sum) ^ lowest_bits(field.weight)) & -field.present;
            after[field.place / 64] ^= change << field.place % 64;
        }
    return due;
}

/* Takes the arc, and marks in a query's mask the other side's remainders that would overflow. */
INLINE void cross_and_mark(const Crossing *crossing, const uint64_t *state, uint32_t *mask) {
    const Layout *from = crossing->from, *to = crossing->to;
    mask += to->ng_words;
    for (int32_t w = 0; w < to->words - to->ng_words; w++)
        mask[w] = 0;
    for (int32_t w = 0; w < from->label_words; w++)
        for (uint64_t bits = lasting(crossing, state, w); bits; bits &= bits - 1) {
            Remainder remainder = from->remainders[64 * w + lowest_bit(bits)];
            uint32_t place =
                to->fields[remainder.cut].place + remainder.denominator - 1 - remainder.value;
            mask[place / 32] |= lowest_bits(remainder.value) << place % 32;
        }
}

#endif
