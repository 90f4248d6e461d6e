// Compares signatures, which count a text's hashed bigrams in half a byte each.

INLINE int keep_close_by(size_t bytes, Signatures signatures, const int* queries, int count,
                         int most, int* __restrict kept) {
    int close = 0;
    for (int i = 0; i < count; i++) {
        const uint8_t* query = signatures.queries + queries[i] * bytes;
        if (__builtin_expect(nibbles_apart(query, signatures.target, bytes) <= most, 0))
            kept[close++] = queries[i];
    }
    return close;
}

// Keeps the queries whose counts differ from the target's by at most `most` in all.
static int keep_close(Signatures signatures, const int* queries, int count, int most, int* kept) {
    // The sizes of most lines get loops of their own, with the target in registers.
    if (signatures.bytes == 32) return keep_close_by(32, signatures, queries, count, most, kept);
    if (signatures.bytes == 64) return keep_close_by(64, signatures, queries, count, most, kept);
    return keep_close_by(signatures.bytes, signatures, queries, count, most, kept);
}
