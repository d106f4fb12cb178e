// The `python` model. A call borrows an interpreter that is idle, or starts one, so there are as
// many as there are workers.
#include <atomic>
#include <cassert>
#include <cstring>
#include <memory>
#include <mutex>
#include <ravine/plugin.hpp>

#include "function_spec.hpp"
#include "interpreter.hpp"

namespace ravine::python {
namespace {

class Function {
 public:
  explicit Function(const Setup& setup) : setup_(setup), spec_(read_function_spec(setup)) {}

  Shape shape() const {
    Shape shape;
    shape.variables = setup_.variables();
    shape.outputs = spec_.outputs;
    shape.flags = RAVINE_CONCURRENT;
    if (!shape.outputs.empty()) shape.flags |= RAVINE_NO_GOAL;
    return shape;
  }

  void evaluate(const Call& call) {
    std::unique_ptr<Interpreter> python = borrow();
    const std::string_view point(reinterpret_cast<const char*>(call.x.data()), call.x.size_bytes());
    const Reply reply = python->ask(point, spec_.timeout, stopping_);
    if (reply.kind != Reply::Kind::lost) give_back(std::move(python));
    if (reply.kind == Reply::Kind::broken) throw Broken(reply.payload);
    if (reply.kind != Reply::Kind::answer) return report(call, reply.payload);

    call.objective = 0;
    const std::span numbers = call.outputs.empty() ? std::span(&call.objective, 1) : call.outputs;
    assert(reply.payload.size() == numbers.size_bytes());
    std::memcpy(numbers.data(), reply.payload.data(), numbers.size_bytes());
  }

 private:
  std::unique_ptr<Interpreter> borrow() {
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      std::unique_ptr<Interpreter> python = std::move(idle_.back());
      idle_.pop_back();
      return python;
    }
    auto python = std::make_unique<Interpreter>(spec_.interpreter, spec_.folder);
    // Imports are no part of a call, so they may take any time.
    const Reply loaded = python->ask(spec_.description, infinity, stopping_);
    if (loaded.kind != Reply::Kind::answer)
      throw Broken("cannot load the Python function: " + loaded.payload);
    return python;
  }

  void give_back(std::unique_ptr<Interpreter> python) {
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(python));
  }

  /// The first failure is shown, though not as a warning: a resumed run would lack that.
  void report(const Call& call, const std::string& reason) {
    const std::string line = "a call of the Python function failed: " + reason;
    const bool is_first = !has_failed_.exchange(true);
    setup_.raw()->log(setup_.raw(), is_first ? RAVINE_LOG_INFO : RAVINE_LOG_DETAIL, line.c_str());
    call.fail(reason.c_str());
  }

  Setup setup_;
  FunctionSpec spec_;
  std::function<bool()> stopping_ = [this] { return setup_.stopping(); };
  std::mutex mutex_;
  std::vector<std::unique_ptr<Interpreter>> idle_;
  std::atomic<bool> has_failed_ = false;
};

Model open(const Setup& setup) {
  const auto function = std::make_shared<Function>(setup);
  return Model::pointwise(function->shape(),
                          [function](const Call& call) { function->evaluate(call); });
}

}  // namespace
}  // namespace ravine::python

RAVINE_MODEL("python", ravine::python::open)
