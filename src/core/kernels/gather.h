/* Rows of tables into lanes, which the compiler does not vectorise well. */
#pragma once

#include "kernels/loops.h"

TT_LANE const tt_tile *tile_at(const tt_tile *tiles, uint64_t offset) {
    return (const tt_tile *)((const char *)tiles + offset);
}

/* Three functions follow, first in AVX2 and then in plain C.
 *
 * - pick_items takes the first of each pair of words through the alias table. It gives the item's
 *   offset in bytes, where each item takes `row` bytes, and the two parts of its tt_alias_place.
 * - scale_to_tiles turns ranks into v and uniforms into u q, and finds w, in the tiles at the
 *   offsets.
 * - any_nan looks at 2 TT_LANES values. */
#ifdef TT_BUILD_AVX2
#include <immintrin.h>

typedef uint64_t integers __attribute__((vector_size(32)));

/* The two 8-byte values at each of four offsets. Loads and shuffles beat the gather instructions.
 */
TT_LANE void gather(const void *table, const uint64_t *offset, __m256d *first, __m256d *second) {
    const double *two[TT_LANES];
    for (size_t k = 0; k < TT_LANES; k++)
        two[k] = (const double *)((const char *)table + offset[k]);
    __m256d even = _mm256_loadu2_m128d(two[2], two[0]), odd = _mm256_loadu2_m128d(two[3], two[1]);
    *first = _mm256_unpacklo_pd(even, odd), *second = _mm256_unpackhi_pd(even, odd);
}

/* tt_to_double, in four lanes. */
TT_LANE __m256d to_doubles(integers n) {
    __m256d low = (__m256d)_mm256_blend_epi32((__m256i)n, (__m256i)_mm256_set1_pd(0x1p52), 0xaa);
    return ((__m256d)(n >> 32 | tt_bits(0x1p84)) - (0x1p84 + 0x1p52)) + low;
}

TT_LANE void pick_items(tt_alias alias, size_t row, size_t n, const uint64_t *restrict words,
                        uint64_t *restrict offset, output rank, output among) {
    const __m256i bits = _mm256_set1_epi64x(alias.bits);
    for (size_t i = 0; i < n; i += TT_LANES, words += 2 * TT_LANES) {
        const uint64_t first[TT_LANES] = {0, 16, 32, 48};
        uint64_t slot[TT_LANES];
        for (size_t k = 0; k < TT_LANES; k++)
            slot[k] = (words[2 * k] & alias.mask) * sizeof(tt_slot);
        __m256d word, other, threshold, items;
        gather(words, first, &word, &other);
        gather(alias.slots, slot, &threshold, &items);
        integers rest = (integers)_mm256_srlv_epi64((__m256i)word, bits);
        integers least = (integers)_mm256_srlv_epi64((__m256i)threshold, bits);
        integers below = (integers)((__m256i)rest < (__m256i)least); /* -1 or 0 */
        integers flip = ~below & (UINT64_MAX >> alias.bits);
        __m256i item = _mm256_srlv_epi64((__m256i)items, (__m256i)(~below & 32));
        _mm256_storeu_si256((__m256i *)(offset + i),
                            _mm256_mul_epu32(item, _mm256_set1_epi64x((long long)row)));
        _mm256_storeu_pd(rank + i, to_doubles(rest ^ flip) + 0.5);
        _mm256_storeu_pd(among + i, to_doubles((least ^ flip) + (below + 1)));
    }
}

TT_LANE void scale_to_tiles(const tt_tile *tiles, size_t n, const uint64_t *restrict offset,
                            input among, output v, output w, output uq) {
    for (size_t i = 0; i < n; i += TT_LANES) {
        __m256d fraction = _mm256_loadu_pd(v + i) / _mm256_loadu_pd(among + i), start, width, floor,
                q;
        gather(&tiles->start, offset + i, &start, &width);
        gather(&tiles->w, offset + i, &floor, &q);
        _mm256_storeu_pd(w + i, floor);
        _mm256_storeu_pd(uq + i, _mm256_loadu_pd(uq + i) * q);
        _mm256_storeu_pd(v + i, start + fraction * width);
    }
}

TT_LANE bool any_nan(input x) {
    __m256d nan = _mm256_cmp_pd(_mm256_loadu_pd(x), _mm256_loadu_pd(x + TT_LANES), _CMP_UNORD_Q);
    return _mm256_movemask_pd(nan);
}
#else
TT_LANE void pick_items(tt_alias alias, size_t row, size_t n, const uint64_t *restrict words,
                        uint64_t *restrict offset, output rank, output among) {
    for (size_t i = 0; i < n; i++) {
        uint64_t word = words[2 * i];
        tt_alias_place place = tt_alias_place_of(alias, word);
        offset[i] = tt_alias_item(alias, word) * row, rank[i] = place.rank, among[i] = place.among;
    }
}

TT_LANE void scale_to_tiles(const tt_tile *tiles, size_t n, const uint64_t *restrict offset,
                            input among, output v, output w, output uq) {
    for (size_t i = 0; i < n; i++) {
        const tt_tile *tile = tile_at(tiles, offset[i]);
        v[i] = tile->start + v[i] / among[i] * tile->width, w[i] = tile->w, uq[i] *= tile->q;
    }
}

TT_LANE bool any_nan(input x) {
    bool nan = false;
    for (size_t k = 0; k < TT_LANES; k++) nan |= isunordered(x[k], x[k + TT_LANES]);
    return nan;
}
#endif

/* Pairs of words, repeated if need be to fill whole lanes. */
TT_LANE const uint64_t *padded(size_t count, const uint64_t *words, uint64_t *room) {
    if (count % TT_LANES == 0) return words;
    for (size_t i = 0; i < 2 * tt_whole_lanes(count); i++)
        room[i] = words[i < 2 * count ? i : i % 2];
    return room;
}

/* pick_items, for rows that are about to be read. */
TT_LANE void pick_rows(tt_alias alias, const void *rows, size_t row, size_t n,
                       const uint64_t *restrict words, uint64_t *restrict offset, output rank,
                       output among) {
    enum { CACHED_BITS = 13 }; /* a larger table outgrows L2, and is fetched ahead */
    const bool large = alias.bits > CACHED_BITS;
    for (size_t i = 0; large && i < n; i++) __builtin_prefetch(tt_alias_slot(alias, words[2 * i]));
    pick_items(alias, row, n, words, offset, rank, among);
    for (size_t i = 0; large && i < n; i++) {
        __builtin_prefetch((const char *)rows + offset[i]);
        __builtin_prefetch((const char *)rows + offset[i] + row - 1);
    }
}
