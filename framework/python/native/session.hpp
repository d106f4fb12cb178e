// A Solver, with the Python objects that its run calls.
#pragma once

#include <deque>
#include <optional>
#include <ravine/ask_tell.hpp>
#include <ravine/solver.hpp>

#include "bridge.hpp"

namespace ravine::binding {

/// It serves for one run. An exception from Python does not come out of these functions: it
/// interrupts the run, so that there is a result, and waits in the bridge.
class Session {
 public:
  explicit Session(Solver given) : solver(std::move(given)) {}
  Session(const Session&) = delete;
  ~Session() { close(); }

  /// `answer` is None for ask and tell.
  void set_model(nb::handle description, nb::object answer);
  void add_method(const std::string& name, std::string manifest, nb::object methods);

  Result run();
  Result evaluate_start();

  /// The points that are wanted now, as the rows of a matrix.
  nb::object ask();
  void tell(nb::handle objectives, nb::handle constraints);
  Result finish();

  /// Winds up a search, and lets go of the Python objects, which may refer to this one.
  void close();

  Solver solver;
  Bridge bridge{solver};
  bool hears_interrupt = false;
  nb::object on_iteration = nb::none();  ///< Takes the free variables and the objective.
  nb::object on_log = nb::none();        ///< Takes whether it warns, and a line.
  std::int64_t iterations = 0;

 private:
  void run_native(const std::function<void()>& work);
  Observer observer();
  void note_iteration(const Iteration& iteration);
  static Ending run_method(Stage& stage);

  struct Method {
    std::string name;
    ravine_plugin plugin{};
  };

  nb::object answer_;
  nb::object methods_;
  std::deque<Method> plugins_;
  std::optional<AskTell> search_;
};

}  // namespace ravine::binding
