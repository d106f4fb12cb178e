// Limits on input, far above real use. Each turns a hang or a crash into a quick refusal.
#pragma once

#include <cstddef>

namespace ravine::host::limits {

inline constexpr std::size_t run_file_bytes = std::size_t{32} << 20U;
inline constexpr std::size_t data_file_bytes = std::size_t{1} << 30U;
inline constexpr std::size_t yaml_depth = 64;
inline constexpr std::size_t yaml_nodes = 5'000'000;  ///< With aliases expanded.
inline constexpr std::size_t variables = 1'000'000;
inline constexpr std::size_t catalogue_entries = 20'000'000;  ///< Over all variables.
inline constexpr std::size_t pipeline_depth = 64;
inline constexpr std::size_t stages = 100'000;  ///< With recipes expanded.
inline constexpr std::size_t workers = 4096;
inline constexpr std::size_t faults_shown = 50;

}  // namespace ravine::host::limits
