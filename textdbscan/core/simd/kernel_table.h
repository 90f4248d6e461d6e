// Every kernel, and the table of them. instruction_sets.h includes this once for each set, after
// defining its NAME, the vector types Bits and Words, and a few operations on those.

// Calls `function` with the text's units in their own type.
template <class Function>
INLINE auto with_units(Text text, Function function) {
    if (text.width == 1) return function(text.data);
    if (text.width == 2) return function((const uint16_t*)text.data);
    return function((const uint32_t*)text.data);
}

// For vectors at any address. A type's own `aligned(1)` is lost in a reference, under Clang.
template <class Vector>
INLINE Vector load(const void* at) {
    Vector vector;
    std::memcpy(&vector, at, sizeof vector);
    return vector;
}

template <class Vector>
INLINE void store(void* at, Vector vector) {
    std::memcpy(at, &vector, sizeof vector);
}

// Each may use those before it.
#include "passes.h"
#include "band.h"
#include "strips.h"
#include "myers.h"
#include "wavefront.h"
#include "zones.h"
#include "signatures.h"
#include "sketches.h"

static const Kernels KERNELS = {
    NAME, PARTS, gram_rows, spread, first_pass, second_pass, third_pass, edit_distances,
    map_zones, least_edits, long_distance, cross_columns, keep_close, lower_hashes, count_same,
};
