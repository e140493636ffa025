#include "layout.h"

#include <string.h>

#include "common/sort.h"

enum { ENTRIES_PER_WORK = 3 }; /* of the memories and the tables */

int32_t coarse_shift_of(const Network *network, const rcsp_prices *prices) {
    const Direction *forward = &network->directions[FORWARD];
    double total = 0;
    for (int32_t v = 0; v < network->vertices; v++) {
        int64_t largest = 0;
        for (int32_t s = forward->first[v]; s < forward->first[v + 1]; s++) {
            int64_t cost = prices->arcs[forward->arcs[s].number];
            largest = MAX(largest, MAX(cost, -cost));
        }
        total += (double)largest;
    }
    for (int64_t c = 0; c < prices->cuts.members.count; c++)
        total += (double)prices->penalties[c];
    int32_t shift = 0;
    for (; total >= 1 << 28; total /= 2)
        shift++;
    return shift;
}

/* A cut's field at a vertex, or its memory of an arc out of there. */
typedef struct {
    int32_t cut, vertex, arc;
} Entry;

/* The layouts while their fields are placed. */
typedef struct {
    Layouts *layouts;
    Arena *arena;
    const Network *network;
    const rcsp_prices *prices;
    int side;
    int32_t *bits;  /* by vertex: those taken so far */
    int32_t common; /* the first so many belong to the cuts that forget nothing, at any vertex */
    Vector fields, memories;
} Draft;

static void note(Draft *draft, Vector *entries, Entry entry) {
    Entry *place = vector_push(draft->arena, entries, sizeof entry);
    if (place)
        *place = entry;
}

/* No field lies across two cut words. */
static void place_field(Draft *draft, int32_t cut, int32_t vertex) {
    Field *field = &draft->layouts->at[vertex].fields[cut];
    if (field->present)
        return;
    int32_t width = draft->prices->cuts.denominators[cut] - 1, *bit = &draft->bits[vertex];
    *bit += *bit % 32 + width > 32 ? 32 - *bit % 32 : 0;
    draft->arena->failed |= *bit >= 1 << 26;
    field->present = true;
    field->place = *bit;
    *bit += width;
    note(draft, &draft->fields, (Entry){cut, vertex, NONE});
}

static void place_cut(Draft *draft, int32_t cut) {
    const Network *network = draft->network;
    const rcsp_cuts *cuts = &draft->prices->cuts;
    const rcsp_lists *memory = &cuts->memory;
    int32_t n = network->vertices;
    for (int64_t m = cuts->members.starts[cut]; m < cuts->members.starts[cut + 1]; m++)
        draft->layouts->at[cuts->members.items[m]].fields[cut].weight = cuts->weights[m];
    for (int32_t v = 0; v < n && memory->starts[cut] == memory->starts[cut + 1]; v++) {
        place_field(draft, cut, v);
        draft->common = draft->bits[v];
    }
    for (int64_t m = memory->starts[cut]; m < memory->starts[cut + 1]; m++) {
        int32_t key = memory->items[m];
        for (int32_t arc = network->arc_at[key]; arc != NONE; arc = network->parallel[arc]) {
            int32_t vertex = draft->side == FORWARD ? key / n : key % n;
            place_field(draft, cut, vertex);
            note(draft, &draft->memories, (Entry){cut, vertex, arc});
        }
    }
}

/* The cuts that forget nothing come first. Then the dearest do, since a scan gives up on a block as
 * soon as its first words make all labels too costly. */
static void place_cuts(Draft *draft) {
    const rcsp_prices *prices = draft->prices;
    const int64_t *starts = prices->cuts.memory.starts;
    size_t count = prices->cuts.members.count;
    uint64_t *keys = arena_raw(draft->arena, 2 * count, sizeof *keys);
    if (!keys)
        return;
    for (size_t c = 0; c < count; c++) {
        uint64_t penalty = prices->penalties[c] >> draft->layouts->at->coarse_shift;
        keys[c] = (uint64_t)(starts[c] < starts[c + 1]) << 63 | ((1 << 28) - penalty) << 32 | c;
    }
    sort_keys(keys, keys + count, count);
    for (size_t k = 0; k < count && !draft->arena->failed; k++)
        place_cut(draft, (int32_t)(uint32_t)keys[k]);
}

/* Gives each layout its size, and its tables by bit. */
static void size_layouts(Draft *draft) {
    Layouts *layouts = draft->layouts;
    size_t n = draft->network->vertices, words = 0;
    for (size_t v = 0; v < n; v++) {
        Layout *layout = &layouts->at[v];
        layout->words = layout->ng_words + (draft->bits[v] + 31) / 32;
        layout->label_words = (draft->bits[v] + 63) / 64;
        layouts->most_words = MAX(layouts->most_words, layout->words);
        layouts->label_words = MAX(layouts->label_words, layout->label_words);
        words += layout->words - layout->ng_words;
    }
    size_t bytes = layouts->label_words * sizeof(uint64_t);
    layouts->remembered = arena_zeros(draft->arena, draft->network->arcs, bytes);
    uint64_t *masks = arena_zeros(draft->arena, 2 * n, bytes);
    Remainder *remainders = arena_zeros(draft->arena, 32 * words, sizeof *remainders);
    int64_t *penalties = arena_zeros(draft->arena, 32 * words, sizeof *penalties);
    words = 0;
    for (size_t v = 0; v < n && !draft->arena->failed; v++) {
        Layout *layout = &layouts->at[v];
        layout->inner = masks + 2 * v * layouts->label_words;
        layout->visited = layout->inner + layouts->label_words;
        layout->remainders = remainders + 32 * words;
        layout->penalties = penalties + 32 * words;
        words += layout->words - layout->ng_words;
    }
    layouts->work += 32 * words / ENTRIES_PER_WORK;
}

static void set_bits(uint64_t *words, int32_t place, int32_t count) {
    words[place / 64] |= (uint64_t)lowest_bits(count) << place % 64;
}

static void fill_layouts(Draft *draft) {
    Layouts *layouts = draft->layouts;
    const int32_t *denominators = draft->prices->cuts.denominators;
    const Entry *fields = (Entry *)draft->fields.data, *memories = (Entry *)draft->memories.data;
    for (size_t f = 0; f < draft->fields.count; f++) {
        Layout *layout = &layouts->at[fields[f].vertex];
        int32_t cut = fields[f].cut, place = layout->fields[cut].place;
        set_bits(layout->inner, place, denominators[cut] - 2);
        set_bits(layout->visited, place, layout->fields[cut].weight);
        for (int32_t r = 1; r < denominators[cut]; r++, place++) {
            layout->remainders[place] = (Remainder){cut, (uint8_t)r, (uint8_t)denominators[cut]};
            layout->penalties[place] = draft->prices->penalties[cut];
        }
    }
    size_t words = layouts->label_words;
    for (int32_t bit = 0; bit < draft->common; bit += 64)
        for (int32_t a = 0; a < draft->network->arcs; a++)
            layouts->remembered[a * words + bit / 64] =
                UINT64_MAX >> MAX(0, bit + 64 - draft->common);
    for (size_t m = 0; m < draft->memories.count; m++)
        set_bits(layouts->remembered + memories[m].arc * words,
                 layouts->at[memories[m].vertex].fields[memories[m].cut].place,
                 denominators[memories[m].cut] - 1);
    layouts->work += draft->fields.count + draft->memories.count;
}

static void tabulate_word(Sums *sums, const int64_t *penalties, int32_t coarse_shift) {
    int64_t all = 0;
    for (int32_t bit = 0; bit < 32; bit++)
        all |= penalties[bit] >> coarse_shift;
    sums->shift = MAX(0, highest_bit(all | 1) - 6); /* so that any two fit a byte */
    for (int32_t bit = 0; bit < 32; bit += 2) {
        uint8_t *entries = sums->tables[bit % 8 / 2] + bit / 8 * 4;
        entries[0] = 0;
        entries[1] = (uint8_t)(penalties[bit] >> (coarse_shift + sums->shift));
        entries[2] = (uint8_t)(penalties[bit + 1] >> (coarse_shift + sums->shift));
        entries[3] = entries[1] + entries[2];
    }
}

/* Gives each layout the sums for its penalties. */
static bool tabulate_sums(Layout *at, Arena *arena, int32_t vertices) {
    size_t words = 0;
    for (int32_t v = 0; v < vertices; v++)
        words += at[v].words - at[v].ng_words;
    Sums *sums = arena_raw(arena, words, sizeof *sums);
    for (Layout *layout = at; sums && layout < at + vertices; layout++) {
        layout->sums = sums;
        for (int32_t w = 0; w < layout->words - layout->ng_words; w++)
            tabulate_word(sums++, layout->penalties + 32 * w, layout->coarse_shift);
    }
    return sums;
}

bool layouts_init(Layouts *layouts, Arena *arena, const Network *network, int side,
                  const rcsp_prices *prices, int32_t coarse_shift) {
    size_t n = network->vertices, cuts = prices->cuts.members.count;
    *layouts = (Layouts){.at = arena_raw(arena, n, sizeof(Layout))};
    Field *fields = arena_zeros(arena, n, cuts * sizeof *fields);
    Draft draft = {layouts, arena, network,
                   prices,  side,  .bits = arena_zeros(arena, n, sizeof(int32_t))};
    if (arena->failed)
        return false;
    for (size_t v = 0; v < n; v++) {
        int32_t neighbour_words = MAX(1, (neighbour_count(network, (int32_t)v) + 31) / 32);
        layouts->at[v] = (Layout){.neighbour_words = neighbour_words,
                                  .ng_words = neighbour_words + 2 * network->pairs.words,
                                  .coarse_shift = coarse_shift,
                                  .fields = fields + v * cuts};
    }
    place_cuts(&draft);
    size_layouts(&draft);
    if (arena->failed)
        return false;
    fill_layouts(&draft);
    arena_release(arena, draft.fields.data);
    arena_release(arena, draft.memories.data);
    return tabulate_sums(layouts->at, arena, network->vertices);
}

bool layouts_discount(Layouts *layouts, Arena *arena, int32_t vertices, int32_t percent) {
    layouts->for_dominance =
        percent ? arena_copy(arena, layouts->at, vertices, sizeof(Layout)) : layouts->at;
    if (!percent || arena->failed)
        return !arena->failed;
    /* The vertices' penalties follow one another. */
    const Layout *last = &layouts->at[vertices - 1];
    size_t bits = last->penalties + 32 * (last->words - last->ng_words) - layouts->at->penalties;
    int64_t *penalties = arena_copy(arena, layouts->at->penalties, bits, sizeof *penalties);
    if (!penalties)
        return false;
    for (size_t bit = 0; bit < bits; bit++)
        penalties[bit] -= penalties[bit] * percent / 100;
    for (int32_t v = 0; v < vertices; v++)
        layouts->for_dominance[v].penalties =
            penalties + (layouts->at[v].penalties - layouts->at->penalties);
    return tabulate_sums(layouts->for_dominance, arena, vertices);
}
