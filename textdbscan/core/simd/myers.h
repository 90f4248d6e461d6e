// Levenshtein distances from one query to several texts, one in each 64-bit lane of a vector, by
// Myers' bit-vector method.
//
// The table has a column for each unit of the query and a row for each unit of a text, and is
// worked through in strips of 64 rows. A cell is hopeless when its score plus its distance from the
// diagonal of the last cell exceeds the budget. Each strip leaves out the columns at either end
// that are hopeless in all lanes. Their neighbours are then too high, never too low, and no path
// within the budget runs through them.

constexpr int TEXTS = sizeof(Bits) / sizeof(uint64_t);

INLINE bool all_negative(Bits x) { return all(x | ~0ull >> 1); }

INLINE uint32_t code_of(Query query, uint32_t unit) {
    return query.code_of[std::min(unit, query.last_unit)];
}

// Sets bit i of a code's mask where the text has that code in row top + i.
template <class Unit>
INLINE void mark_rows(Query query, const Unit* units, int rows, uint64_t* masks) {
    for (uint64_t bit = 1; rows--; bit += bit) masks[TEXTS * code_of(query, *units++)] |= bit;
}

INLINE void mark_strip(Query query, Text text, int top, uint64_t* masks) {
    int rows = std::min(64, text.length - top);
    with_units(text, [&](auto* units) { mark_rows(query, units + top, rows, masks); });
}

// One column of a strip: its scores above and below it, and the rows at which it rises or falls.
struct Strip {
    Bits above, below, rises, falls;
};

INLINE Strip start_strip(Bits above) { return {above, above + 64, ~Bits{}, Bits{}}; }

// Moves on to a column that has this score above it, and whose unit is in the rows of `equal`. Each
// step waits for the one before, so it is arranged for the shortest chain from `rises` to `rises`.
INLINE void step_right(Strip& strip, Bits equal, Bits above) {
    Bits holds_above = ~(strip.above - above) >> 63, loss_above = (above - strip.above) >> 63;
    Bits free = equal | loss_above, level = equal | strip.falls, rises = strip.rises;
    Bits starts = free & rises, runs = starts + rises;
    // The rows whose score is no more than the left one's, and those where it is less.
    Bits holds = unless(runs | rises | free, strip.falls), losses = unless(rises, runs) | starts;
    strip.above = above, strip.below = strip.below + 1 - (holds >> 63) - (losses >> 63);
    holds = (holds + holds) | holds_above, losses = (losses + losses) | loss_above;
    strip.rises = or_unless(losses, holds, level), strip.falls = unless(level, holds);
}

// Moves the scores of the columns from `first` to `last` down by 64 rows.
INLINE Strip cross_strip(Query query, int first, int last) {
    const Bits* masks = (const Bits*)query.masks;
    Bits* scores = (Bits*)query.scores;
    Strip strip = start_strip(scores[first]);
    scores[first] = strip.below;
    for (int j = first + 1; j <= last; j++) {
        step_right(strip, masks[query.codes[j - 1]], scores[j]);
        scores[j] = strip.below;
    }
    return strip;
}

INLINE void compare_lanes(Query query, const Text* texts, int count, int* edits) {
    constexpr int64_t DONE = -(1ll << 40);  // a budget that makes every cell hopeless
    constexpr int TRIM = 4;                 // columns given up at a time
    Bits* scores = (Bits*)query.scores;
    Bits budget = Bits{} + uint64_t(DONE), diagonal = {};
    int first = 0, last = 0, known = 0;  // scores hold from first to known
    for (int lane = 0; lane < count; lane++) {
        budget[lane] = edits[lane], diagonal[lane] = query.length - texts[lane].length;
        last = std::max(last, (edits[lane] + query.length - texts[lane].length) / 2);
        edits[lane]++;
    }
    scores[0] = Bits{};
    for (int top = 0; !all_negative(budget); top += 64) {
        std::memset(query.masks, 0, (query.distinct + 1) * sizeof(Bits));
        for (int lane = 0; lane < count; lane++)
            if (int64_t(budget[lane]) != DONE)
                mark_strip(query, texts[lane], top, (uint64_t*)query.masks + lane);
        for (last = std::min(query.length, last + 64); known < last; known++)
            scores[known + 1] = scores[known] + 1;
        Strip end = cross_strip(query, first, last);
        diagonal += 64;
        for (int lane = 0; lane < count; lane++) {
            if (int64_t(budget[lane]) == DONE) continue;
            int rows = texts[lane].length - top, goal = diagonal[lane];
            int nearest = std::clamp(goal, first, last);
            if (rows <= 64) {
                uint64_t used = ~0ull >> (64 - rows);
                edits[lane] = end.above[lane] + __builtin_popcountll(end.rises[lane] & used) -
                              __builtin_popcountll(end.falls[lane] & used) + query.length - last;
            }
            if (rows <= 64 || scores[nearest][lane] + std::abs(goal - nearest) > budget[lane])
                budget[lane] = DONE;
        }
        for (int j = first + TRIM; j < last && all_negative(budget - scores[j] - (diagonal - j));)
            first = j, j += TRIM;
        for (int j = last - TRIM; j > first && all_negative(budget - scores[j] - (j - diagonal));)
            known = last = j, j -= TRIM;
    }
}

// `edits` comes with each text's budget, which is at least the difference in length, and leaves
// with its distance or some number past the budget. No text is empty.
static void edit_distances(Query query, const Text* texts, int count, int* edits) {
    for (int at = 0; at < count; at += TEXTS)
        compare_lanes(query, texts + at, std::min(TEXTS, count - at), edits + at);
}
