#include "evaluation/cache.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace ravine::host {

Cache::Cache(const Layout& layout, bool keeps_all)
    : layout_(layout), width_(layout.n + layout.value_count()), keeps_all_(keeps_all) {
  if (keeps_all) return;
  constexpr std::size_t most_numbers = 1U << 17U;  // A megabyte, which a processor's cache holds.
  slots_.resize(std::bit_floor(std::clamp<std::size_t>(most_numbers / width_, 2, 2048)));
  numbers_.resize(slots_.size() * width_);
}

std::uint64_t Cache::hash(const double* x) const {
  // Two numbers to each wide multiplication, whose halves are folded together. The terms are
  // independent, so they overlap.
  std::uint64_t sum = 0;
  std::uint64_t key = 0x9e3779b97f4a7c15U;
  const auto add = [&](double a, double b) {
    key += 0xd1342543de82ef95U;
    const auto product = static_cast<__uint128_t>(std::bit_cast<std::uint64_t>(a) ^ key) *
                         (std::bit_cast<std::uint64_t>(b) + key);
    sum += static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
  };
  const std::size_t n = layout_.n;
  for (std::size_t i = 1; i < n; i += 2) add(x[i - 1], x[i]);
  if (n % 2 == 1) add(x[n - 1], 0);
  return sum ^ (sum >> 32U);
}

bool Cache::holds(std::size_t slot, std::uint64_t hash, const double* x) const {
  return slots_[slot].hash == hash && slots_[slot].used &&
         std::memcmp(&numbers_[slot * width_], x, layout_.n * sizeof *x) == 0;
}

bool Cache::recall(std::uint64_t hash, const ravine_batch& batch, std::size_t p) const {
  const double* x = batch.x + p * layout_.n;
  std::size_t slot = 0;
  if (keeps_all_) {
    const auto found = index_.find(hash);
    if (found == index_.end() || !holds(slot = found->second, hash, x)) return false;
  } else {
    slot = hash & (slots_.size() - 1);
    if (!holds(slot, hash, x) && !holds(slot ^= 1U, hash, x)) return false;
  }
  batch.status[p] = slots_[slot].failed ? RAVINE_POINT_FAILED : RAVINE_POINT_OK;
  const double* from = &numbers_[slot * width_ + layout_.n];
  for (std::size_t g = 0; g < group_count; from += layout_.rows[g++]) {
    std::copy_n(from, layout_.rows[g], batch.*value_fields[g] + p * layout_.rows[g]);
  }
  return true;
}

[[gnu::noinline]] std::size_t Cache::own_slot(std::uint64_t hash) {
  const std::size_t slot = index_.try_emplace(hash, slots_.size()).first->second;
  slots_.resize(index_.size());
  numbers_.resize(slots_.size() * width_);
  return slot;
}

void Cache::store(std::uint64_t hash, const ravine_batch& batch, std::size_t p, bool failed) {
  if (keeps_all_) {
    last_ = own_slot(hash);
  } else {
    last_ = hash & (slots_.size() - 1);
    if (last_ == pinned_) last_ ^= 1U;
  }
  slots_[last_] = {hash, true, failed};
  double* to = std::copy_n(batch.x + p * layout_.n, layout_.n, &numbers_[last_ * width_]);
  *to++ = batch.objective[p];
  if (width_ == layout_.n + 1) return;
  for (std::size_t g = 1; g < group_count; ++g) {
    if (layout_.rows[g] > 0)
      to = std::copy_n(batch.*value_fields[g] + p * layout_.rows[g], layout_.rows[g], to);
  }
}

}  // namespace ravine::host
