#include <catch2/catch.hpp>

#include "mapping/grid/vector_kernels.hpp"
#include "schemas/messages/maps.hpp"
#include "schemas/support/random.hpp"

namespace kelpie {
namespace {

TEST_CASE("Lowering cells agrees with a plain loop, in vectors and without") {
  UsePortableKernels(GENERATE(true, false));
  Random random(1);
  constexpr int kRows = 100;  // Each has a span as long as its number.
  GrowingGrid<std::uint8_t> cells(0, 0);
  cells.Cover({{0, 0}, {kRows + 7 + kKernelOverrun, kRows - 1}});
  std::vector<ViewRaster::Span> spans;
  std::vector<std::uint8_t> expected;
  for (int y = 0; y < kRows; ++y) {
    spans.push_back({{y % 7, y}, y});
    for (int x = 0; x < cells.stride(); ++x) {
      const int before = random.Chance(0.2) ? kUnknownCell : random.Index(101);
      cells[{x, y}] = before;
      const int lowered = std::max(0, (before == kUnknownCell ? 50 : before) - 9);
      expected.push_back(x >= y % 7 && x < y % 7 + y ? lowered : before);
    }
  }
  LowerOccupancy(spans, cells, 50, 9);
  CHECK(std::ranges::equal(expected, std::span(&cells[{0, 0}], expected.size())));
}

TEST_CASE("Summing rows agrees with a plain loop, in vectors and without") {
  UsePortableKernels(GENERATE(true, false));
  Random random(2);
  std::vector<std::uint8_t> cells(2000);
  for (std::uint8_t& cell : cells) cell = 100 + random.Index(64);
  std::vector<int> starts(400);  // The sums pass 32767.
  for (int& start : starts) start = random.Index(1800);

  std::vector<std::uint16_t> expected(std::size_t{3} * kKernelOverrun);
  for (std::size_t x = 0; x < expected.size(); ++x) {
    for (const int start : starts) expected[x] += cells[start + x];
  }
  std::vector<std::uint16_t> sums(expected.size());
  SumRows(cells.data(), starts, sums);
  CHECK(sums == expected);
}

}  // namespace
}  // namespace kelpie
