/* From words to draws. A candidate's first word picks the tile and v, and its second the height. */
#include "kernels/gather.h"
#include "kernels/lanes.h"

/* Gather the lanes of one group, and put their draws in place. */
static void run_apart(const tt_tiling *t, int group, size_t n, const lanes *restrict all,
                      output x) {
    uint8_t member[TT_BLOCK];
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        member[count] = (uint8_t)i;
        count += tt_tag_group(all->tag[i]) == group;
    }
    if (!count) return;
    lanes c;
    block y;
    for (size_t k = 0; k < tt_whole_lanes(count); k++) {
        size_t i = member[k < count ? k : 0];
        c.v[k] = all->v[i], c.w[k] = all->w[i], c.uq[k] = all->uq[i];
        c.branch[k] = all->branch[i], c.tag[k] = all->tag[i];
    }
    run(t, &t->groups[group], tt_whole_lanes(count), &c, y);
    for (size_t k = 0; k < count; k++) x[member[k]] = y[k];
}

static void place_in_tiles(const tt_tiling *t, size_t n, const uint64_t *restrict words,
                           lanes *restrict c) {
    uint64_t offset[TT_BLOCK];
    block among;
    pick_rows(t->alias, t->tiles, sizeof(tt_tile), n, words, offset, c->v, among);
    LANES(i, n) c->uq[i] = tt_uniform(words[2 * i + 1]);
    scale_to_tiles(t->tiles, n, offset, among, c->v, c->w, c->uq);
    if (t->piece_count == 1) return;
    for (size_t i = 0; i < n; i++) c->tag[i] = tile_at(t->tiles, offset[i])->tag;
    LANES(i, n) c->branch[i] = tt_tag_branch(c->tag[i]);
}

void ON_PATH(candidates)(const tt_tiling *t, size_t count, const uint64_t *words, output x) {
    size_t n = tt_whole_lanes(count);
    uint64_t room[2 * TT_BLOCK];
    words = padded(count, words, room);
    lanes c;
    if (t->piece_count == 1)
        LANES(i, n) c.tag[i] = 0, c.branch[i] = 0; /* the one piece is both of its group's */
    (t->whole ? place_in_square : place_in_tiles)(t, n, words, &c);
    if (t->main_group >= 0) run(t, &t->groups[t->main_group], n, &c, x);
    for (int g = 0; g < t->group_count; g++)
        if (g != t->main_group) run_apart(t, g, count, &c, x);
}
