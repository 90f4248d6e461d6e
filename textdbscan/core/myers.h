// Levenshtein distances from one query to several texts, one in each 64-bit lane of a vector, by
// Myers' bit-vector method. instruction_sets.h includes this once for each set.
//
// The table has a column for each unit of the query and a row for each unit of a text, and is
// worked through in strips of 64 rows. A cell is hopeless when its score plus its distance from the
// diagonal of the last cell exceeds the budget. Each strip leaves out the columns at either end
// that are hopeless in all lanes. Their neighbours are then too high, never too low, and no path
// within the budget runs through them.

constexpr int TEXTS = sizeof(Bits) / sizeof(uint64_t);

INLINE bool all_negative(Bits x) { return all(x | ~0ull >> 1); }

// Sets bit i of a code's mask where the text has that code in row top + i.
template <class Unit>
INLINE void mark_rows(Query query, const Unit* units, int rows, uint64_t* masks) {
    for (uint64_t bit = 1; rows--; bit += bit)
        masks[TEXTS * query.code_of[std::min<uint32_t>(*units++, query.last_unit)]] |= bit;
}

INLINE void mark_strip(Query query, Text text, int top, uint64_t* masks) {
    int rows = std::min(64, text.length - top);
    if (text.width == 1) return mark_rows(query, text.data + top, rows, masks);
    if (text.width == 2) return mark_rows(query, (const uint16_t*)text.data + top, rows, masks);
    mark_rows(query, (const uint32_t*)text.data + top, rows, masks);
}

// The last column of a strip: its score above the strip, and the rows at which it rises or falls.
struct Column {
    Bits above, rises, falls;
};

// Moves the scores of the columns from `first` to `last` down by 64 rows.
INLINE Column cross_strip(Query query, int first, int last) {
    const Bits* masks = (const Bits*)query.masks;
    Bits* scores = (Bits*)query.scores;
    Bits above = scores[first], below = scores[first] += 64, rises = ~Bits{}, falls = {};
    for (int j = first + 1; j <= last; j++) {
        Bits gain_above = (above - scores[j]) >> 63, loss_above = (scores[j] - above) >> 63;
        above = scores[j];
        Bits free = any_of(masks[query.codes[j - 1]], falls, loss_above);
        Bits level = (((free & rises) + rises) ^ rises) | free;  // equal to the cell up and left
        Bits gains = or_neither(falls, level, rises), losses = rises & level;  // over the left one
        scores[j] = below += (gains >> 63) - (losses >> 63);
        gains = gains << 1 | gain_above, losses = losses << 1 | loss_above;
        rises = or_neither(losses, level, gains), falls = gains & level;
    }
    return {above, rises, falls};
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
        Column end = cross_strip(query, first, last);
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
