"""Splits texts into words as `str.split` does, and numbers words and other tokens."""

from libc.stdint cimport INT32_MAX

from textdbscan.core.hashing cimport GOLDEN, extended
from textdbscan.core.texts cimport (
    Packer,
    Texts,
    part_of,
    prefetch,
    same_units,
    skip,
    text_at,
    unit_at,
    view,
)

from array import array

cdef uint64_t HASHED = 1ULL << 63  # in a key that is a hash, and not the word itself
cdef int AHEAD = 8  # slots lie far apart, and are fetched this many words early


cdef class Vocabulary:
    """Numbers tokens as they first appear. Comparing their hashes would take two for one."""

    def __init__(self):
        self.slots.resize(1 << 8)
        self.others = {}

    def close(self):
        """From now on, all new tokens share one number. Threads can then share the vocabulary."""
        self.is_closed = True

    def numbered(self, tokens):
        return array("I", [self.number_of(token) for token in tokens])

    def number_of(self, token):
        if isinstance(token, str):
            return self.number(view(token))
        if token not in self.others:
            if self.is_closed:
                return self.keys.size()
            self.others[token] = self.enter(0, Text(NULL, 0, 1))
        return self.others[token]

    def split(self, Texts texts not None, int most):
        """The numbers of the first `most` words of each text."""
        cdef Packer packer = Packer()
        cdef vector[uint32_t] numbers
        cdef Py_ssize_t i, count = len(texts)
        cdef int start, end
        cdef Text text
        with nogil:
            for i in range(count):
                text, end = text_at(texts, i), 0
                numbers.clear()
                while numbers.size() < <size_t>most:
                    start = skip(text, end, True)
                    if start == text.length:
                        break
                    end = skip(text, start, False)
                    numbers.push_back(self.number(part_of(text, start, end)))
                packer.add(numbers.data(), numbers.size(), 4 if numbers.size() else 1)
        return packer.packed()

    def adopt(self, Vocabulary other not None, Texts texts not None):
        """Renumbers, in place, the texts that `other` has split."""
        cdef vector[uint32_t] ours = vector[uint32_t](other.keys.size())
        cdef Py_ssize_t i, p, count = len(texts), words = ours.size()
        cdef uint32_t* numbers
        with nogil:
            for i in range(words):
                if i + AHEAD < words:
                    prefetch(&self.slots[home(other.keys[i + AHEAD], self.slots.size())])
                ours[i] = self.find(other.keys[i], other.spelling(i))
            for i in range(count):
                numbers = <uint32_t*>text_at(texts, i).data
                for p in range(text_at(texts, i).length):
                    numbers[p] = ours[numbers[p]]

    cdef int number(self, Text word) except -1 nogil:
        return self.find(key_of(word), word)

    cdef int find(self, uint64_t key, Text word) except -1 nogil:
        cdef size_t place = home(key, self.slots.size())
        cdef Slot slot
        while (slot := self.slots[place]).key:
            if slot.key == key and (key < HASHED or same_units(word, self.spelling(slot.number))):
                return slot.number
            place = (place + 1) & (self.slots.size() - 1)
        if self.is_closed:
            return self.keys.size()
        cdef int number = self.enter(key, word)
        self.slots[place] = Slot(key, number)
        if 2 * self.keys.size() > self.slots.size():
            self.grow()
        return number

    cdef int enter(self, uint64_t key, Text word) except -1 nogil:
        cdef int i
        if self.keys.size() == INT32_MAX:
            with gil:
                raise ValueError("there are over two billion distinct words: split the rows")
        for i in range(word.length if key >= HASHED else 0):
            self.units.push_back(unit_at(word, i))
        self.ends.push_back(self.units.size())
        self.keys.push_back(key)
        return self.keys.size() - 1

    cdef Text spelling(self, int number) noexcept nogil:
        cdef size_t start = self.ends[number - 1] if number else 0
        return Text(<const unsigned char*>(self.units.data() + start), self.ends[number] - start, 4)

    cdef int grow(self) except -1 nogil:
        cdef vector[Slot] old
        cdef Slot slot
        cdef size_t place
        old.swap(self.slots)
        self.slots.resize(2 * old.size())
        for slot in old:
            if slot.key:
                place = home(slot.key, self.slots.size())
                while self.slots[place].key:
                    place = (place + 1) & (self.slots.size() - 1)
                self.slots[place] = slot
        return 0


cdef inline size_t home(uint64_t key, size_t slots) noexcept nogil:
    return ((key ^ key >> 29) * GOLDEN >> 32) * slots >> 32


cdef inline uint64_t key_of(Text word) noexcept nogil:
    """Most words have up to seven units of one byte each, and fit behind a leading 1."""
    cdef uint64_t spelt = 1, hash = 0
    cdef uint32_t unit, bits = 0
    cdef int i
    for i in range(word.length):
        unit = unit_at(word, i)
        spelt, hash, bits = spelt << 8 | unit, extended(hash, unit), bits | unit
    return spelt if word.length < 8 and bits < 256 else hash | HASHED
