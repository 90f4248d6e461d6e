// The filter's first two passes. A row of 512 lanes is worked through in PARTS vectors.

constexpr int PARTS = sizeof(Lanes) / sizeof(Bits);
constexpr uint32_t COUNTING[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

INLINE Bits& part_of(Lanes& lanes, int part) { return ((Bits*)&lanes)[part]; }
INLINE Bits part_of(const Lanes& lanes, int part) { return ((const Bits*)&lanes)[part]; }

INLINE Words widen(const uint32_t* at) { return load<Words>(at); }

// The row of the gram at each position p: the top bits of its hash plus step * (2p - length +
// offset). So a gram that moves along a text moves slowly through neighbouring rows.
// Reads and writes up to a vector too far.
template <class Unit>
INLINE void hash_grams(const Unit* units, int length, Scheme scheme, int offset, uint32_t* rows) {
    static const uint32_t FACTORS[] = {0x9E3779B1, 0x85EBCA6B, 0xC2B2AE35, 0x27D4EB2F};
    constexpr uint32_t WIDTH = sizeof(Words) / sizeof(uint32_t);
    Words position = (2 * widen(COUNTING) + uint32_t(offset - length)) * scheme.step;
    for (int p = 0; p + scheme.gram <= length; p += WIDTH) {
        Words hash = position;
        for (int i = 0; i < scheme.gram; i++) hash += widen(units + p + i) * FACTORS[i];
        hash >>= 32 - scheme.bits;
        store(rows + p, hash);
        position += 2 * WIDTH * scheme.step;
    }
}

static void gram_rows(Text text, Scheme scheme, int offset, uint32_t* rows) {
    with_units(text, [&](auto* units) { hash_grams(units, text.length, scheme, offset, rows); });
}

// Makes a gram that is in a row count for the span - 1 rows after it, round the end too.
static void spread(Lanes* missing, int size, int span) {
    for (int covered = 1; covered < span; covered++)
        for (int part = 0; part < PARTS; part++) {
            Bits before = part_of(missing[size - 1], part);
            for (int row = 0; row < size; row++) {
                Bits own = part_of(missing[row], part);
                part_of(missing[row], part) = own & before;
                before = own;
            }
        }
}

// A counter for each lane; plane[b] holds bit b of them all. They start at 2^PLANES - 1 - allowed,
// so a carry out of the top plane marks the lanes that have counted more than is allowed.
template <int PLANES>
struct Counters {
    Bits plane[PLANES], exceeded;
};

template <int PLANES>
INLINE void start(Counters<PLANES>& counters, int allowed, Bits exceeded) {
    static const uint64_t INVERTED[] = {~0ull, 0};
    for (int b = 0; b < PLANES; b++) counters.plane[b] = Bits{} + INVERTED[allowed >> b & 1];
    counters.exceeded = exceeded;
}

INLINE Bits carry_save(Bits& sum, Bits a, Bits b) {
    Bits carry = majority(sum, a, b);
    sum = odd(sum, a, b);
    return carry;
}

// Counts a batch with a tree of carry-save adders, so that only one carry in eight ripples up.
template <int PLANES>
INLINE void count(Counters<PLANES>& counters, const Bits (&x)[BATCH]) {
    Bits* plane = counters.plane;
    Bits a = carry_save(plane[0], x[0], x[1]), b = carry_save(plane[0], x[2], x[3]);
    Bits c = carry_save(plane[0], x[4], x[5]), d = carry_save(plane[0], x[6], x[7]);
    Bits e = carry_save(plane[1], a, b), f = carry_save(plane[1], c, d);
    Bits carry = carry_save(plane[2], e, f);
    for (int i = 3; i < PLANES; i++) {
        Bits next = plane[i] & carry;
        plane[i] ^= carry;
        carry = next;
    }
    counters.exceeded |= carry;
}

// Calls function<..., PLANES>(...) with few planes where they can count to `allowed`.
#define WITH_PLANES(allowed, function, ...)       \
    (allowed < 8      ? function<3>(__VA_ARGS__)  \
     : allowed < 64   ? function<6>(__VA_ARGS__)  \
     : allowed < 1024 ? function<10>(__VA_ARGS__) \
                      : function<28>(__VA_ARGS__))

// Plans are read once a tile. Fetched this far ahead and as not worth keeping, they neither stall
// the loop nor push the tile out of the cache.
constexpr int LOOKAHEAD = 512;

template <int PLANES>
INLINE int scan_plans(const Lanes* missing, PlanTable plans, int query, int to, Lanes* alive,
                      int64_t* loads) {
    const uint64_t* words = missing->word;
    int64_t loaded = 0;
    for (; query < to; query++) {
        const uint32_t* begin = plans.rows + plans.starts[query];
        const uint32_t* end = plans.rows + plans.starts[query + 1];
        for (auto row = begin; row < end; row += 16) __builtin_prefetch(row + LOOKAHEAD, 0, 0);
        Counters<PLANES> misses[PARTS];
        for (auto& part : misses) start(part, plans.spoiled[query], Bits{});
        bool settled = false;
        for (auto row = begin; row < end && !settled; row += BATCH) {
            // The next query's rows, which no processor fetches across the branch that ends this.
            for (int i = 0; i < BATCH; i++) __builtin_prefetch(words + row[end - begin + i]);
            Bits exceeded = ~Bits{};
#pragma GCC unroll 4
            for (int part = 0; part < PARTS; part++) {
                Bits batch[BATCH];
                for (int i = 0; i < BATCH; i++) batch[i] = ((const Bits*)(words + row[i]))[part];
                count(misses[part], batch);
                exceeded &= misses[part].exceeded;
            }
            settled = all(exceeded);
            loaded += BATCH;
        }
        if (settled) continue;
        for (int part = 0; part < PARTS; part++) part_of(*alive, part) = ~misses[part].exceeded;
        break;
    }
    *loads += loaded;
    return query;
}

// The first query in [from, to) for which some lanes miss few enough of its planned grams, and
// those lanes; or `to`.
static int first_pass(const Lanes* missing, PlanTable plans, int from, int to, Lanes* alive,
                      int64_t* loads) {
    return WITH_PLANES(plans.most_spoiled, scan_plans, missing, plans, from, to, alive, loads);
}

// Each lane takes a gram that it misses unless it took one of the STRIDE - 1 before. So it takes
// at most one of STRIDE neighbours, and they are counted together.
template <int PLANES, int STRIDE>
INLINE Bits walk_grams(const Lanes* missing, const uint32_t* row, const uint32_t* end, int spoiled,
                       Bits alive, int part) {
    Counters<PLANES> misses;
    start(misses, spoiled, ~alive);
    Bits taken[STRIDE] = {};
    while (row < end && !all(misses.exceeded)) {
        Bits batch[BATCH] = {};
#pragma GCC unroll 8
        for (int b = 0; b < BATCH; b++)
            for (int i = 0; i < STRIDE; i++) {
                Bits blocked = {};
                for (int back = STRIDE - 1; back > 0; back--)
                    blocked |= taken[(i + STRIDE - back) % STRIDE];
                batch[b] |= taken[i] = unless(part_of(missing[*row++], part), blocked);
            }
        count(misses, batch);
    }
    return ~misses.exceeded;
}

template <int PLANES>
static bool walk_parts(const Lanes* missing, const uint32_t* rows, int count, int stride,
                       int spoiled, Lanes* alive) {
    bool found = false;
    const uint32_t* end = rows + count;
    for (int part = 0; part < PARTS; part++) {
        Bits& lanes = part_of(*alive, part);
        switch (stride) {
            case 1: lanes = walk_grams<PLANES, 1>(missing, rows, end, spoiled, lanes, part); break;
            case 2: lanes = walk_grams<PLANES, 2>(missing, rows, end, spoiled, lanes, part); break;
            case 3: lanes = walk_grams<PLANES, 3>(missing, rows, end, spoiled, lanes, part); break;
            case 4: lanes = walk_grams<PLANES, 4>(missing, rows, end, spoiled, lanes, part); break;
            case 5: lanes = walk_grams<PLANES, 5>(missing, rows, end, spoiled, lanes, part); break;
        }
        found |= !all(~lanes);
    }
    return found;
}

// Keeps alive the lanes that miss at most `spoiled` disjoint grams of the whole query, and tells
// whether there are any. `rows` is padded to BATCH * stride with the row that no text misses.
static bool second_pass(const Lanes* missing, const uint32_t* rows, int count, int stride,
                        int spoiled, Lanes* alive) {
    return WITH_PLANES(spoiled, walk_parts, missing, rows, count, stride, spoiled, alive);
}

#undef WITH_PLANES
