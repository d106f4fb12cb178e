#include "folder/replay.hpp"

#include "evaluation/model_watch.hpp"

namespace ravine::host {

/// Hands on the recalled points and the workers' answers, in the order in which they were asked
/// for.
class Replay::Merger final : public Receiver {
 public:
  explicit Merger(Receiver& next) : next_(next) {}

  /// Returns whether the point begins a new stretch.
  bool add(std::size_t batch, bool is_known) {
    const bool is_new = stretches_.empty() || stretches_.back().batch != batch ||
                        stretches_.back().is_known != is_known;
    if (is_new) stretches_.push_back({batch, 0, is_known});
    ++stretches_.back().count;
    return is_new;
  }

  bool deliver_known() {
    for (; at_ < stretches_.size() && stretches_[at_].is_known; ++at_) {
      if (!next_.receive(stretches_[at_].batch, stretches_[at_].count)) return false;
    }
    return true;
  }

  bool receive(std::size_t /*batch*/, std::size_t count) override {
    Stretch& stretch = stretches_[at_];
    if ((stretch.count -= count) == 0) ++at_;
    return next_.receive(stretch.batch, count) && deliver_known();
  }

 private:
  struct Stretch {
    std::size_t batch;
    std::size_t count;
    bool is_known;
  };

  Receiver& next_;
  std::vector<Stretch> stretches_;
  std::size_t at_ = 0;
};

bool Replay::is_checking() const {
  return run_.model_watch != nullptr && run_.model_watch->is_checking();
}

bool Replay::recall(const ravine_batch& call) {
  // Only the model itself can show whether it is alive now.
  if (is_checking() && has_called_model_) return false;
  const bool is_noisy = (run_.best_point.shape.flags & RAVINE_NOISY) != 0;
  // Both are asked, so that a resumed run reuses as many calls as an unbroken one.
  const bool is_reused = reused_ != nullptr && reused_->answer(call, layout_, is_noisy);
  if (own_ != nullptr && own_->answer(call, layout_, is_noisy)) return true;
  if (is_reused && listener_ != nullptr) listener_->call_ended(call);
  return is_reused;
}

ravine_code Replay::evaluate(std::span<const ravine_batch> batches, Receiver& receiver) {
  Merger merger(receiver);
  std::vector<ravine_batch> unknown;
  for (std::size_t b = 0; b < batches.size(); ++b) {
    for (std::size_t p = 0; p < batches[b].count; ++p) {
      const ravine_batch call = slice(batches[b], layout_, p, 1);
      const bool is_known = recall(call);
      const bool is_new = merger.add(b, is_known);
      saved_ += is_known && !is_checking() ? 1 : 0;
      has_called_model_ = !is_known;
      if (!is_known && is_new) unknown.push_back(call);
      if (!is_known && !is_new) ++unknown.back().count;
    }
  }
  if (!merger.deliver_known()) return RAVINE_STOP;
  if (unknown.empty()) return RAVINE_OK;

  // The time that the run took before it was broken off counts against its limit.
  if (own_ != nullptr) run_.skip_to(own_->seconds());
  return run_.drops_answers() ? RAVINE_STOP : workers_.evaluate(unknown, merger);
}

}  // namespace ravine::host
