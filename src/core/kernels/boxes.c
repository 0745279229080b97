/* The Ziggurat's common case: from a word to a point in a box. */
#include "kernels/gather.h"

size_t ON_PATH(boxes)(const tt_boxes *table, size_t n, const uint64_t *restrict words, output x) {
    const tt_boxes boxes = *table;
    size_t i = 0;
#ifdef TT_BUILD_AVX2
    const __m256i mask = _mm256_set1_epi64x((long long)tt_box_slot(boxes, UINT64_MAX)),
                  last = _mm256_set1_epi64x((long long)boxes.count - 1),
                  bits = _mm256_set1_epi64x(boxes.bits);
    const __m256d unit = _mm256_set1_pd(0x1p52); /* an integer below it is its last bits */
    for (; i + TT_LANES <= n; i += TT_LANES) {
        uint64_t offset[TT_LANES];
        for (size_t k = 0; k < TT_LANES; k++)
            offset[k] = tt_box_slot(boxes, words[i + k]) * sizeof(tt_strip);
        __m256d start, step;
        gather(boxes.strips, offset, &start, &step);
        __m256i word = _mm256_loadu_si256((const __m256i *)(words + i));
        __m256d position = _mm256_or_pd(_mm256_castsi256_pd(_mm256_srlv_epi64(word, bits)), unit);
        _mm256_storeu_pd(x + i, start + step * (position - unit));
        int spare = _mm256_movemask_pd(_mm256_castsi256_pd(last - (word & mask)));
        if (spare) return i + (size_t)__builtin_ctz((unsigned)spare);
    }
#endif
    for (; i < n && tt_box_slot(boxes, words[i]) < boxes.count; i++)
        x[i] = tt_box_draw(boxes, words[i]);
    return i;
}
