// Reading and writing a struct of the C interface that an older or a newer release has made.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "plugin.h"

namespace ravine::detail {

// The lengths of the first release. It never read `size`, so a plugin of that time may have left it
// at zero, and no struct is taken to be shorter than this.
inline constexpr std::size_t first_candidate_size =
    offsetof(ravine_candidate, step) + sizeof(double);
inline constexpr std::size_t first_iteration_size =
    offsetof(ravine_iteration, values) + sizeof(void*);
inline constexpr std::size_t first_job_size = offsetof(ravine_job, results) + sizeof(void*);
inline constexpr std::size_t first_batch_size = offsetof(ravine_batch, why) + sizeof(void*);

/// Whether the maker's struct has these first bytes.
template <class Struct>
bool reaches(const Struct& theirs, std::size_t bytes) {
  return theirs.size >= bytes;
}

/// The bytes that both sides know.
template <class Struct>
std::size_t shared_size(const Struct* theirs, std::size_t least) {
  std::size_t size = 0;
  std::memcpy(&size, theirs, sizeof size);
  return std::clamp(size, least, sizeof(Struct));
}

/// A copy of our own length. The fields that its maker did not know are zero.
template <class Struct>
Struct widened(const Struct* theirs, std::size_t least = 0) {
  Struct ours{};
  std::memcpy(&ours, theirs, shared_size(theirs, least));
  ours.size = sizeof ours;
  return ours;
}

/// Writes back as much of a widened copy as its maker has room for.
template <class Struct>
void write_back(Struct ours, Struct* theirs, std::size_t least) {
  std::memcpy(&ours.size, theirs, sizeof ours.size);
  std::memcpy(theirs, &ours, shared_size(theirs, least));
}

}  // namespace ravine::detail
