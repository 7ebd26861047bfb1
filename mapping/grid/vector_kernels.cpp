#include "mapping/grid/vector_kernels.hpp"

#include "schemas/messages/maps.hpp"

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mapping/grid/vector_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kelpie::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void LowerSpans(std::span<const ViewRaster::Span> spans, GrowingGrid<std::uint8_t>& cells,
                std::uint8_t undecided, std::uint8_t step) {
  const hn::CappedTag<std::uint8_t, kKernelOverrun> bytes;
  const int lanes = static_cast<int>(hn::Lanes(bytes));
  for (const ViewRaster::Span& span : spans) {
    std::uint8_t* row = &cells[span.first];
    for (int x = 0; x < span.count; x += lanes) {
      const auto before = hn::LoadU(bytes, row + x);
      const auto unknown = hn::Eq(before, hn::Set(bytes, kUnknownCell));
      const auto known = hn::IfThenElse(unknown, hn::Set(bytes, undecided), before);
      const auto lowered = hn::SaturatedSub(known, hn::Set(bytes, step));
      const auto within = hn::FirstN(bytes, std::min(lanes, span.count - x));
      hn::StoreU(hn::IfThenElse(within, lowered, before), bytes, row + x);
    }
  }
}

void SumRowsInLanes(const std::uint8_t* cells, std::span<const int> starts,
                    std::span<std::uint16_t> sums) {
  const hn::CappedTag<std::uint16_t, kKernelOverrun / 2> words;
  const hn::Rebind<std::uint8_t, decltype(words)> bytes;
  const std::size_t lanes = hn::Lanes(words);
  for (std::size_t x = 0; x < sums.size(); x += 2 * lanes) {
    auto left = hn::Zero(words);
    auto right = hn::Zero(words);
    for (const int start : starts) {
      const std::uint8_t* row = cells + start + x;
      left = hn::Add(left, hn::PromoteTo(words, hn::LoadU(bytes, row)));
      right = hn::Add(right, hn::PromoteTo(words, hn::LoadU(bytes, row + lanes)));
    }
    hn::StoreU(left, words, &sums[x]);
    hn::StoreU(right, words, &sums[x + lanes]);
  }
}

}  // namespace kelpie::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kelpie {

HWY_EXPORT(LowerSpans);
HWY_EXPORT(SumRowsInLanes);

void LowerOccupancy(std::span<const ViewRaster::Span> spans, GrowingGrid<std::uint8_t>& cells,
                    std::uint8_t undecided, std::uint8_t step) {
  HWY_DYNAMIC_DISPATCH(LowerSpans)(spans, cells, undecided, step);
}

void SumRows(const std::uint8_t* cells, std::span<const int> starts,
             std::span<std::uint16_t> sums) {
  HWY_DYNAMIC_DISPATCH(SumRowsInLanes)(cells, starts, sums);
}

void UsePortableKernels(bool portable) {
  hwy::SetSupportedTargetsForTest(portable ? HWY_BASELINE_SCALAR : 0);
}

}  // namespace kelpie
#endif
