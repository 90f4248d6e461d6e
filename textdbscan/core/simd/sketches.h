// The sketch's kernels. Its hashes have 16 bits, so that even the narrowest vectors hold eight.

constexpr int HASH_BYTES = std::min<int>(sizeof(Bits), 32);  // AVX-512F has no 16-bit lanes
typedef uint16_t Hashes __attribute__((vector_size(HASH_BYTES)));
typedef int16_t Signed __attribute__((vector_size(HASH_BYTES)));
typedef uint8_t Digest __attribute__((vector_size(HASH_BYTES)));

// Lowers each of the BANDS hashes in `least` to that of any of the grams.
static void lower_hashes(const uint16_t* grams, int count, const HashFunctions* functions,
                         int16_t* least) {
    constexpr int EACH = HASH_BYTES / sizeof(int16_t), VECTORS = BANDS / EACH;
    Signed lowest[VECTORS];
    std::memcpy(lowest, least, sizeof lowest);
    for (int g = 0; g < count; g++)
        for (int v = 0; v < VECTORS; v++) {
            Hashes salted = load<Hashes>(functions->salts + v * EACH) ^ grams[g];
            Signed hash = (Signed)(salted * load<Hashes>(functions->factors + v * EACH));
            lowest[v] = hash < lowest[v] ? hash : lowest[v];
        }
    std::memcpy(least, lowest, sizeof lowest);
}

// The number of places in which two digests agree. They have up to eight times BANDS bytes.
static int count_same(const uint8_t* one, const uint8_t* other, int bytes) {
    Digest same = {};
    for (int i = 0; i < bytes; i += BANDS)
        for (int j = i; j < i + BANDS; j += HASH_BYTES)
            same -= (Digest)(load<Digest>(one + j) == load<Digest>(other + j));
    uint64_t words[HASH_BYTES / 8], eight = 0;
    std::memcpy(words, &same, sizeof words);
    for (uint64_t word : words) eight += word;
    return sum_of_bytes(eight);
}
