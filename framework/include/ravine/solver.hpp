// Running a pipeline on a problem.
#pragma once

#include <cstdint>
#include <memory>
#include <ravine/model.hpp>
#include <string>
#include <vector>

#include "ravine/definition.hpp"
#include "ravine/export.hpp"
#include "ravine/input_error.hpp"
#include "ravine/observer.hpp"
#include "ravine/result.hpp"

namespace ravine {

namespace host {
struct Request;
}

/// What Solver::check found, when it found no fault.
struct Review {
  std::string name;
  std::string problem;   ///< In words: "4 variables, 7 constraints, exact derivatives".
  std::string pipeline;  ///< As YAML, with what `auto` chose.
  std::vector<std::string> warnings;
};

/// Holds a run file, or a problem, and the changes made to it. Nothing is read or checked until
/// `check` or `run`, which throw InputError. Each thread may run solvers of its own.
class RAVINE_API Solver {
 public:
  static Solver from_file(const std::string& path);
  /// Paths in the text are relative to `folder`.
  static Solver from_text(std::string yaml, const std::string& folder = ".");
  /// Goes on with the run kept in `folder`. Throws InputError if there is none.
  static Solver resume(const std::string& folder);
  /// Throws std::invalid_argument if it lists a variable or a row that it lacks.
  explicit Solver(Definition definition);
  explicit Solver(Model model);
  /// A problem with no function, for AskTell.
  explicit Solver(Shape shape);
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  /// The program's own model, whose outputs the run file's formulas may use.
  Solver& model(Model model);
  /// A stage's or a recipe's name, a file, or YAML text, in place of the run file's pipeline.
  Solver& pipeline(std::string pipeline);
  /// Sets a key of the run file, such as "budget.evaluations", to a value in YAML.
  Solver& set(std::string key, std::string value);
  Solver& budget(std::int64_t evaluations);
  Solver& seed(std::uint64_t seed);
  Solver& workers(std::size_t count);
  /// These two take the place of the problem's own, with a number for each variable in order, or
  /// with none to undo that. A solver that is run again after them reads and plans nothing anew.
  Solver& start(Values x);
  Solver& bounds(Values lower, Values upper);
  /// Keeps the run in this folder, which must be new or empty.
  Solver& out(const std::string& folder);
  /// The same, but goes on with the run that the folder holds, if it holds one.
  Solver& out_or_resume(const std::string& folder);
  /// Answers from the model's calls in an earlier run's folder, where it can.
  Solver& reuse(const std::string& folder);
  /// Searched for plugins and recipes before any other folder.
  Solver& plugin_path(const std::string& folder);
  /// Adds a plugin that is part of this program, with the text of its manifest.
  Solver& add_plugin(std::string manifest, const ravine_plugin& plugin);
  Solver& observe(Observer observer);

  /// Checks everything without evaluating. Loads a library from outside the installation only if
  /// `load_outside` is set.
  Review check(bool load_outside = false) const;
  /// Calls the model once, at the start, and keeps nothing.
  Result evaluate_start();
  Result run();
  /// Ends the run under way, or else the next, as `interrupted`. Safe from any thread, and from a
  /// signal handler.
  void cancel() noexcept;

 private:
  friend class AskTell;
  friend struct host::Request;
  Solver();
  std::unique_ptr<host::Request> request_;
};

}  // namespace ravine
