#include "bridge.hpp"

#include <boost/context/protected_fixedsize_stack.hpp>
#include <csignal>
#include <optional>
#include <stdexcept>

namespace ravine::binding {
namespace {

/// Python's own handler of SIGINT only sets a flag, which nothing reads while a method computes or
/// a simulator runs. While this lives, the signal also cancels the innermost run.
class InterruptRelay {
 public:
  explicit InterruptRelay(Bridge& bridge) : outer_(listener.exchange(&bridge)) {
    if (outer_ != nullptr) return;
    sigaction(SIGINT, nullptr, &pythons);
    if (pythons.sa_handler == SIG_IGN || pythons.sa_handler == SIG_DFL) return;
    struct sigaction ours = pythons;
    ours.sa_handler = relay;
    sigaction(SIGINT, &ours, nullptr);
  }
  InterruptRelay(const InterruptRelay&) = delete;
  ~InterruptRelay() {
    struct sigaction now {};
    sigaction(SIGINT, nullptr, &now);
    if (outer_ == nullptr && now.sa_handler == relay) sigaction(SIGINT, &pythons, nullptr);
    listener = outer_;
  }

 private:
  static void relay(int signal) {
    pythons.sa_handler(signal);
    if (Bridge* bridge = listener.load()) bridge->cancel();
  }

  static inline std::atomic<Bridge*> listener = nullptr;
  static inline struct sigaction pythons {};
  Bridge* outer_;
};

}  // namespace

void check_signals() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

void Bridge::run_native(const std::function<void()>& work, bool hears_interrupt) {
  namespace context = boost::context;
  constexpr std::size_t stack_bytes = std::size_t{8} << 20U;  // As much as a thread gets.
  if (thread_ != std::thread::id()) throw std::logic_error("this search is running already");

  std::exception_ptr escaped;
  context::fiber native(std::allocator_arg, context::protected_fixedsize_stack(stack_bytes),
                        [&](context::fiber&& caller) {
                          caller_ = std::move(caller);
                          try {
                            work();
                          } catch (...) {
                            escaped = std::current_exception();
                          }
                          return std::move(caller_);
                        });
  std::optional<InterruptRelay> relay;
  if (hears_interrupt) relay.emplace(*this);
  thread_ = std::this_thread::get_id();
  while (native) {
    {
      const nb::gil_scoped_release unlocked;
      native = std::move(native).resume();
    }
    if (native) errand_succeeded_ = attempt(*errand_);
  }
  thread_ = {};
  if (escaped) std::rethrow_exception(escaped);
  attempt(check_signals);
}

bool Bridge::call_python(const std::function<void()>& errand) {
  if (is_cancelled_) return false;
  if (std::this_thread::get_id() != thread_) {  // A worker, which has no fibers.
    const nb::gil_scoped_acquire locked;
    return attempt(errand);
  }
  errand_ = &errand;
  caller_ = std::move(caller_).resume();
  return errand_succeeded_;
}

bool Bridge::attempt(const std::function<void()>& errand) noexcept {
  nb::object raised;
  try {
    errand();
    return true;
  } catch (const nb::python_error& error) {
    raised = nb::borrow(error.value());
  } catch (const std::exception& error) {
    raised = nb::handle(PyExc_RuntimeError)(error.what());
  }
  if (exception_.is_none()) exception_ = std::move(raised);
  cancel();
  return false;
}

void Bridge::cancel() noexcept {
  is_cancelled_ = true;
  solver_.cancel();
}

}  // namespace ravine::binding
