#include "session.hpp"

#include <nanobind/stl/string_view.h>

#include <algorithm>
#include <ravine/plugin.hpp>
#include <stdexcept>

#include "arrays.hpp"
#include "function_model.hpp"
#include "generator_stage.hpp"

namespace ravine::binding {
namespace {

/// The session whose native code runs on this thread. A plugin's `run` has no other way to it.
thread_local Session* running = nullptr;

class Entered {
 public:
  explicit Entered(Session* session) : outer_(std::exchange(running, session)) {}
  Entered(const Entered&) = delete;
  ~Entered() { running = outer_; }

 private:
  Session* outer_;
};

/// The rows of these stages count whole searches or checks, which nobody would call iterations.
bool takes_steps(const StagePlace& stage) {
  constexpr std::string_view others[] = {"multistart", "portfolio", "repeat", "restart", "verify"};
  return stage.own_problem && std::ranges::find(others, stage.name) == std::end(others);
}

}  // namespace

void Session::set_model(nb::handle description, nb::object answer) {
  answer_ = std::move(answer);
  solver.model(function_model(shape_from(description), bridge, answer_));
}

void Session::add_method(const std::string& name, std::string manifest, nb::object methods) {
  methods_ = std::move(methods);
  Method& method = plugins_.emplace_back(Method{name});
  method.plugin = stage_plugin<run_method>(method.name.c_str());
  solver.add_plugin(std::move(manifest), method.plugin);
}

Ending Session::run_method(Stage& stage) {
  return run_generator(stage, running->bridge, running->methods_);
}

Observer Session::observer() {
  Observer observer;
  observer.on_progress = [this](const Progress&) { return bridge.call_python(check_signals); };
  observer.on_iteration = [this](const Iteration& iteration) { note_iteration(iteration); };
  observer.on_log = [this](LogLevel level, std::string_view line) {
    if (level == LogLevel::detail || on_log.is_none()) return;
    bridge.call_python(
        [&] { on_log(level == LogLevel::warning, nb::bytes(line.data(), line.size())); });
  };
  return observer;
}

void Session::note_iteration(const Iteration& iteration) {
  if (!takes_steps(iteration.stage)) return;
  ++iterations;
  if (on_iteration.is_none() || iteration.x.empty()) return;
  bridge.call_python([&] { on_iteration(to_array(iteration.x), iteration.objective); });
}

void Session::run_native(const std::function<void()>& work) {
  const Entered entered(this);
  bridge.run_native(work, hears_interrupt);
}

Result Session::run() {
  Result result;
  run_native([&] { result = solver.observe(observer()).run(); });
  return result;
}

Result Session::evaluate_start() {
  Result result;
  run_native([&] { result = solver.evaluate_start(); });
  return result;
}

nb::object Session::ask() {
  if (!search_) run_native([this] { search_.emplace(solver.observe(observer())); });
  Vector points;
  for (const Call& call : search_->ask()) points.insert(points.end(), call.x.begin(), call.x.end());
  return to_array(points, search_->ask().size());
}

void Session::tell(nb::handle objectives, nb::handle constraints) {
  const std::span calls = search_.value().ask();
  const Numbers f(objectives);
  const Numbers c(constraints);
  const std::size_t m = calls.empty() ? 0 : calls[0].constraints.size();
  if (f.span().size() != calls.size() || c.span().size() != calls.size() * m)
    throw std::invalid_argument("the answers do not match the points");
  for (std::size_t p = 0; p < calls.size(); ++p) {
    calls[p].objective = f.span()[p];
    std::ranges::copy(c.span().subspan(p * m, m), calls[p].constraints.begin());
  }
  run_native([this] { search_->tell(); });
}

Result Session::finish() {
  Result result;
  run_native([&] { result = search_.value().result(); });
  return result;
}

void Session::close() {
  bridge.cancel();  // So the stages unwind without a call of Python, and need no bridge.
  const Entered entered(this);
  search_.reset();
  answer_ = methods_ = on_iteration = on_log = nb::none();
}

}  // namespace ravine::binding
