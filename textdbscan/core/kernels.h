// What the vector kernels take and give. Cython calls them through a table of pointers.
#pragma once
#include <cstdint>

#include "text.h"

// One bit for each text of a tile.
struct alignas(64) Lanes {
    uint64_t word[8];
};

// How a gram and its position become the number of a row.
struct Scheme {
    int gram;       // units in a gram, 1 to 4
    int stride;     // the least distance between the starts of two grams that count as disjoint
    int bits;       // the tile has 2^bits rows, and one more that no text misses
    uint32_t step;  // what one step of position adds to a gram's 32-bit hash
};

// For each query, the rows of its chosen grams, in whole batches, and how many a match can miss.
struct PlanTable {
    const uint32_t* rows;
    const int64_t* starts;
    const int32_t* spoiled;
};

// A text that others are compared with. Its units are renamed 1, 2, ..., with 0 for all others.
struct Query {
    const uint32_t* codes;
    int length;
    const uint32_t* code_of;  // by unit; the last entry stands for all greater units too
    uint32_t last_unit;
    int distinct;
    Lanes *masks, *scores;  // room for distinct + 1, and for length + 1
};

// A query and a tile, from the column at which the query starts. Each array has room to spare.
struct Band {
    const Lanes* letters;         // for each kind of unit, a row: the texts that have it there
    const Lanes* begun;           // the texts that have begun by each column
    Lanes* steps;                 // room for two a column
    const uint32_t* letter_rows;  // for each unit of the query, where its row of letters starts
    int length;
    int least_shorter, most_shorter;  // than the query, of the texts alive
};

constexpr int BATCH = 8;  // rows that are added up at once

struct Kernels {
    const char* name;
    void (*gram_rows)(Text, Scheme, int offset, uint32_t* rows);
    void (*spread)(Lanes* missing, int size, int span);
    int (*first_pass)(const Lanes* missing, PlanTable, int from, int to, Lanes*, int64_t* loads);
    bool (*second_pass)(const Lanes* missing, const uint32_t* rows, int count, int stride,
                        int spoiled, Lanes*);
    bool (*third_pass)(Band, int edits, Lanes*);
    void (*edit_distances)(Query, const Text* texts, int count, int* edits);
};
