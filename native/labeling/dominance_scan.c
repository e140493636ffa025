/* The scan of a vertex's buckets, for each instruction set, plain and extended by further
 * resources. Only the filters of a block differ between instruction sets. */
#include "buckets.h"

#ifdef X86_64
#include <immintrin.h>
#if defined(_MSC_VER) && defined(__clang__) /* older clang-cl leaves these out of immintrin.h */
#include <smmintrin.h>

#include <avxintrin.h>

#include <avx2intrin.h>
#include <avx512fintrin.h>

#include <avx512bwintrin.h>
#endif
#define AVX2 TARGET("avx2,bmi,bmi2")
#define AVX512 TARGET("avx512f,avx512bw,bmi,bmi2")
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

/* The lanes of a block that may match, as bits. It heeds the cuts only in a layout's first `words`,
 * and the first `width` words of the state. */
typedef uint32_t Filter(const Block *block, const Query *query, int32_t limit, int32_t words,
                        int32_t width);

INLINE bool matches(const Block *block, int lane, const Layout *layout, Query *query) {
    int64_t total = block->cost[lane];
    const int64_t *penalties = layout->penalties;
    for (int32_t w = layout->ng_words; w < layout->words; w++, penalties += 32)
        for (uint32_t bits = block->words[w][lane] & query->mask[w]; bits; bits &= bits - 1)
            if ((total += penalties[lowest_bit(bits)]) > query->cost)
                return false;
    query->total = total;
    query->label = block->label[lane];
    return total <= query->cost;
}

/* Whether a match stays one once the further resources have had their say. */
INLINE bool state_matches(const Block *block, int lane, int32_t width, Query *query) {
    const StateQuery *states = &query->states;
    int32_t state[RESOURCE_MAX_WORDS + 1];
    for (int32_t w = 0; w < width; w++) {
        state[w] = (int32_t)block->words[query->layout->words + w][lane];
        query->total += query->tolls[w].rate * MAX(0, (int64_t)state[w] - states->most[w]);
    }
    return query->total <= query->cost &&
           (!states->joins || states->joins(states->resources, states->own, state));
}

/* Late blocks come first, as their labels have had the most time to become cheap. */
INLINE bool scan(const Buckets *buckets, Query *query, Filter *filter, bool extended) {
    const Layout *layout = query->layout;
    int32_t limit = coarse_limit(layout, query->cost), ideals = query->ideals, index = query->block;
    int32_t width = extended ? buckets->words - layout->words : 0;
    uint32_t blocks = query->blocks, lanes = query->lanes;
    for (int64_t work = 1;; work++) {
        for (; lanes; lanes &= lanes - 1) {
            const Block *block = block_in(buckets, &buckets->blocks, index);
            int lane = lowest_bit(lanes);
            if (matches(block, lane, layout, query) &&
                (!extended || state_matches(block, lane, width, query))) {
                query->ideals = ideals;
                query->blocks = blocks;
                query->block = index;
                query->lanes = lanes & (lanes - 1);
                query->work += work;
                return true;
            }
        }
        for (; !blocks; work++) {
            if (!ideals) {
                query->work += work;
                return false;
            }
            blocks = filter(block_in(buckets, &buckets->ideals, --ideals), query, limit,
                            layout->ng_words, width);
        }
        int last = highest_bit(blocks);
        blocks ^= 1u << last;
        index = ideals * LANES + last;
        lanes =
            filter(block_in(buckets, &buckets->blocks, index), query, limit, layout->words, width);
    }
}

/* It leaves the cuts and the tolls to the verdict. */
INLINE uint32_t filter_portable(const Block *block, const Query *query, int32_t limit,
                                int32_t words, int32_t width) {
    (void)words;
    const Layout *layout = query->layout;
    uint32_t failed[LANES], lanes = 0;
    for (int lane = 0; lane < LANES; lane++)
        failed[lane] = (block->coarse[lane] > limit) | (block->time[lane] > query->time) |
                       (block->load[lane] > query->load);
    for (int32_t w = 0; w < layout->ng_words; w++)
        for (int lane = 0; lane < LANES; lane++)
            failed[lane] |= block->words[w][lane] & query->mask[w];
    for (int32_t w = 0; w < width; w++)
        for (int lane = 0; !query->tolls[w].rate && lane < LANES; lane++)
            failed[lane] |= (int32_t)block->words[layout->words + w][lane] > query->states.most[w];
    for (int lane = 0; lane < LANES; lane++)
        lanes |= (uint32_t)!failed[lane] << lane;
    return lanes;
}

static bool scan_portable(const Buckets *buckets, Query *query) {
    return scan(buckets, query, filter_portable, false);
}

static bool extended_portable(const Buckets *buckets, Query *query) {
    return scan(buckets, query, filter_portable, true);
}

#ifdef X86_64

AVX2 INLINE __m256i load8(const void *values, int half) {
    return _mm256_load_si256((const __m256i *)values + half);
}

AVX2 INLINE __m256i masked8(const Block *block, const Query *query, int32_t word, int half) {
    return _mm256_and_si256(load8(block->words[word], half),
                            _mm256_set1_epi32((int)query->mask[word]));
}

/* By lane, at most the coarse penalties of its bits. */
AVX2 INLINE __m256i penalties8(const Sums *sums, __m256i bits) {
    __m256i bytes = _mm256_setzero_si256();
    for (int pair = 0; pair < PAIRS_IN_BYTE; pair++) {
        __m256i table =
            _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)sums->tables[pair]));
        __m256i values =
            _mm256_and_si256(_mm256_srli_epi32(bits, 2 * pair), _mm256_set1_epi32(PAIR_MASK));
        __m256i places = _mm256_or_si256(values, _mm256_set1_epi32(BYTE_NUMBERS));
        bytes = _mm256_adds_epu8(bytes, _mm256_shuffle_epi8(table, places));
    }
    __m256i halves = _mm256_maddubs_epi16(bytes, _mm256_set1_epi8(1));
    return _mm256_sllv_epi32(_mm256_madd_epi16(halves, _mm256_set1_epi16(1)),
                             _mm256_set1_epi32(sums->shift));
}

/* A block takes two registers, which go in step so that they share each branch and each table. */
AVX2 INLINE uint32_t filter_avx2(const Block *block, const Query *query, int32_t limit,
                                 int32_t words, int32_t width) {
    const Layout *layout = query->layout;
    const __m256i zero = _mm256_setzero_si256(), most = _mm256_set1_epi32(limit);
    __m256i total[2], failed[2];
    for (int h = 0; h < 2; h++) {
        total[h] = load8(block->coarse, h);
        __m256i late = _mm256_cmpgt_epi32(load8(block->time, h), _mm256_set1_epi32(query->time));
        __m256i heavy = _mm256_cmpgt_epi32(load8(block->load, h), _mm256_set1_epi32(query->load));
        failed[h] = _mm256_or_si256(_mm256_or_si256(late, heavy), masked8(block, query, 0, h));
    }
    for (int32_t w = 1; w < layout->ng_words; w++)
        for (int h = 0; h < 2; h++)
            failed[h] = _mm256_or_si256(failed[h], masked8(block, query, w, h));
    for (int32_t w = 0; w < width; w++) {
        __m256i room = _mm256_set1_epi32(query->states.most[w]);
        Toll toll = query->tolls[w];
        for (int h = 0; h < 2; h++) {
            __m256i word = load8(block->words[layout->words + w], h);
            __m256i excess = _mm256_sub_epi32(_mm256_max_epi32(word, room), room);
            if (toll.rate)
                total[h] = _mm256_add_epi32(
                    total[h],
                    _mm256_mullo_epi32(_mm256_min_epu32(excess, _mm256_set1_epi32(toll.units)),
                                       _mm256_set1_epi32(toll.coarse)));
            else
                failed[h] = _mm256_or_si256(failed[h], excess);
        }
    }
    for (int32_t w = layout->ng_words;; w++) {
        uint32_t lanes = 0;
        for (int h = 0; h < 2; h++) {
            __m256i dear = _mm256_cmpgt_epi32(total[h], most);
            __m256i passed = _mm256_cmpeq_epi32(_mm256_or_si256(failed[h], dear), zero);
            lanes |= (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(passed)) << 8 * h;
        }
        if (w == words || !lanes)
            return lanes;
        for (int h = 0; h < 2; h++)
            total[h] = _mm256_add_epi32(total[h], penalties8(&layout->sums[w - layout->ng_words],
                                                             masked8(block, query, w, h)));
    }
}

AVX2 static bool scan_avx2(const Buckets *buckets, Query *query) {
    return scan(buckets, query, filter_avx2, false);
}

AVX2 static bool extended_avx2(const Buckets *buckets, Query *query) {
    return scan(buckets, query, filter_avx2, true);
}

AVX512 INLINE __m512i penalties16(const Sums *sums, __m512i bits) {
    __m512i bytes = _mm512_setzero_si512();
    for (int pair = 0; pair < PAIRS_IN_BYTE; pair++) {
        __m512i table = _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)sums->tables[pair]));
        __m512i values =
            _mm512_and_si512(_mm512_srli_epi32(bits, 2 * pair), _mm512_set1_epi32(PAIR_MASK));
        __m512i places = _mm512_or_si512(values, _mm512_set1_epi32(BYTE_NUMBERS));
        bytes = _mm512_adds_epu8(bytes, _mm512_shuffle_epi8(table, places));
    }
    __m512i halves = _mm512_maddubs_epi16(bytes, _mm512_set1_epi8(1));
    return _mm512_sllv_epi32(_mm512_madd_epi16(halves, _mm512_set1_epi16(1)),
                             _mm512_set1_epi32(sums->shift));
}

AVX512 INLINE uint32_t filter_avx512(const Block *block, const Query *query, int32_t limit,
                                     int32_t words, int32_t width) {
    const Layout *layout = query->layout;
    __m512i total = _mm512_load_si512(block->coarse), most = _mm512_set1_epi32(limit);
    __mmask16 lanes =
        _mm512_cmple_epi32_mask(_mm512_load_si512(block->time), _mm512_set1_epi32(query->time));
    lanes = _mm512_mask_cmple_epi32_mask(lanes, _mm512_load_si512(block->load),
                                         _mm512_set1_epi32(query->load));
    for (int32_t w = 0; w < layout->ng_words; w++)
        lanes = _mm512_mask_testn_epi32_mask(lanes, _mm512_load_si512(block->words[w]),
                                             _mm512_set1_epi32((int)query->mask[w]));
    for (int32_t w = 0; w < width; w++) {
        __m512i word = _mm512_load_si512(block->words[layout->words + w]);
        __m512i room = _mm512_set1_epi32(query->states.most[w]);
        __m512i excess = _mm512_sub_epi32(_mm512_max_epi32(word, room), room);
        Toll toll = query->tolls[w];
        if (toll.rate)
            total = _mm512_add_epi32(
                total, _mm512_mullo_epi32(_mm512_min_epu32(excess, _mm512_set1_epi32(toll.units)),
                                          _mm512_set1_epi32(toll.coarse)));
        else
            lanes = _mm512_mask_cmple_epi32_mask(lanes, word, room);
    }
    lanes = _mm512_mask_cmple_epi32_mask(lanes, total, most);
    for (int32_t w = layout->ng_words; w < words && lanes; w++) {
        __m512i bits = _mm512_and_si512(_mm512_load_si512(block->words[w]),
                                        _mm512_set1_epi32((int)query->mask[w]));
        total = _mm512_add_epi32(total, penalties16(&layout->sums[w - layout->ng_words], bits));
        lanes = _mm512_mask_cmple_epi32_mask(lanes, total, most);
    }
    return lanes;
}

AVX512 static bool scan_avx512(const Buckets *buckets, Query *query) {
    return scan(buckets, query, filter_avx512, false);
}

AVX512 static bool extended_avx512(const Buckets *buckets, Query *query) {
    return scan(buckets, query, filter_avx512, true);
}

#elif defined(__aarch64__)

enum { QUARTERS = LANES / 4 };

INLINE int32x4_t load4(const void *values, int quarter) {
    return vld1q_s32((const int32_t *)values + 4 * quarter);
}

INLINE uint32x4_t masked4(const Block *block, const Query *query, int32_t word, int quarter) {
    return vandq_u32(vld1q_u32(block->words[word] + 4 * quarter), vdupq_n_u32(query->mask[word]));
}

INLINE int32x4_t penalties4(const Sums *sums, uint32x4_t bits) {
    uint8x16_t bytes = vdupq_n_u8(0);
    for (int pair = 0; pair < PAIRS_IN_BYTE; pair++, bits = vshrq_n_u32(bits, 2)) {
        uint32x4_t places = vbslq_u32(vdupq_n_u32(PAIR_MASK), bits, vdupq_n_u32(BYTE_NUMBERS));
        bytes = vqaddq_u8(bytes,
                          vqtbl1q_u8(vld1q_u8(sums->tables[pair]), vreinterpretq_u8_u32(places)));
    }
    return vshlq_s32(vreinterpretq_s32_u32(vpaddlq_u16(vpaddlq_u8(bytes))),
                     vdupq_n_s32(sums->shift));
}

/* A block takes four registers, which go in step as those of AVX2 do. */
INLINE uint32_t filter_neon(const Block *block, const Query *query, int32_t limit, int32_t words,
                            int32_t width) {
    static const uint32_t lane_bits[LANES] = {1,   2,   4,    8,    16,   32,   64,    128,
                                              256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    const Layout *layout = query->layout;
    int32x4_t total[QUARTERS];
    uint32x4_t failed[QUARTERS];
    for (int q = 0; q < QUARTERS; q++) {
        total[q] = load4(block->coarse, q);
        failed[q] = vorrq_u32(vcgtq_s32(load4(block->time, q), vdupq_n_s32(query->time)),
                              vcgtq_s32(load4(block->load, q), vdupq_n_s32(query->load)));
    }
    for (int32_t w = 0; w < layout->ng_words; w++)
        for (int q = 0; q < QUARTERS; q++)
            failed[q] = vorrq_u32(failed[q], masked4(block, query, w, q));
    for (int32_t w = 0; w < width; w++) {
        int32x4_t room = vdupq_n_s32(query->states.most[w]);
        Toll toll = query->tolls[w];
        for (int q = 0; q < QUARTERS; q++) {
            int32x4_t word = load4(block->words[layout->words + w], q);
            int32x4_t excess = vqsubq_s32(vmaxq_s32(word, room), room);
            if (toll.rate)
                total[q] =
                    vmlaq_n_s32(total[q], vminq_s32(excess, vdupq_n_s32(toll.units)), toll.coarse);
            else
                failed[q] = vorrq_u32(failed[q], vreinterpretq_u32_s32(excess));
        }
    }
    for (int32_t w = layout->ng_words;; w++) {
        uint32x4_t passed = vdupq_n_u32(0);
        for (int q = 0; q < QUARTERS; q++) {
            uint32x4_t out = vorrq_u32(failed[q], vcgtq_s32(total[q], vdupq_n_s32(limit)));
            passed = vorrq_u32(passed, vandq_u32(vceqzq_u32(out), vld1q_u32(lane_bits + 4 * q)));
        }
        uint32_t lanes = vaddvq_u32(passed);
        if (w == words || !lanes)
            return lanes;
        for (int q = 0; q < QUARTERS; q++)
            total[q] = vaddq_s32(total[q], penalties4(&layout->sums[w - layout->ng_words],
                                                      masked4(block, query, w, q)));
    }
}

static bool scan_neon(const Buckets *buckets, Query *query) {
    return scan(buckets, query, filter_neon, false);
}

static bool extended_neon(const Buckets *buckets, Query *query) {
    return scan(buckets, query, filter_neon, true);
}

#endif

Scan *scan_with(rcsp_kernel kernel, bool extended) {
#ifdef X86_64
    if (kernel == RCSP_AVX2 && has_avx2())
        return extended ? extended_avx2 : scan_avx2;
    if (kernel == RCSP_AVX512 && has_avx2() && has_avx512())
        return extended ? extended_avx512 : scan_avx512;
#elif defined(__aarch64__)
    if (kernel == RCSP_NEON)
        return extended ? extended_neon : scan_neon;
#endif
    if (kernel == RCSP_PORTABLE)
        return extended ? extended_portable : scan_portable;
    return NULL;
}

int32_t rcsp_can_run(rcsp_kernel kernel) { return scan_with(kernel, false) != NULL; }
