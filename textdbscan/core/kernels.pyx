"""Picks the widest vector kernels that this processor can run."""


cdef extern from "simd/instruction_sets.h":
    const Kernels* supported_kernels(int)


cdef const Kernels* in_use


cdef const Kernels* kernels() noexcept nogil:
    return in_use


def vector_widths():
    """The names of the kernels that this processor can run, from the narrowest."""
    return [supported_kernels(i).name.decode() for i in range(3) if supported_kernels(i) != NULL]


def use_vector_width(name):
    global in_use
    in_use = supported_kernels(vector_widths().index(name))


use_vector_width(vector_widths().pop())
