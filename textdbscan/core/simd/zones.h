// A lower bound on the Levenshtein distance of two long texts, from a coarse version of their
// table.
//
// A row of the coarse table is a piece of the text: a few grams, side by side. A column is a window
// of two zones of diagonals, and one starts at every zone. An alignment that has fewer edits in a
// piece than a zone is wide stays inside one window, and has an edit for each gram that the query
// lacks there. One that has more pays the width of a zone, and with the rest for any further drift.
// So a cell costs its missing grams, up to that width, and leads to the windows that overlap it.
// The table is filled from the end, and so tells what is still ahead of a row.

typedef uint8_t Bytes __attribute__((vector_size(32)));
typedef uint16_t Costs __attribute__((vector_size(32)));

constexpr int COSTS = sizeof(Costs) / sizeof(uint16_t);
constexpr uint16_t DEAR = 60000;  // costs count from the cheapest window, and are cut off here
constexpr int SETTLING = 16;      // stages after which they count from the cheapest anew

// The grams that lie side by side from `at` on. Of a pair of units only the low bytes count.
template <int GRAM, class Unit>
INLINE Words grams_at(const Unit* at) {
    if constexpr (GRAM == 1) return widen(at);
    if constexpr (sizeof(Unit) == 1) return widen((const uint16_t*)at);
    Words pairs;
    if constexpr (sizeof(Unit) == 2) pairs = widen((const uint32_t*)at);
    else
        for (size_t i = 0; i < sizeof(Words) / 4; i++)
            pairs[i] = uint8_t(at[2 * i]) | at[2 * i + 1] << 16;
    return (pairs & 255) | (pairs >> 8 & 0xFF00);
}

// Where those grams of a stage have their flags, for the windows from diagonal 0 on. Grams that
// start in one zone share a place in their rows. Reads and writes up to a vector too far.
template <int GRAM, class Unit>
INLINE void look_up_stage(const Unit* units, int top, int grams, Zones zones, uint32_t* places) {
    constexpr uint32_t WIDTH = sizeof(Words) / sizeof(uint32_t);
    uint32_t first = top / zones.width, step = 65535 / zones.width + 1;  // a unit, in 65536ths
    Words further = (GRAM * widen(COUNTING) + top % zones.width) * step;
    for (int g = 0; g < grams; g += WIDTH, further += GRAM * WIDTH * step) {
        Words rows = grams_at<GRAM>(units + top + g * GRAM) * 0x9E3779B1 >> (32 - GRAM_BITS);
        Words place = rows * uint32_t(zones.stride) + first + (further >> 16);
        store(places + g, place);
    }
}

// Since grams share a place, a window spans three zones of the query. The low half of a byte flags
// its own window, and the high half the one 32 further on: one addition then counts 64. A row runs
// on into the next, which only lets more texts through.
template <int GRAM, class Unit>
INLINE void enter_grams(const Unit* units, Zones zones) {
    uint32_t places[STAGE / GRAM];
    for (int first = 0; first < GRAM; first++)
        for (int top = first; top < zones.length; top += STAGE) {
            int grams = std::min(STAGE, zones.length - top) / GRAM;
            look_up_stage<GRAM>(units, top, grams, zones, places);
            for (int g = 0; g < grams; g++) {
                uint8_t* lacks = zones.lacks + places[g];
                for (int back = 0; back < 3; back++)
                    lacks[-back] &= 0xF0, lacks[-back - 32] &= 0x0F;
            }
        }
}

static void map_zones(Text query, Zones zones) {
    with_units(query, [&](auto* units) {
        zones.gram == 1 ? enter_grams<1>(units, zones) : enter_grams<2>(units, zones);
    });
}

// A cost for each window. Pair p is the windows 2p and 2p + 1, as the bytes of a count lie.
struct Windows {
    uint16_t *even, *odd;
};

INLINE Costs costs_at(const uint16_t* costs) { return load<Costs>(costs); }
#define LESSER(a, b) ({ auto one = (a), other = (b); one < other ? one : other; })

// Moves the costs of the 64 windows from `pair` on up by a piece.
INLINE void cross_piece(const uint8_t* lacks, const uint32_t* places, const uint32_t* end,
                        uint8_t width, Windows from, Windows to, int pair) {
    Bytes halves[2] = {};
    for (lacks += 2 * pair; places != end; places += BATCH) {
        Bytes both = {};
#pragma GCC unroll 8
        for (int i = 0; i < BATCH; i++) both += load<Bytes>(lacks + places[i]);
        halves[0] += both & 15, halves[1] += (Bytes)((Costs)both >> 4) & 15;
    }
    for (int half = 0; half < 2; half++, pair += COSTS) {
        Costs counts = (Costs)LESSER(halves[half], Bytes{} + width);
        Costs both = LESSER(costs_at(from.even + pair), costs_at(from.odd + pair));
        store(to.even + pair, LESSER(both, costs_at(from.odd + pair - 1)) + (counts & 255));
        store(to.odd + pair, LESSER(both, costs_at(from.even + pair + 1)) + (counts >> 8));
    }
}

INLINE uint16_t cheapest(Windows windows, int first, int end) {
    Costs lowest = Costs{} + DEAR;
    for (int pair = first; pair < end; pair += COSTS)
        for (uint16_t* costs : {windows.even, windows.odd})
            lowest = LESSER(lowest, costs_at(costs + pair));
    uint16_t least = DEAR, lanes[COSTS];
    store(lanes, lowest);
#pragma GCC unroll 1
    for (uint16_t lane : lanes) least = std::min(least, lane);
    return least;
}

template <int GRAM, class Unit>
static int cross_zones(const Unit* units, int length, Zones zones, int edits, int* ahead) {
    constexpr int STEP = 2 * COSTS;  // pairs of windows that are crossed at once
    int width = zones.width, grams = width <= 9 ? 8 : width <= 20 ? 16 : 32;  // in a piece
    int goal = zones.length - length, spare = (edits - std::abs(goal)) / 2;
    int before = (spare - std::min(goal, 0)) / width + 1;  // windows that start before diagonal 0
    int first = 0, end = ((std::max(goal, 0) + spare) / width + before) / (2 * STEP) * STEP + STEP;
    auto way = [=](int window, int diagonal) {
        int start = (window - before) * width;
        return std::max(std::max(start - diagonal, diagonal - start - 2 * width), 0);
    };
    uint16_t* room = zones.costs + COSTS;
    Windows now = {room, room + end + COSTS};
    Windows next = {now.odd + end + COSTS, now.odd + 2 * (end + COSTS)};
    auto fence = [&] {
        now.odd[first - 1] = next.odd[first - 1] = now.even[end] = next.even[end] = DEAR;
    };
    for (int pair = 0; pair < end; pair++) {
        now.even[pair] = std::min<int>(way(2 * pair, goal), DEAR);
        now.odd[pair] = std::min<int>(way(2 * pair + 1, goal), DEAR);
    }
    fence();
    int paid = ahead[length / STAGE + 1] = 0;
    for (int stage = length / STAGE; stage >= 0; stage--) {
        int top = stage * STAGE, count = std::min(STAGE, length - top) / GRAM & -grams;
        uint32_t places[STAGE / GRAM];
        look_up_stage<GRAM>(units, top, count, zones, places);
        for (auto piece = places + count; piece > places; piece -= grams) {
            for (int pair = first; pair < end; pair += STEP)
                cross_piece(zones.lacks - before, piece - grams, piece, width, now, next, pair);
            std::swap(now, next);
        }
        uint16_t least = cheapest(now, first, end);
        if ((ahead[stage] = paid + least) > edits) return ahead[stage];
        if (stage % SETTLING) continue;
        paid += least;
        for (int pair = first; pair < end; pair += COSTS)
            for (uint16_t* costs : {now.even + pair, now.odd + pair})
                store(costs, LESSER(costs_at(costs) - least, Costs{} + DEAR));
        // Gives up the windows from which the way back to diagonal 0 is too dear.
        while (2 * (first + STEP) < before && paid + way(2 * (first + STEP) - 1, 0) > edits)
            first += STEP;
        while (2 * (end - STEP) > before && paid + way(2 * (end - STEP), 0) > edits) end -= STEP;
        fence();
    }
    return paid + std::min(now.even[before / 2], now.odd[(before - 1) / 2]);
}

// At most the distance, if that is within `edits`, which is at least the difference in length. If
// the bound is within them, ahead[s] is at most what such an alignment pays from row s * STAGE on.
static int least_edits(Zones zones, Text text, int edits, int* ahead) {
    return with_units(text, [&](auto* units) {
        return zones.gram == 1 ? cross_zones<1>(units, text.length, zones, edits, ahead)
                               : cross_zones<2>(units, text.length, zones, edits, ahead);
    });
}

#undef LESSER
