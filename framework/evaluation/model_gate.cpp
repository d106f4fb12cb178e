#include "evaluation/model_gate.hpp"

#include <fmt/format.h>

#include "evaluation/fiber.hpp"
#include "evaluation/model_watch.hpp"

namespace ravine::host {

ModelGate::ModelGate(RunState& run, Shape shape, Evaluator& evaluator, const ravine_problem* origin)
    : Gate(run, std::move(shape), origin),
      evaluator_(evaluator),
      direct_(evaluator.direct_model()) {
  const std::uint32_t flags = problem().flags;
  if ((flags & RAVINE_NOISY) == 0) cache_.emplace(layout(), (flags & RAVINE_COSTLY) != 0);
}

/// Fills the order with as many points as the budgets allow. Returns the price of the first point
/// that they do not allow, or 0.
std::int64_t ModelGate::plan(const ravine_batch& batch, Order& order) {
  Scope& scope = *order.scope;
  const std::int64_t allowance = scope.allowance();
  const std::int64_t derivatives =
      (wants_gradients(batch) ? 1 : 0) + (wants_hessian(batch) ? 1 : 0);
  std::size_t stretch_end = SIZE_MAX;
  bool has_known = false;
  for (std::size_t p = 0; p < batch.count; ++p) {
    if (batch.status[p] != RAVINE_POINT_OK) continue;
    const std::uint64_t hash = cache_ ? cache_->hash(batch.x + p * layout().n) : 0;
    const bool is_known = cache_ && cache_->recall(hash, batch, p);
    if (is_known && (derivatives == 0 || batch.status[p] != RAVINE_POINT_OK)) {
      take_from_cache(scope, batch, p);
      continue;
    }
    const std::int64_t price = derivatives + (is_known ? 0 : 1);
    if (price > allowance - order.unpaid) return price;
    order.unpaid += price;
    if (is_known) {
      if (!std::exchange(has_known, true)) order.known.reset(layout(), batch.count);
      copy_values(batch, p, *order.known, order.hashes.size(), layout());
    }
    order.hashes.push_back(hash);

    const std::uint32_t flags =
        passed_flags(batch) | (is_known ? unsigned{RAVINE_VALUES_KNOWN} : 0U);
    if (p != stretch_end || order.stretches.back().flags != flags) {
      ravine_batch& stretch = order.stretches.emplace_back(slice(batch, layout(), p, 0));
      stretch.size = size_in_use(stretch);
      stretch.flags = flags;
      stretch.why = why_.sink();
    }
    ++order.stretches.back().count;
    stretch_end = p + 1;
  }
  return 0;
}

/// On a cheap model this is most of the host's time, so all that it calls is inlined, but for the
/// rare cases, which are marked `noinline`.
[[gnu::flatten]] ravine_code ModelGate::evaluate(const ravine_batch& batch) {
  if (batch.count != 1 || wants_derivatives(batch) || !is_whole(batch))
    return Gate::evaluate(batch);
  Scope& scope = *run_.current;
  run_.poll();
  if (!may_call_directly(scope) || !allows(batch.x)) return Gate::evaluate(batch);
  return fetch_one_value(batch, scope);
}

ravine_code ModelGate::fetch(const ravine_batch& batch) {
  Scope& scope = *run_.current;
  const bool is_plain = batch.count == 1 && batch.status[0] == RAVINE_POINT_OK &&
                        !wants_derivatives(batch) && may_call_directly(scope);
  return is_plain ? fetch_one_value(batch, scope) : fetch_any(batch, scope);
}

bool ModelGate::may_call_directly(const Scope& scope) const {
  return direct_ != nullptr && run_.fiber == nullptr && scope.may_spend();
}

/// The commonest call, which needs no order and no evaluator.
ravine_code ModelGate::fetch_one_value(const ravine_batch& batch, Scope& scope) {
  batch.status[0] = RAVINE_POINT_OK;
  const std::uint64_t hash = cache_ ? cache_->hash(batch.x) : 0;
  if (cache_ && cache_->recall(hash, batch, 0)) {
    take_from_cache(scope, batch, 0);
    return RAVINE_OK;
  }
  ravine_batch call = values_of_first(batch, why_.sink());
  call.flags = passed_flags(batch);
  if (const ravine_code code = direct_->evaluate(direct_, &call); code != RAVINE_OK)
    return stop_for(code, scope);
  if (run_.drops_answers()) return RAVINE_STOP;
  ++run_.counts.values;
  RunState::charge(scope, 1);
  const bool are_good = judge_values(batch, 0);
  take_values(scope, batch, 0, hash, are_good, true);
  if (!are_good) {
    count_failure(scope, 1);
    check_model();
  }
  return run_.drops_answers() ? RAVINE_STOP : RAVINE_OK;
}

[[gnu::noinline]] void ModelGate::take_from_cache(Scope& scope, const ravine_batch& batch,
                                                  std::size_t p) {
  ++run_.counts.cached;
  RunState::note_idle(scope, 1);
  if (batch.status[p] == RAVINE_POINT_OK) record(scope, batch, p);
}

/// A model that gives up, when nothing has asked it to, is broken.
[[gnu::noinline]] ravine_code ModelGate::stop_for(ravine_code code, const Scope& scope) {
  run_.poll_now();
  if (code != RAVINE_STOP || scope.stopped() == nullptr)
    run_.fail("the model broke: " + why_.text());
  return RAVINE_STOP;
}

[[gnu::noinline]] ravine_code ModelGate::fetch_any(const ravine_batch& batch, Scope& scope) {
  const auto lease = orders_.lease();
  Order& order = *lease;
  order.gate = this;
  order.scope = &scope;
  order.stretches.clear();
  order.hashes.clear();
  order.received = order.received_of_stretch = 0;
  order.unpaid = 0;

  const std::int64_t unaffordable = plan(batch, order);
  if (!order.stretches.empty()) {
    // Charged before the call, so that children side by side cannot overspend together.
    RunState::charge(scope, order.unpaid);
    const ravine_code code = run_.fiber != nullptr ? run_.fiber->await(order.stretches, &order)
                                                   : evaluator_.evaluate(order.stretches, order);
    if (code != RAVINE_OK) {
      RunState::charge(scope, -order.unpaid);
      return stop_for(code, scope);
    }
  }
  if (unaffordable == 0) return RAVINE_OK;

  // The last of the budget may still buy the values, which a run with no point yet needs.
  if (unaffordable > 1 && !scope.best.exists() && scope.allowance() > 0 &&
      !run_.best_point.best.exists()) {
    fetch(values_of_first(batch, nullptr));
  }
  RunState::exhaust(scope, unaffordable);
  return RAVINE_STOP;
}

bool ModelGate::Order::receive(std::size_t batch, std::size_t count) {
  RunState& run = gate->run_;
  const ravine_batch& stretch = stretches[batch];
  // What follows the point that ends the run is dropped, so that the result does not depend on
  // how many points the workers had in hand.
  for (std::size_t i = 0; i < count && !run.drops_answers(); ++i, ++received) {
    const std::size_t p = received_of_stretch++;
    if ((stretch.flags & RAVINE_VALUES_KNOWN) != 0 && stretch.status[p] == RAVINE_POINT_OK)
      copy_values(*known, received, stretch, p, gate->layout());
    unpaid -= gate->commit(*scope, stretch, p, hashes[received]);
  }
  if (received_of_stretch == stretch.count) received_of_stretch = 0;
  if (received < hashes.size()) run.poll();
  return !run.drops_answers();
}

/// Counts an answer, and keeps it. Returns its price.
std::int64_t ModelGate::commit(Scope& scope, const ravine_batch& stretch, std::size_t p,
                               std::uint64_t hash) {
  run_.stage_name = scope.stage;
  Evaluations& counts = run_.counts;
  const std::int64_t before = counts.cost();
  const bool is_new = (stretch.flags & RAVINE_VALUES_KNOWN) == 0;
  counts.values += is_new ? 1 : 0;
  counts.gradients += wants_gradients(stretch) ? 1 : 0;
  counts.hessians += wants_hessian(stretch) ? 1 : 0;
  const std::int64_t price = counts.cost() - before;
  const bool are_good = judge_values(stretch, p);
  // When a call for derivatives fails, the values alone may still be there to be had.
  take_values(scope, stretch, p, hash, are_good, is_new && (are_good || price == 1));
  are_good ? judge_derivatives(stretch, p) : count_failure(scope, price);
  return price;
}

void ModelGate::take_values(Scope& scope, const ravine_batch& batch, std::size_t p,
                            std::uint64_t hash, bool are_good, bool may_store) {
  const bool is_stored = may_store && cache_;
  if (is_stored) cache_->store(hash, batch, p, !are_good);
  if (are_good && record(scope, batch, p) && is_stored) cache_->pin_last();
}

[[gnu::noinline]] void ModelGate::count_failure(Scope& scope, std::int64_t price) {
  // An outside program that has never worked is most likely set up wrongly.
  constexpr std::int64_t hopeless = 20;
  if (++run_.counts.failed == hopeless && run_.counts.values == hopeless &&
      (problem().flags & RAVINE_EXTERNAL) != 0) {
    run_.fail(fmt::format("the first {} calls all failed; the last: {}", hopeless, why_.text()));
  }
  if (run_.model_watch != nullptr) run_.model_watch->note_failure(scope, price);
}

/// A direct call goes past the watch, which must be told that the call is over.
[[gnu::noinline]] void ModelGate::check_model() const {
  if (run_.model_watch != nullptr) run_.model_watch->check();
}

}  // namespace ravine::host
