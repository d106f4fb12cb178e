#include "workers/dispatcher.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ravine::host {
namespace {

/// Waking threads for less work than this takes longer than doing it.
constexpr double worth_waking = 200e-6;
/// Quick points are sent several at a time, about this much work in all.
constexpr double share_seconds = 5e-3;
constexpr std::chrono::milliseconds poll_interval{50};

}  // namespace

/// One call of `evaluate`.
class Dispatcher::Round {
 public:
  Round(Dispatcher& owner, std::span<const ravine_batch> batches, std::size_t points)
      : owner_(owner),
        pool_(*owner.pool_),
        batches_(batches),
        points_(points),
        in_hand_(pool_.size()),
        idle_(pool_.size()) {
    std::iota(idle_.rbegin(), idle_.rend(), 0);
    for (std::size_t b = 0; b < batches.size(); ++b) {
      waiting_.push_back({b, 0, batches[b].count});
      answered_.emplace_back(batches[b].count);
    }
  }

  /// No worker may be left writing to the batches.
  ~Round() {
    if (idle_.size() == pool_.size()) return;
    owner_.run_.abandon_calls();
    for (std::size_t worker = 0; worker < pool_.size(); ++worker) {
      if (in_hand_[worker].count > 0) pool_.recall(worker);
    }
    while (idle_.size() < pool_.size()) collect();
  }

  ravine_code run(Receiver& receiver) {
    while (next_batch_ < batches_.size()) {
      hand_out();
      const ravine_code code = collect();
      if (!deliver(receiver)) return RAVINE_STOP;
      if (code != RAVINE_OK) return code;
      owner_.run_.poll();
      if (owner_.run_.drops_answers() && next_batch_ < batches_.size()) return RAVINE_STOP;
    }
    return RAVINE_OK;
  }

 private:
  ravine_batch call_of(const Share& share) const {
    return slice(batches_[share.batch], owner_.layout_, share.first, share.count);
  }

  void hand_out() {
    while (!idle_.empty() && !waiting_.empty()) {
      Share& rest = waiting_.front();
      const Share share{rest.batch, rest.first, std::min(rest.count, owner_.share_size(points_)),
                        owner_.run_.seconds()};
      pool_.start(idle_.back(), call_of(share));
      in_hand_[idle_.back()] = share;
      idle_.pop_back();
      rest.first += share.count;
      if ((rest.count -= share.count) == 0) waiting_.pop_front();
    }
  }

  ravine_code collect() {
    const std::optional<WorkerPool::Done> done = pool_.wait(poll_interval);
    if (!done) return RAVINE_OK;
    Share share = std::exchange(in_hand_[done->worker], {});
    idle_.push_back(done->worker);
    if (done->code != RAVINE_OK) return done->code;
    if (done->culprit) {
      const std::size_t at = share.first + *done->culprit;
      for (const Share rest : {Share{share.batch, at + 1, share.first + share.count - at - 1},
                               Share{share.batch, share.first, at - share.first}}) {
        if (rest.count > 0) waiting_.push_front(rest);
      }
      share = {share.batch, at, 1, share.began};
    }
    if (done->lost && share.count > 1) {
      // Only one of these points killed the worker: they go out again one by one.
      for (std::size_t i = share.count; i-- > 0;)
        waiting_.push_front({share.batch, share.first + i, 1});
      return RAVINE_OK;
    }
    const ravine_batch call = call_of(share);
    if (done->lost) call.status[0] = RAVINE_POINT_FAILED;
    owner_.measure(owner_.run_.seconds() - share.began, share.count);
    if (owner_.listener_ != nullptr) owner_.listener_->call_ended(call);
    std::fill_n(answered_[share.batch].begin() + static_cast<std::ptrdiff_t>(share.first),
                share.count, true);
    return RAVINE_OK;
  }

  bool deliver(Receiver& receiver) {
    for (; next_batch_ < batches_.size(); ++next_batch_, next_point_ = 0) {
      const std::vector<bool>& answered = answered_[next_batch_];
      const std::size_t first = next_point_;
      while (next_point_ < answered.size() && answered[next_point_]) ++next_point_;
      if (next_point_ > first && !receiver.receive(next_batch_, next_point_ - first)) return false;
      if (next_point_ < answered.size()) break;
    }
    return true;
  }

  Dispatcher& owner_;
  WorkerPool& pool_;
  std::span<const ravine_batch> batches_;
  std::size_t points_;
  std::deque<Share> waiting_;
  std::vector<Share> in_hand_;
  std::vector<std::size_t> idle_;
  std::vector<std::vector<bool>> answered_;
  std::size_t next_batch_ = 0;
  std::size_t next_point_ = 0;
};

Dispatcher::Dispatcher(const ravine_problem& model, std::unique_ptr<WorkerPool> pool, RunState& run,
                       CallListener* listener)
    : layout_(model),
      pool_(std::move(pool)),
      run_(run),
      listener_(listener),
      here_(model, listener),
      seconds_per_point_(infinity) {}

ravine_code Dispatcher::evaluate(std::span<const ravine_batch> batches, Receiver& receiver) {
  std::size_t points = 0;
  for (const ravine_batch& batch : batches) points += batch.count;
  const bool is_slight =
      points <= 1 || static_cast<double>(points) * seconds_per_point_ < worth_waking;
  if (pool_->shares_memory() && is_slight) return evaluate_here(batches, points, receiver);
  try {
    return Round(*this, batches, points).run(receiver);
  } catch (...) {
    run_.fail_by_exception();
    return RAVINE_ERROR;
  }
}

ravine_code Dispatcher::evaluate_here(std::span<const ravine_batch> batches, std::size_t points,
                                      Receiver& receiver) {
  // Reading the clock costs as much as a cheap model does, so it is done only now and then.
  constexpr unsigned timed_every = 32;
  if (points == 0 || rounds_here_++ % timed_every != 0) return here_.evaluate(batches, receiver);
  const double began = run_.seconds();
  const ravine_code code = here_.evaluate(batches, receiver);
  measure(run_.seconds() - began, points);
  return code;
}

std::size_t Dispatcher::share_size(std::size_t points) const {
  const double fair = std::ceil(static_cast<double>(points) / static_cast<double>(pool_->size()));
  return static_cast<std::size_t>(std::clamp(share_seconds / seconds_per_point_, 1.0, fair));
}

void Dispatcher::measure(double seconds, std::size_t points) {
  const double latest = std::max(seconds, 1e-9) / static_cast<double>(points);
  seconds_per_point_ = std::isinf(seconds_per_point_) ? latest : (seconds_per_point_ + latest) / 2;
}

}  // namespace ravine::host
