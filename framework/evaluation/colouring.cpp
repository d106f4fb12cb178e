#include "evaluation/colouring.hpp"

#include <algorithm>
#include <numeric>

namespace ravine::host {
namespace {

using Indices = std::vector<std::size_t>;

/// Searching a row for a free colour takes the square of its length in all. In a longer row than
/// this, each variable simply takes a colour above those that the row has so far.
constexpr std::size_t longest_searched_row = 256;

/// Each variable in turn takes the lowest colour that none of its rows has yet.
Indices greedy_colours(std::span<const ravine_pattern> patterns, std::size_t n) {
  std::vector<Columns> columns;
  std::vector<Indices> floors;  // For each row, one more than its highest colour.
  for (const ravine_pattern& pattern : patterns) {
    columns.emplace_back(pattern, n);
    floors.emplace_back(pattern.row_count);
  }
  Indices colours(n);
  Indices barred_for(n, n);  // For each colour, the last variable that could not take it.
  for (std::size_t i = 0; i < n; ++i) {
    std::size_t& colour = colours[i];
    for (std::size_t m = 0; m < patterns.size(); ++m) {
      const std::size_t* starts = patterns[m].row_starts;
      for (const auto [row, place] : columns[m][i]) {
        if (starts[row + 1] - starts[row] > longest_searched_row) {
          colour = std::max(colour, floors[m][row]);
          continue;
        }
        for (std::size_t k = starts[row]; k < place; ++k)
          barred_for[colours[patterns[m].columns[k]]] = i;
      }
    }
    while (barred_for[colour] == i) ++colour;
    for (std::size_t m = 0; m < patterns.size(); ++m) {
      for (const auto [row, place] : columns[m][i])
        floors[m][row] = std::max(floors[m][row], colour + 1);
    }
  }
  return colours;
}

/// Where each key's items begin, if they are sorted by key; and at last where they all end.
Indices starts_by_key(std::span<const std::size_t> keys, std::size_t key_count) {
  Indices starts(key_count + 1);
  for (const std::size_t key : keys) ++starts[key + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

}  // namespace

Columns::Columns(const ravine_pattern& pattern, std::size_t n)
    : starts_(starts_by_key({pattern.columns, pattern.row_starts[pattern.row_count]}, n)),
      entries_(starts_.back()) {
  Indices next = starts_;
  for (std::size_t row = 0; row < pattern.row_count; ++row) {
    for (std::size_t k = pattern.row_starts[row]; k < pattern.row_starts[row + 1]; ++k)
      entries_[next[pattern.columns[k]]++] = {row, k};
  }
}

Colouring::Colouring(std::span<const ravine_pattern> patterns, std::size_t n) : variables_(n) {
  Indices colours(n);
  std::iota(colours.begin(), colours.end(), 0);
  if (!patterns.empty()) colours = greedy_colours(patterns, n);
  starts_ =
      starts_by_key(colours, n > 0 ? *std::max_element(colours.begin(), colours.end()) + 1 : 0);
  Indices next = starts_;
  for (std::size_t i = 0; i < n; ++i) variables_[next[colours[i]]++] = i;
}

}  // namespace ravine::host
