#pragma once

#include <array>
#include <deque>
#include <vector>

namespace kelpie {

// A value for each of many states, of which a search touches few. References stay valid.
template <class Value>
class PagedTable {
 public:
  PagedTable(int size, const Value& blank) : pages_of_(size / kPageSize + 1) { blank_.fill(blank); }

  Value& operator[](int index) {
    Page*& page = pages_of_[index / kPageSize];
    if (page == nullptr) page = &pages_.emplace_back(blank_);
    return (*page)[index % kPageSize];
  }

 private:
  static constexpr int kPageSize = 16;
  using Page = std::array<Value, kPageSize>;

  Page blank_;
  std::vector<Page*> pages_of_;
  std::deque<Page> pages_;
};

}  // namespace kelpie
