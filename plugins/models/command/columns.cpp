#include "columns.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numeric>
#include <queue>
#include <set>
#include <stdexcept>
#include <string>

#include "numbers.hpp"

namespace ravine::command {
namespace {

class TableReader {
 public:
  explicit TableReader(std::span<const std::size_t> places)
      : columns(places.size()), places_(places) {}

  /// False once the table has ended.
  bool take(std::string_view line) {
    const std::vector<Cell> cells = cells_of(line);
    const bool is_rule =
        std::ranges::none_of(line, [](unsigned char c) { return std::isalnum(c) != 0; });
    // In a table of one column, a line of stars is a number that overflowed its field.
    if (is_rule && !(width_ == 1 && cells.size() == 1 && cells[0].kind == Cell::Kind::spoilt))
      return follows_gap_ = true;
    if (!is_row(cells)) {
      std::string heading;
      for (const Cell& cell : cells) heading.append(cell.text) += ' ';
      if (width_ == 0) headings_.insert(heading);
      return follows_gap_ = headings_.contains(heading);
    }
    if (width_ == 0) {
      width_ = cells.size();
      has_labels_ = cells[0].kind == Cell::Kind::word;
    }
    follows_gap_ = false;
    for (std::size_t k = 0; k < places_.size(); ++k) {
      const Cell& cell = cells[places_[k]];
      if (cell.kind == Cell::Kind::spoilt)
        throw std::runtime_error("the table has `" + std::string(cell.text) + "` for a number");
      columns[k].push_back(cell.number);
    }
    return true;
  }

  std::vector<Vector> columns;

 private:
  /// A total under the table has a label that the rows lack, and another table another width.
  bool is_row(const std::vector<Cell>& cells) const {
    const auto has_number = [&](std::size_t place) {
      return place < cells.size() && cells[place].kind != Cell::Kind::word;
    };
    if (!std::ranges::all_of(places_, has_number)) return false;
    return width_ == 0 ||
           ((has_labels_ || has_number(0)) && (!follows_gap_ || cells.size() == width_));
  }

  std::span<const std::size_t> places_;
  std::set<std::string> headings_;
  std::size_t width_ = 0;  ///< Of the first row; 0 before it.
  bool has_labels_ = false;
  bool follows_gap_ = false;
};

double column_sum(const Vector& v) { return std::accumulate(v.begin(), v.end(), 0.0); }

/// The places of the `count` points to keep, by Douglas and Peucker's splitting.
std::vector<std::size_t> telling_points(const Vector& xs, const Vector& ys, std::size_t count) {
  struct Stretch {
    double miss;  ///< Of the chord, at `worst`.
    std::size_t first, worst, last;
    auto operator<=>(const Stretch&) const = default;
  };
  std::priority_queue<Stretch> stretches;
  const auto add = [&](std::size_t first, std::size_t last) {
    if (last - first < 2) return;
    Stretch stretch{0, first, (first + last) / 2, last};
    const double slope = xs[last] > xs[first] ? (ys[last] - ys[first]) / (xs[last] - xs[first]) : 0;
    for (std::size_t i = first + 1; i < last; ++i) {
      const double miss = std::abs(ys[first] + slope * (xs[i] - xs[first]) - ys[i]);
      if (miss > stretch.miss) stretch = {miss, first, i, last};
    }
    stretches.push(stretch);
  };
  std::vector<std::size_t> kept{0, xs.size() - 1};
  for (add(0, xs.size() - 1); kept.size() < count;) {
    const Stretch split = stretches.top();
    stretches.pop();
    kept.push_back(split.worst);
    add(split.first, split.worst);
    add(split.worst, split.last);
  }
  constexpr double tolerable_miss = 1e-4;  // Of the curve's range.
  const auto [least, most] = std::ranges::minmax(ys);
  if (stretches.top().miss > tolerable_miss * (most - least)) {
    throw std::runtime_error("the curve has " + std::to_string(xs.size()) + " points, and " +
                             std::to_string(count) + " cannot follow it; give it a larger `size`");
  }
  std::ranges::sort(kept);
  return kept;
}

}  // namespace

std::vector<Vector> read_columns(std::string_view text, std::span<const std::size_t> places) {
  TableReader reader(places);
  for (std::size_t from = 0, end = 0; from < text.size(); from = end + 1) {
    end = std::min(text.find('\n', from), text.size());
    if (!reader.take(text.substr(from, end - from))) break;
  }
  if (reader.columns[0].empty()) {
    throw std::runtime_error("no line has a number in column " +
                             std::to_string(std::ranges::max(places) + 1));
  }
  return std::move(reader.columns);
}

Reduction reduction_named(std::string_view name) {
  if (name == "max") return [](const Vector& v) { return std::ranges::max(v); };
  if (name == "min") return [](const Vector& v) { return std::ranges::min(v); };
  if (name == "max-abs")
    return [](const Vector& v) { return std::max(std::ranges::max(v), -std::ranges::min(v)); };
  if (name == "sum") return column_sum;
  if (name == "mean")
    return [](const Vector& v) { return column_sum(v) / static_cast<double>(v.size()); };
  if (name != "rms") return nullptr;
  return [](const Vector& v) {
    return std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0) /
                     static_cast<double>(v.size()));
  };
}

void write_curve(Vector abscissae, Vector values, std::span<double> room) {
  if (abscissae.front() > abscissae.back()) {
    std::ranges::reverse(abscissae);
    std::ranges::reverse(values);
  }
  if (!std::ranges::is_sorted(abscissae))
    throw std::runtime_error("the column `versus` both rises and falls, so it is no curve");
  const std::size_t count = room.size() / 2;
  std::vector<std::size_t> kept(abscissae.size());
  std::iota(kept.begin(), kept.end(), 0);
  if (kept.size() > count) kept = telling_points(abscissae, values, count);
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t i = kept[std::min(k, kept.size() - 1)];
    room[k] = values[i];
    room[count + k] = abscissae[i];
  }
}

}  // namespace ravine::command
