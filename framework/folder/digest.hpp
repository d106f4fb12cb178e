// Checksums, to notice accidents: a changed file, a torn row. They are stored, so they never
// change.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <ravine/random.hpp>
#include <string_view>

namespace ravine::host {

/// SplitMix64's finaliser over each eight bytes in turn.
inline std::uint64_t digest(std::string_view bytes, std::uint64_t seed = 0) {
  std::uint64_t sum = mix_seed(seed, bytes.size());
  for (std::size_t at = 0; at < bytes.size(); at += sizeof sum) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes.data() + at, std::min(sizeof word, bytes.size() - at));
    sum = mix_seed(sum, word);
  }
  return sum;
}

}  // namespace ravine::host
