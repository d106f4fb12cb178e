// Telling a process that will never go on from one that is only slow.
#pragma once

#include <cstdint>
#include <optional>

namespace ravine::host {

/// The processor time of a process, in nanoseconds, if every thread of it waits with no time limit
/// for another of its threads. It is deadlocked if two looks, some time apart, give the same.
std::optional<std::int64_t> time_if_all_wait(int process);

}  // namespace ravine::host
