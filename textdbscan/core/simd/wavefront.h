// The Levenshtein distance of one long pair. The table and the step are those of myers.h.
//
// Here the lanes are strips of one table, each LAG columns behind the one above it. The lowest is
// in lane 0. A cell is hopeless when its score plus a bound on what is ahead exceeds the budget.
// Both texts are taken to go on with the same padding, which changes no distance.

constexpr int LAG = 2;     // with one column, each step would wait for scores to change lanes
constexpr int WIDE = 128;  // spare edits for each lane, from which two vectors are worth it

// Moves the scores of the columns from `first` to `last` down by a strip for each lane.
template <int VECTORS>
INLINE void cross_strips(Query query, int first, int last) {
    constexpr int STRIPS = VECTORS * TEXTS, BEHIND = LAG * (STRIPS - 1);
    const uint64_t* masks = (const uint64_t*)query.masks;
    int64_t* scores = (int64_t*)query.scores + MARGIN;
    // Until a lane begins, it sees columns that match nothing, and that leave it as it is.
    uint32_t hidden[BEHIND];
    std::copy_n(query.codes + first - BEHIND, BEHIND, hidden);
    std::fill_n(query.codes + first - BEHIND, BEHIND, query.distinct + 2);
    Strip strips[VECTORS];
    Bits passed[VECTORS + 1];  // the scores below each strip, two steps ago
    for (int v = 0; v < VECTORS; v++) {
        Bits above;
        for (int lane = 0; lane < TEXTS; lane++)
            above[lane] = scores[first] + 64 * (STRIPS - 1 - v * TEXTS - lane);
        strips[v] = start_strip(above), passed[v] = strips[v].below;
    }
    for (ptrdiff_t j = first + 1 - BEHIND; j <= last; j++) {
        passed[VECTORS] = Bits{uint64_t(scores[j + BEHIND])};
#pragma GCC unroll 2
        for (int v = 0; v < VECTORS; v++) {
            Bits equal, above = next_lanes(passed[v], passed[v + 1]);
#pragma GCC unroll 8
            for (int lane = 0, s = v * TEXTS; lane < TEXTS; lane++, s++)
                equal[lane] = masks[size_t(query.codes[j - 1 + LAG * s]) * STRIPS + s];
            passed[v] = strips[v].below;
            step_right(strips[v], equal, above);
        }
        scores[j] = strips[0].below[0];
    }
    std::copy_n(hidden, BEHIND, query.codes + first - BEHIND);
}

// The columns of one row of the table through which the best alignment may run.
struct Front {
    int row, first, last;
};

// Moves the front down by a strip for each lane, and as far right as `further` takes it.
template <int VECTORS, class Unit>
INLINE void descend(Query query, const Unit* units, int length, Front& front, int further) {
    constexpr int STRIPS = VECTORS * TEXTS, HEIGHT = 64 * STRIPS;
    uint64_t* masks = (uint64_t*)query.masks;
    int64_t* scores = (int64_t*)query.scores + MARGIN;
    uint32_t codes[HEIGHT];
    int rows = std::min(HEIGHT, length - front.row), known = front.last;
    for (int row = 0; row < rows; row++) codes[row] = code_of(query, units[front.row + row]);
    std::fill(codes + rows, codes + HEIGHT, query.distinct + 1);
    for (int row = 0; row < 64; row++)
#pragma GCC unroll 16
        for (int s = 0; s < STRIPS; s++)
            masks[size_t(codes[64 * s + row]) * STRIPS + STRIPS - 1 - s] |= 1ull << row;
    front.row += HEIGHT;
    front.last = std::min(known + HEIGHT + further, query.length + std::max(front.row - length, 0));
    std::iota(scores + known, scores + front.last + 1, scores[known]);
    cross_strips<VECTORS>(query, front.first, front.last);
    if (query.distinct < HEIGHT) std::fill_n(masks, (query.distinct + 2) * STRIPS, 0);
    else
        for (uint32_t code : codes) std::fill_n(masks + size_t(code) * STRIPS, STRIPS, 0);
}

// Gives up the columns at either end that are hopeless, and then those on a slope: a cell that is
// one more than its neighbour can lead to nothing better than that does. Is any column left?
template <class Excess>
INLINE bool narrow(Front& front, const int64_t* scores, Excess excess) {
    int first = front.first, last = front.last;
    // From one column to the next, the excess falls by two at most.
    while (first <= last && excess(first) > 0) first += (excess(first) + 1) / 2;
    if (first > last) return false;
    while (excess(last) > 0) last -= (excess(last) + 1) / 2;
    for (int stride : {64, 8, 1}) {
        while (first + stride <= last && scores[first] == scores[first + stride] + stride)
            first += stride;
        while (first + stride <= last && scores[last] == scores[last - stride] + stride)
            last -= stride;
    }
    front.first = first, front.last = last;
    return true;
}

template <int VECTORS, class Unit>
static int cross_table(Query query, const Unit* units, int length, const int* aheads, int edits) {
    int64_t* scores = (int64_t*)query.scores + MARGIN;
    Front front = {};
    auto goal = [&] { return front.row + query.length - length; };  // on the last cell's diagonal
    auto ahead = [&](int row) { return row < length ? aheads[(row + STAGE - 1) / STAGE] : 0; };
    std::fill_n((Bits*)query.masks, size_t(query.distinct + 3) * VECTORS, Bits{});
    scores[0] = 0;
    while (true) {
        if (front.first == front.last) {  // from a single cell, a common run is the best way on
            int run = 0, most = std::min(length - front.row, query.length - front.first);
            const uint32_t* codes = query.codes + front.first;
            while (run < most && code_of(query, units[front.row + run]) == codes[run]) run++;
            scores[front.first + run] = scores[front.first];
            front = {front.row + run, front.first + run, front.first + run};
        }
        if (front.row >= length) break;
        int spare = edits - scores[front.last];
        int further = std::min(spare - ahead(front.row + 64 * VECTORS * TEXTS),
                               (spare + goal() - front.last) / 2);
        descend<VECTORS>(query, units, length, front, std::max(further, 0));
        auto excess = [&, least = ahead(front.row)](int j) {
            return scores[j] + std::max(least, std::abs(goal() - j)) - edits;
        };
        if (!narrow(front, scores, excess)) return edits + 1;
    }
    int nearest = std::clamp(goal(), front.first, front.last);
    return scores[nearest] + std::abs(goal() - nearest);
}

// The distance, or some number past `edits`, which is at least the difference in length. For each
// stage of the text, `ahead` has the least that is paid from its first row on.
static int long_distance(Query query, Text text, const int* ahead, int edits) {
    // A second vector works while the first waits, but doubles the corners crossed in vain.
    bool is_wide = edits - ahead[0] > WIDE * TEXTS;
    return with_units(text, [&](auto* units) {
        return is_wide ? cross_table<2>(query, units, text.length, ahead, edits)
                       : cross_table<1>(query, units, text.length, ahead, edits);
    });
}
