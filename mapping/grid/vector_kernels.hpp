#pragma once

// The innermost loops, in the widest vector instructions that the processor turns out to have.
// They work on integers, so every processor gives the same bits.

#include <cstdint>
#include <span>

#include "mapping/grid/scan_view.hpp"

namespace kelpie {

// A kernel may touch this many cells beyond the end of a row, which must therefore exist.
inline constexpr int kKernelOverrun = 32;

// Lowers each cell by `step`, down to 0. An unknown cell counts as `undecided`.
void LowerOccupancy(std::span<const ViewRaster::Span> spans, GrowingGrid<std::uint8_t>& cells,
                    std::uint8_t undecided, std::uint8_t step);

// sums[x] becomes the sum of cells[start + x] over all `starts`. The size of `sums` is a multiple
// of kKernelOverrun, and no sum may exceed 65535.
void SumRows(const std::uint8_t* cells, std::span<const int> starts, std::span<std::uint16_t> sums);

// Makes the kernels use no vector instructions, or the best again. Not while one is running.
void UsePortableKernels(bool portable);

}  // namespace kelpie
