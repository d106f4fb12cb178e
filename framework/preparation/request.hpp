// All that a Solver was told.
#pragma once

#include <atomic>
#include <filesystem>
#include <optional>
#include <ravine/model.hpp>
#include <ravine/observer.hpp>
#include <string>
#include <utility>
#include <vector>

#include "evaluation/traps.hpp"
#include "model/amendments.hpp"
#include "preparation/thrown.hpp"

namespace ravine {
class Solver;
}

namespace ravine::host {

inline std::uint64_t fresh_number() {
  static std::atomic<std::uint64_t> last = 0;
  return ++last;
}

struct Request {
  static Request& of(Solver& solver);

  std::filesystem::path file;  ///< The run file. If there is none, `text` is.
  std::string text;
  std::filesystem::path folder;
  std::optional<Model> model;

  std::optional<std::string> pipeline;
  std::vector<std::pair<std::string, std::string>> settings;
  std::vector<std::string> plugin_path;
  std::vector<std::pair<std::string, const ravine_plugin*>> plugins;
  /// Stands for those two lists. No other solver's, and no earlier state of them, has this number.
  std::uint64_t plugin_set = fresh_number();
  std::optional<std::uint64_t> seed;  ///< In place of the run file's.
  Amendments amendments;
  std::filesystem::path out;  ///< The run folder.
  std::filesystem::path reuse;
  bool resumes = false;
  bool resumes_if_kept = false;
  Observer observer;
  bool is_asked = false;           ///< An AskTell has a search under way.
  TrappingMode callers_mode;       ///< When the program last called the solver.
  const Shape* settled = nullptr;  ///< The whole problem, while a run is under way.
  Thrown thrown;
  std::atomic<bool> cancelled = false;
};

}  // namespace ravine::host
