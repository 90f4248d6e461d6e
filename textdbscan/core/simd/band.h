// The third pass: the Levenshtein table itself, a cell at a time, for all the texts of a tile at
// once.
//
// Texts are aligned at their ends, so one diagonal leads to the last cell of all. Its scores never
// fall, and are counted until they exceed the budget. A text that is shorter than the query starts
// with columns that match nothing and whose scores fall to 0, which changes no other cell. Cells
// too far from the diagonal to matter are left out, and taken as one more than their neighbours.

// Whether a cell's score is one more, or one less, than its neighbour's.
struct Steps {
    Bits up, down;
};

// Turns the steps into a cell from its left and from above into those out of it. Returns the lanes
// in which it is higher than the cell up and left of it.
INLINE Bits cross_cell(Bits unequal, Steps& vertical, Steps& horizontal) {
    Steps left = vertical, above = horizontal;
    Bits higher = but_neither(unequal, left.down, above.down);
    vertical = {or_unless(above.down, higher, above.up), unless(above.up, higher)};
    horizontal = {or_unless(left.down, higher, left.up), unless(left.up, higher)};
    return higher;
}

// Moves one column's horizontal steps down BATCH rows, and those rows' vertical steps right.
// Returns what the cell in row `watched` does.
INLINE Bits cross_column(Band band, int column, int part, const Lanes* const (&unequal)[BATCH],
                         Steps (&vertical)[BATCH], int watched) {
    Bits& up = part_of(band.steps[2 * column], part);
    Bits& down = part_of(band.steps[2 * column + 1], part);
    Steps above = {up, down};
    Bits rose = {};
#pragma GCC unroll 8
    for (int row = 0; row < BATCH; row++) {
        Bits higher = cross_cell(part_of(unequal[row][column], part), vertical[row], above);
        if (row == watched) rose = higher;
    }
    up = above.up, down = above.down;
    return rose;
}

template <int PLANES>
INLINE Bits follow_diagonal(Band band, int edits, Bits alive, int part, int* rows) {
    Counters<PLANES> score;
    start(score, edits, ~alive);
    for (int column = 0; column < band.length + BATCH; column++) {
        Bits begun = part_of(band.begun[column], part);
        part_of(band.steps[2 * column], part) = begun;
        part_of(band.steps[2 * column + 1], part) = ~begun;
    }
    for (int column = 0; column < band.most_shorter; column += BATCH) {
        Bits absent[BATCH];
        for (int i = 0; i < BATCH; i++) absent[i] = ~part_of(band.begun[column + i], part);
        count(score, absent);
    }
    int left = (edits - band.least_shorter) / 2, right = (edits + band.most_shorter) / 2;
    for (int top = 0; top < band.length && !all(score.exceeded); top += BATCH) {
        const Lanes* unequal[BATCH];
        Steps vertical[BATCH];
        Bits rose[BATCH];
        for (int row = 0; row < BATCH; row++) {
            unequal[row] = band.letters + band.letter_rows[top + row];
            vertical[row] = {~Bits{}, Bits{}};
        }
        for (int column = std::max(top - left, 0); column < top; column++)
            cross_column(band, column, part, unequal, vertical, -1);
#pragma GCC unroll 8
        for (int row = 0; row < BATCH; row++) {
            Bits risen = cross_column(band, top + row, part, unequal, vertical, row);
            rose[row] = top + row < band.length ? risen : Bits{};
        }
        int end = std::min(top + BATCH + right, band.length);
        for (int column = top + BATCH; column < end; column++)
            cross_column(band, column, part, unequal, vertical, -1);
        count(score, rose);
        *rows = std::max(*rows, top);
    }
    return ~score.exceeded;
}

// Keeps alive the lanes that are within `edits` of the query, and tells whether there are any.
// `rows` is raised to the number of rows that this took.
static bool third_pass(Band band, int edits, Lanes* alive, int* rows) {
    bool found = false;
    for (int part = 0; part < PARTS; part++) {
        Bits& lanes = part_of(*alive, part);
        if (all(~lanes)) continue;
        lanes = edits < 64 ? follow_diagonal<6>(band, edits, lanes, part, rows)
                           : follow_diagonal<16>(band, edits, lanes, part, rows);
        found |= !all(~lanes);
    }
    return found;
}
