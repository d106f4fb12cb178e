// A run file's settings, apart from what the model and the stages read for themselves.
#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "config/faults.hpp"
#include "config/variables.hpp"

namespace ravine::host {

inline constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

// The only plugins that the host knows by name.
inline constexpr std::string_view default_pipeline = "auto";
inline constexpr std::string_view formula_model = "formula";
inline constexpr std::string_view final_check = "verify";

struct Budget {
  std::int64_t evaluations = unlimited;
  double seconds = infinity;
  std::optional<double> target;  ///< In the user's sign.
};

struct RunFile {
  Node root;
  Node problem;
  Node pipeline;
  Node verify;  ///< Absent or true, false, or the options of the final check.
  std::filesystem::path folder;

  std::string name;
  std::vector<DeclaredVariable> variables;
  bool has_formulas = false;
  bool hide_derivatives = false;
  bool noisy = false;
  bool costly = false;
  bool relaxable = false;  ///< The model may be evaluated between its integers.
  double precision = 0;
  double tolerance = 1e-6;
  bool has_tolerance = false;  ///< The user gave it, so it is absolute for every row.

  Budget budget;
  std::uint64_t seed = 1;
  std::size_t batch = 1;  ///< How many points the search may propose at once.
  std::size_t workers = 1;
  bool mpi = false;
  bool isolate = false;
  double isolate_timeout = 0;  ///< Seconds for one call; 0 if none was given.
  std::vector<Node> plugin_path;
};

RunFile read_run_file(Node root, std::filesystem::path folder, Faults& faults);

}  // namespace ravine::host
