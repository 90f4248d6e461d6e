// The table of a pattern against many places of a text at once, one in each bit of a vector. Its
// top row is all 0, so a match may start anywhere. A cell is crossed as in band.h.

constexpr int TOGETHER = 4;  // rows whose steps stay in registers

// Moves the table on by COLUMNS columns, and tells whether a score of its last row was within the
// budget. `letters` has a row of COLUMNS vectors for each kind of unit: the lanes that lack it.
static bool cross_columns(const Lanes* letters, Strips strips, Lanes* reached) {
    Bits* state = (Bits*)strips.state;
    Steps* vertical = (Steps*)(state + SCORE_BITS);
    Steps horizontal[COLUMNS] = {};
    for (int top = 0; top < strips.rows; top += TOGETHER) {
        const Bits* unequal[TOGETHER];
        Steps left[TOGETHER];
        for (int row = 0; row < TOGETHER; row++) {
            unequal[row] = (const Bits*)letters + strips.kinds[top + row] * COLUMNS;
            left[row] = vertical[top + row];
        }
#pragma GCC unroll 2
        for (int column = 0; column < COLUMNS; column++) {
            Steps above = horizontal[column];
#pragma GCC unroll 4
            for (int row = 0; row < TOGETHER; row++)
                cross_cell(unequal[row][column], left[row], above);
            horizontal[column] = above;
        }
        for (int row = 0; row < TOGETHER; row++) vertical[top + row] = left[row];
    }
    // The score, less the budget and one more, so that its top bit is set within the budget.
    Bits score[SCORE_BITS], within = {};
    std::copy_n(state, SCORE_BITS, score);
    for (Steps step : horizontal) {
        Bits carry = step.up | step.down;
        for (Bits& bit : score) {
            Bits next = carry & (bit ^ step.down);
            bit ^= carry, carry = next;
        }
        within |= score[SCORE_BITS - 1];
    }
    std::copy_n(score, SCORE_BITS, state);
    part_of(*reached, 0) = within;
    return !all(~within);
}
