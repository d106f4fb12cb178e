#include "evaluation/model_watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ravine::host {
namespace {

/// A model that fails now and then at any point must not be taken for dead.
constexpr int tries_per_check = 3;
/// Workers idle at the end of a piece, for about half a call in these many.
constexpr std::size_t calls_per_worker = 8;
/// How many ranks there are is not known here, so their pieces are those of a large job.
constexpr std::size_t assumed_ranks = 512;

std::size_t piece_for(const RunFile& file, const Shape& shape) {
  if ((shape.flags & RAVINE_EXTERNAL) == 0) return SIZE_MAX;
  return std::max<std::size_t>(ModelWatch::failures_per_check,
                               calls_per_worker * (file.mpi ? assumed_ranks : file.workers));
}

class Discarder final : public Receiver {
 public:
  bool receive(std::size_t /*batch*/, std::size_t /*count*/) override { return true; }
};

}  // namespace

/// Hands on the answers to a piece, under the numbers of the batches that it was cut from.
class ModelWatch::Renumbered final : public Receiver {
 public:
  explicit Renumbered(Receiver& next) : next_(next) {}
  bool receive(std::size_t batch, std::size_t count) override {
    return next_.receive(numbers[batch], count);
  }

  std::vector<ravine_batch> parts;
  std::vector<std::size_t> numbers;

 private:
  Receiver& next_;
};

ModelWatch::ModelWatch(RunState& run, const Shape& shape, Evaluator& whole)
    : run_(run),
      problem_(shape),
      layout_(problem_.raw()),
      whole_(whole),
      piece_(piece_for(run.file, shape)) {
  run.model_watch = this;
}

ravine_code ModelWatch::evaluate(std::span<const ravine_batch> batches, Receiver& receiver) {
  if (piece_ == SIZE_MAX) {
    const ravine_code code = whole_.evaluate(batches, receiver);
    if (code == RAVINE_OK) check();
    return has_died_ ? RAVINE_STOP : code;
  }
  std::size_t first = 0;
  for (std::size_t b = 0; b < batches.size();) {
    Renumbered piece(receiver);
    for (std::size_t room = piece_; room > 0 && b < batches.size();) {
      const std::size_t count = std::min(room, batches[b].count - first);
      piece.parts.push_back(slice(batches[b], layout_, first, count));
      piece.numbers.push_back(b);
      room -= count;
      first += count;
      if (first < batches[b].count) continue;
      first = 0;
      ++b;
    }
    if (const ravine_code code = whole_.evaluate(piece.parts, piece); code != RAVINE_OK)
      return code;
    check();
    if (run_.drops_answers()) return RAVINE_STOP;
  }
  return RAVINE_OK;
}

void ModelWatch::note_failure(Scope& scope, std::int64_t price) {
  const std::int64_t cost = run_.counts.cost();
  failures_ = cost - price == cost_at_failure_ ? failures_ + 1 : 1;
  cost_at_failure_ = cost;
  if (failures_ >= failures_per_check && pay_for_check(scope)) ++checks_paid_;
}

void ModelWatch::check_at_end(Scope& scope) {
  const bool has_just_failed = failures_ > 0 && run_.counts.cost() == cost_at_failure_;
  if (has_just_failed && pay_for_check(scope)) ++checks_paid_;
  check();
}

bool ModelWatch::pay_for_check(Scope& scope) {
  if (!run_.root.best_x.empty()) good_ = run_.root.best_x;
  if (good_.empty() || scope.allowance() <= 0) return false;
  ++run_.counts.values;
  RunState::charge(scope, 1);
  failures_ = 0;
  return true;
}

void ModelWatch::check() {
  for (; checks_paid_ > 0 && !run_.drops_answers(); --checks_paid_) {
    const LastWord why;
    int tries = 0;
    while (!still_answers(why)) {
      ++run_.counts.failed;
      if (++tries < tries_per_check && pay_for_check(run_.root)) continue;
      has_died_ = true;
      return run_.fail(fmt::format(
          "the model has stopped working, for it now fails at a point where it gave a value: {}",
          why.text().empty() ? "a number was not finite" : why.text()));
    }
  }
}

/// True also if the run ended before the model could show it.
bool ModelWatch::still_answers(const LastWord& why) {
  ravine_batch like{};
  like.why = why.sink();
  OwnedBatch call(layout_, 1, like);
  std::copy(good_.begin(), good_.end(), call.x(0).begin());
  Discarder discarder;
  is_checking_ = true;
  const ravine_code code = whole_.evaluate({&*call, 1}, discarder);
  is_checking_ = false;
  run_.poll_now();
  if (run_.drops_answers()) return true;

  bool is_good = code == RAVINE_OK && *call->status == RAVINE_POINT_OK;
  for (std::size_t g = 0; g < group_count; ++g) {
    const double* values = *call.*value_fields[g];
    is_good = is_good && std::all_of(values, values + layout_.rows[g],
                                     [](double value) { return std::isfinite(value); });
  }
  return is_good;
}

}  // namespace ravine::host
