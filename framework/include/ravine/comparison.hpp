// Several pipelines on one problem, side by side.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ravine/export.hpp"
#include "ravine/input_error.hpp"
#include "ravine/result.hpp"

namespace ravine {

namespace host {
struct Request;
}

struct ComparisonPlan {
  std::string file;
  std::vector<std::pair<std::string, std::string>> settings{};  ///< As for Solver::set.
  std::vector<std::string> plugin_path{};
  /// As for Solver::pipeline. With none, every method that fits the problem.
  std::vector<std::string> pipelines{};
  std::size_t seeds = 0;  ///< From the run file's on. 0: five, or one for a costly model.
  /// The objective to reach. With none, the run file's target, or else the best that a run finds.
  std::optional<double> optimum{};
  double tolerance = 1e-6;  ///< The largest error that is a success, times max(1, |optimum|).
  /// Called before each pipeline's runs, with its number from 1.
  std::function<void(const std::string& pipeline, std::size_t number, std::size_t count)> on_turn{};
};

struct ComparedRun {
  std::uint64_t seed = 1;
  Status status = Status::failed;
  std::string message;
  double objective = not_a_number;
  bool feasible = false;
  std::int64_t iterations = 0;  ///< Of the outermost stages that report any.
  std::int64_t cost = 0;
  double seconds = 0;
  std::vector<Improvement> history;

  double error = infinity;          ///< How far short of the optimum; infinite if not feasible.
  double cost_to_reach = infinity;  ///< When the error came within the tolerance.
  bool success = false;
};

/// One pipeline's runs, and their medians.
struct Contender {
  std::string pipeline;
  std::vector<ComparedRun> runs{};
  std::size_t successes = 0;
  double objective = not_a_number;
  double error = infinity;
  double iterations = 0;
  double cost = 0;
  double cost_to_reach = infinity;
  double seconds = 0;
};

struct Comparison {
  std::string name;
  bool maximize = false;
  double optimum = not_a_number;
  bool is_optimum_given = false;
  double tolerance = 0;     ///< The largest error that is a success.
  std::int64_t budget = 0;  ///< Of each run; INT64_MAX for no limit.
  bool interrupted = false;
  /// The most successes first, then the least cost to reach the optimum, then the least error.
  std::vector<Contender> contenders;
};

class RAVINE_API Comparer {
 public:
  explicit Comparer(ComparisonPlan plan);
  Comparer(const Comparer&) = delete;
  ~Comparer();

  /// Keeps no run folder. Throws InputError before the first evaluation.
  Comparison run();
  /// `run` then returns the runs that were complete. Safe from a signal handler.
  void cancel() noexcept;

 private:
  ComparisonPlan plan_;
  std::unique_ptr<host::Request> request_;
  std::atomic<bool> cancelled_ = false;
};

RAVINE_API std::string to_text(const Comparison& comparison);
RAVINE_API std::string to_json(const Comparison& comparison);
/// One HTML page with the table and the curves. Throws std::runtime_error if it cannot write.
RAVINE_API void write_report(const Comparison& comparison, const std::string& file);

}  // namespace ravine
