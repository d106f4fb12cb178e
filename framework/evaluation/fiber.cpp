#include "evaluation/fiber.hpp"

#include <utility>
#include <vector>

#include "evaluation/run_state.hpp"

namespace ravine::host {
namespace {

/// Passes each answer of a joined batch to the one who asked for it.
class Router final : public Receiver {
 public:
  void add(std::span<const ravine_batch> more, Receiver* receiver) {
    for (std::size_t b = 0; b < more.size(); ++b) {
      batches.push_back(more[b]);
      routes_.emplace_back(receiver, b);
    }
  }
  bool receive(std::size_t batch, std::size_t count) override {
    return routes_[batch].first->receive(routes_[batch].second, count);
  }

  std::vector<ravine_batch> batches;

 private:
  std::vector<std::pair<Receiver*, std::size_t>> routes_;
};

}  // namespace

void Fiber::resume() {
  paused_ = false;
  Fiber* const caller = std::exchange(run_.fiber, this);
  Scope* const callers_scope = std::exchange(run_.current, scope_);
  coroutine_.resume();
  scope_ = std::exchange(run_.current, callers_scope);
  run_.fiber = caller;
}

ravine_code Fiber::await(std::span<const ravine_batch> batches, Receiver* receiver) {
  batches_ = batches;
  receiver_ = receiver;
  answer_ = RAVINE_STOP;  // Stands if the job is abandoned before its round.
  coroutine_.suspend();
  batches_ = {};
  return answer_;
}

void Fiber::pause() {
  paused_ = true;
  coroutine_.suspend();
}

void Fiber::serve(std::span<Fiber* const> fibers, RunState& run, Evaluator& evaluator) {
  Router router;
  for (const Fiber* fiber : fibers) router.add(fiber->batches_, fiber->receiver_);
  const ravine_code code = run.fiber != nullptr ? run.fiber->await(router.batches, &router)
                                                : evaluator.evaluate(router.batches, router);
  for (Fiber* fiber : fibers) fiber->answer_ = code;
}

}  // namespace ravine::host
