// What the vector kernels take and give. Cython calls them through a table of pointers.
#pragma once
#include <cstddef>
#include <cstdint>

#include "../text.h"

constexpr int LANES = 512;  // texts in a tile
constexpr int WORDS = LANES / 64;

// One bit for each text of a tile.
struct alignas(64) Lanes {
    uint64_t word[WORDS];
};

// How a gram and its position become the number of a row.
struct Scheme {
    int gram;       // units in a gram, 1 to 4
    int stride;     // the least distance between the starts of two grams that count as disjoint
    int bits;       // the tile has 2^bits rows, and one more that no text misses
    uint32_t step;  // what one step of position adds to a gram's 32-bit hash
};

// For each query, the rows of its chosen grams, in whole batches, and how many a match can miss.
// A row is given by its first word, which spares the first pass a shift.
struct PlanTable {
    const uint32_t* rows;
    const int64_t* starts;
    const int32_t* spoiled;
    int most_spoiled;
};

// A text that others are compared with. Its units are renamed 1, 2, ..., with 0 for all others.
struct Query {
    uint32_t* codes;
    int length;
    const uint32_t* code_of;  // by unit; the last entry stands for all greater units too
    uint32_t last_unit;
    int distinct;
    Lanes *masks, *scores;  // room for distinct + 1, and for length + 1
};

// For a long pair, a query has this many codes of distinct + 1 before and after its own. It has
// room for 2 * (distinct + 3) masks, and for as many scores of 64 bits as it has codes.
constexpr int MARGIN = 1152;
constexpr int STAGE = 128;  // rows between two bounds on what is ahead

constexpr int GRAM_BITS = 10, GRAM_ROWS = 1 << GRAM_BITS;

// For each hashed gram, a row of the places in a query that lack it.
struct Zones {
    uint8_t* lacks;   // 0x11 where all grams are lacking; with room for a budget before and after
    int stride;       // from one row to the next
    int length;       // of the query
    int gram, width;  // units in a gram, 1 or 2, and in a zone, up to 64
    uint16_t* costs;  // room for two for each zone of a budget, and for 256 more
};

// A query and a tile, from the column at which the query starts. Each array has room to spare.
struct Band {
    const Lanes* letters;         // for each kind of unit, a row: the texts that lack it there
    const Lanes* begun;           // the texts that have begun by each column
    Lanes* steps;                 // room for two a column
    const uint32_t* letter_rows;  // for each unit of the query, where its row of letters starts
    int length;
    int least_shorter, most_shorter;  // than the query, of the texts alive
};

constexpr int COLUMNS = 32;    // of a pattern's table, crossed at a time
constexpr int SCORE_BITS = 10;  // a pattern has fewer than 512 rows

// One pattern's table. Its arrays are of vectors, so they are shorter where those are.
struct Strips {
    const uint8_t* kinds;  // of its units
    int rows;              // a multiple of 4
    uint64_t* state;       // the bits of its last row's score; then a step up and down for each row
};

// Those of a block of queries, and of one target. Each has so many bytes: a multiple of 32.
struct Signatures {
    const uint8_t *queries, *target;
    size_t bytes;
};

// Of a sketch. More allow wider bands, which fewer strangers share, and each is one more join.
constexpr int BANDS = 64;

// A gram's hash for each band is (gram ^ salt) * factor.
struct HashFunctions {
    uint16_t salts[BANDS], factors[BANDS];
};

constexpr int BATCH = 8;  // rows that are added up at once

struct Kernels {
    const char* name;
    int parts;  // vectors in a row of a tile
    void (*gram_rows)(Text, Scheme, int offset, uint32_t* rows);
    void (*spread)(Lanes* missing, int size, int span);
    int (*first_pass)(const Lanes* missing, PlanTable, int from, int to, Lanes*, int64_t* loads);
    bool (*second_pass)(const Lanes* missing, const uint32_t* rows, int count, int stride,
                        int spoiled, Lanes*);
    bool (*third_pass)(Band, int edits, Lanes*, int* rows);
    void (*edit_distances)(Query, const Text* texts, int count, int* edits);
    void (*map_zones)(Text query, Zones);
    int (*least_edits)(Zones, Text, int edits, int* ahead);
    int (*long_distance)(Query, Text, const int* ahead, int edits);
    bool (*cross_columns)(const Lanes* letters, Strips, Lanes* reached);
    int (*keep_close)(Signatures, const int* queries, int count, int most, int* kept);
    void (*lower_hashes)(const uint16_t* grams, int count, const HashFunctions*, int16_t* least);
    int (*count_same)(const uint8_t* one, const uint8_t* other, int bytes);
};
