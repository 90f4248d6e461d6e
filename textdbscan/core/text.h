// A view of one encoded text, shared by the Cython code and the vector kernels.
#pragma once
#include <cstdint>

struct Text {
    const uint8_t* data;
    int length;  // in units
    int width;   // bytes a unit: 1, 2 or 4
};
