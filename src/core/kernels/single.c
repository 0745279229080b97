/* One candidate, with the bits that it has in a block. */
#define ONE_LANE
#include "kernels/lanes.h"

double ON_PATH(candidate)(const tt_tiling *t, const uint64_t *words) {
    lanes c = {0};
    if (t->whole) {
        place_in_square(t, 1, words, &c);
    } else {
        const tt_tile *tile = &t->tiles[tt_alias_item(t->alias, words[0])];
        c.v[0] = tile->start + tt_alias_fraction(t->alias, words[0]) * tile->width;
        c.w[0] = tile->w, c.uq[0] = tt_uniform(words[1]) * tile->q;
        c.tag[0] = tile->tag;
    }
    /* A group of the candidate's piece alone has nothing to choose between. */
    const tt_piece *piece = &t->pieces[t->whole ? (int)c.branch[0] : tt_tag_piece(c.tag[0])];
    const tt_group alone = {{piece, piece}, false};
    double x;
    run(t, &alone, 1, &c, &x);
    return x;
}
