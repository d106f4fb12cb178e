#include "embedding/listed_entries.hpp"

#include <fmt/format.h>

#include <stdexcept>

namespace ravine::host {

void ListedEntries::check(std::size_t rows, std::size_t columns, const char* name) const {
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    if (entries_[k].row < rows && entries_[k].column < columns) continue;
    throw std::invalid_argument(
        fmt::format("entry {} of {} in the {}'s pattern lies outside its {} rows and {} columns",
                    k + 1, entries_.size(), name, rows, columns));
  }
}

Pattern ListedEntries::pack(std::size_t first, std::size_t count) {
  const auto belongs = [&](const Entry& e) { return e.row >= first && e.row < first + count; };
  std::vector<Pattern::Indices> rows(count);
  for (const Entry& e : entries_) {
    if (belongs(e)) rows[e.row - first].push_back(e.column);
  }
  Pattern pattern = Pattern::of_rows(std::move(rows));
  for (Entry& e : entries_) {
    if (belongs(e)) e.place = pattern.find(e.row - first, e.column);
  }
  return pattern;
}

}  // namespace ravine::host
