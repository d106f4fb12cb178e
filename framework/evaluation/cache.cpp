#include "evaluation/cache.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace ravine::host {
namespace {

std::size_t ring_size_for(std::size_t width) {
  constexpr std::size_t most_numbers = 1U << 17U;  // A megabyte, which a processor's cache holds.
  return std::clamp<std::size_t>(most_numbers / width, 2, 2048);
}

std::uint16_t tag_of(std::uint64_t hash) { return static_cast<std::uint16_t>(hash >> 48U); }

/// For a few numbers, at least one, this is quicker than a call of the library.
double* copy_few(const double* from, std::size_t count, double* to) {
  for (std::size_t i = 0; i + 1 < count; i += 2) std::memcpy(to + i, from + i, 2 * sizeof *to);
  to[count - 1] = from[count - 1];
  return to + count;
}

}  // namespace

Cache::Cache(const Layout& layout, bool keeps_all)
    : layout_(layout),
      width_(layout.n + layout.value_count()),
      ring_size_(keeps_all ? 0 : ring_size_for(width_)),
      hints_(keeps_all ? nullptr : std::make_unique<Hints>()) {
  rows_.reserve(ring_size_ * width_);
  widen_ring();
}

/// Step by step, because to fill a whole ring takes longer than a small problem's search does.
[[gnu::noinline]] void Cache::widen_ring() {
  constexpr std::size_t rows_at_a_time = 64;
  // No point that is asked for equals NaN.
  rows_.resize(std::min(rows_.size() + rows_at_a_time * width_, ring_size_ * width_), not_a_number);
}

std::uint64_t Cache::hash(const double* x) const {
  // Two numbers to each wide multiplication, whose halves are folded together. The terms are
  // independent, so they overlap.
  std::uint64_t sum = 0;
  std::uint64_t key = 0x9e3779b97f4a7c15U;
  const auto add = [&](double a, double b) {
    key += 0xd1342543de82ef95U;
    const std::uint64_t left = std::bit_cast<std::uint64_t>(a) ^ key;
    const std::uint64_t right = std::bit_cast<std::uint64_t>(b) + key;
    sum +=
        (left * right) ^ static_cast<std::uint64_t>(static_cast<__uint128_t>(left) * right >> 64U);
  };
  const double* const end_of_pairs = x + layout_.n / 2 * 2;
  for (; x != end_of_pairs; x += 2) add(x[0], x[1]);
  if (layout_.n % 2 == 1) add(x[0], 0);
  return sum ^ (sum >> 32U);
}

std::size_t Cache::likely_row(std::uint64_t hash) const {
  if (ring_size_ == 0) {
    const auto found = index_.find(hash);
    return found != index_.end() ? found->second : no_row;
  }
  if (hash == pinned_.hash) return pinned_.row;
  const Hint& hint = (*hints_)[hash % hint_count];
  return hint.tag == tag_of(hash) ? hint.row : no_row;
}

bool Cache::recall(std::uint64_t hash, const ravine_batch& batch, std::size_t p) const {
  const std::size_t row = likely_row(hash);
  return row != no_row && recall_row(row, batch, p);
}

[[gnu::noinline]] bool Cache::recall_row(std::size_t row, const ravine_batch& batch,
                                         std::size_t p) const {
  const double* from = &rows_[row * width_];
  if (std::memcmp(from, batch.x + p * layout_.n, layout_.n * sizeof *from) != 0) return false;
  from += layout_.n;
  batch.status[p] = std::isnan(*from) ? RAVINE_POINT_FAILED : RAVINE_POINT_OK;
  for (std::size_t g = 0; g < group_count; from += layout_.rows[g++]) {
    std::copy_n(from, layout_.rows[g], batch.*value_fields[g] + p * layout_.rows[g]);
  }
  return true;
}

[[gnu::noinline]] std::size_t Cache::own_row(std::uint64_t hash) {
  const std::size_t row = index_.try_emplace(hash, index_.size()).first->second;
  rows_.resize(index_.size() * width_);
  return row;
}

std::size_t Cache::oldest_row(std::uint64_t hash) {
  const auto after = [this](std::size_t row) { return row + 1 < ring_size_ ? row + 1 : 0; };
  std::size_t row = after(last_.row);
  if (row == pinned_.row) row = after(row);
  if (row * width_ >= rows_.size()) widen_ring();
  (*hints_)[hash % hint_count] = {tag_of(hash), static_cast<std::uint16_t>(row)};
  return row;
}

void Cache::store(std::uint64_t hash, const ravine_batch& batch, std::size_t p, bool failed) {
  last_ = {hash, ring_size_ == 0 ? own_row(hash) : oldest_row(hash)};
  double* to = copy_few(batch.x + p * layout_.n, layout_.n, &rows_[last_.row * width_]);
  *to++ = failed ? not_a_number : batch.objective[p];
  if (layout_.has_only_objective) return;
  for (std::size_t g = 1; g < group_count; ++g) {
    if (layout_.rows[g] > 0)
      to = copy_few(batch.*value_fields[g] + p * layout_.rows[g], layout_.rows[g], to);
  }
}

void Cache::change_units(const RowUnits& from, const RowUnits& to) {
  for (std::size_t row = 0; row < rows_.size(); row += width_) {
    double& objective = rows_[row + layout_.n];
    double* const constraints = &objective + 1;
    double* const residuals = constraints + layout_.rows[1];
    for (std::size_t j = 0; j < layout_.rows[1]; ++j)
      constraints[j] *= from.of_constraint(j) / to.of_constraint(j);
    if (from.equations == to.equations || std::isnan(objective)) continue;
    objective = 0;
    for (std::size_t j = 0; j < layout_.rows[2]; ++j) {
      residuals[j] *= from.of_equation(j) / to.of_equation(j);
      objective += residuals[j] * residuals[j];
    }
  }
}

}  // namespace ravine::host
