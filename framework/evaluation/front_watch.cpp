#include "evaluation/front_watch.hpp"

#include "evaluation/contest.hpp"

namespace ravine::host {

/// Takes just the answers that the gate has counted, so that the workers make no difference.
class FrontWatch::Onlooker final : public Receiver {
 public:
  Onlooker(FrontWatch& watch, std::span<const ravine_batch> batches, Receiver& next)
      : watch_(watch), batches_(batches), next_(next) {}

  bool receive(std::size_t batch, std::size_t count) override {
    for (std::size_t i = 0; i < count; ++i) {
      const std::int64_t values = watch_.run_.counts.values;
      const bool wants_more = next_.receive(batch, 1);
      if (watch_.run_.counts.values > values)
        watch_.take(slice(batches_[batch], watch_.layout_, done_, 1));
      if (!wants_more) return false;
      if (++done_ == batches_[batch].count) done_ = 0;
    }
    return true;
  }

 private:
  FrontWatch& watch_;
  std::span<const ravine_batch> batches_;
  Receiver& next_;
  std::size_t done_ = 0;
};

FrontWatch::FrontWatch(const Shape& shape, Evaluator& next, const RunState& run,
                       std::function<RowUnits()> units)
    : whole_(shape),
      layout_(whole_.raw()),
      next_(next),
      run_(run),
      units_(std::move(units)),
      seen_(shape) {}

ravine_code FrontWatch::evaluate(std::span<const ravine_batch> batches, Receiver& receiver) {
  Onlooker onlooker(*this, batches, receiver);
  return next_.evaluate(batches, onlooker);
}

Vector FrontWatch::tolerances(const RowUnits& units) const {
  Vector each(whole_.raw().constraint_count, run_.file.tolerance);
  for (std::size_t j = 0; j < each.size(); ++j) each[j] *= units.of_constraint(j);
  return each;
}

void FrontWatch::take(const ravine_batch& point) {
  const ravine_problem& problem = whole_.raw();
  if (*point.status == RAVINE_POINT_FAILED ||
      is_fractional(problem, whole_.shape().structure, point.x))
    return;
  const RowUnits units = units_();
  Vector stated(problem.constraint_count);
  for (std::size_t j = 0; j < stated.size(); ++j)
    stated[j] = point.constraints[j] * units.of_constraint(j);
  seen_.offer({point.x, problem.variable_count}, stated, {point.outputs, problem.output_count},
              tolerances(units));
}

}  // namespace ravine::host
