#include "evaluation/call_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "evaluation/gate.hpp"

namespace ravine::host {
namespace {

bool are_all_finite(const Vector& numbers) {
  return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); });
}

/// The middle of the sizes of a value among the first calls, before the search has closed in.
template <class ValueOf>
double early_size(const std::vector<Point>& calls, const ValueOf& value_of) {
  const std::size_t early = 2 * (calls[0].x.size() + 1);
  Vector sizes;
  for (const Point& call : calls) {
    if (!call.failed && sizes.size() < early) sizes.push_back(std::abs(value_of(call)));
  }
  std::ranges::sort(sizes);
  return sizes[sizes.size() / 2];
}

}  // namespace

/// Notes each point on its way to the receiver, if there is one.
class CallLog::Tap final : public Receiver {
 public:
  Tap(CallLog& log, std::span<const ravine_batch> batches, Receiver* next)
      : log_(log), batches_(batches), next_(next) {}

  bool receive(std::size_t batch, std::size_t count) override {
    for (std::size_t i = 0; i < count; ++i) {
      note(slice(batches_[batch], log_.layout_, done_, 1));
      if (++done_ == batches_[batch].count) done_ = 0;
      if (next_ != nullptr && !next_->receive(batch, 1)) return false;
    }
    return true;
  }

 private:
  void note(const ravine_batch& answer) {
    if ((answer.flags & RAVINE_VALUES_KNOWN) != 0) return;
    const Layout& layout = log_.layout_;
    Point& call = log_.calls_.emplace_back();
    call.x.assign(answer.x, answer.x + layout.n);
    call.objective = *answer.objective;
    call.constraints.assign(answer.constraints, answer.constraints + layout.rows[1]);
    call.residuals.assign(answer.residuals, answer.residuals + layout.rows[2]);
    call.failed = *answer.status != RAVINE_POINT_OK || !std::isfinite(call.objective) ||
                  !are_all_finite(call.constraints) ||
                  !are_all_finite({answer.outputs, answer.outputs + layout.rows[3]});
  }

  CallLog& log_;
  std::span<const ravine_batch> batches_;
  Receiver* next_;
  std::size_t done_ = 0;
};

CallLog::CallLog(RunState& run, const Shape& shape, Evaluator& whole, std::vector<Vector> reusable)
    : run_(run),
      problem_(shape),
      layout_(problem_.raw()),
      whole_(whole),
      reusable_(std::move(reusable)) {
  run.calls = this;
}

ravine_code CallLog::evaluate(std::span<const ravine_batch> batches, Receiver& receiver) {
  std::size_t count = 0;
  for (const ravine_batch& batch : batches) count += batch.count;
  asked_ += count;
  rounds_ += (count + run_.file.workers - 1) / run_.file.workers;
  // Early enough to be of use to someone whose calls take an hour.
  constexpr std::size_t rounds_to_judge_by = 30;
  if (rounds_ >= rounds_to_judge_by) advise_on_workers();
  Tap tap(*this, batches, &receiver);
  return whole_.evaluate(batches, tap);
}

bool CallLog::is_allowed(const Vector& x) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (snap(problem_.raw(), i, x[i]) != x[i]) return false;
  }
  return true;
}

void CallLog::fetch_reusable() {
  if (reusable_.empty()) return;
  std::set<Vector> known;
  for (const Point& call : calls_) known.insert(call.x);
  for (const Vector& x : std::exchange(reusable_, {})) {
    if (!is_allowed(x) || !known.insert(x).second) continue;
    OwnedBatch call(layout_, 1);
    std::ranges::copy(x, call.x(0).begin());
    Tap tap(*this, {&*call, 1}, nullptr);
    whole_.evaluate({&*call, 1}, tap);
  }
}

void CallLog::copy_for(const Gate& gate, OwnedBatch& calls) {
  fetch_reusable();
  std::vector<const Point*> allowed;
  for (const Point& call : calls_) {
    if (is_allowed(call.x)) allowed.push_back(&call);
  }
  const Layout layout(gate.problem());
  const RowUnits& units = run_.best_point.units;
  calls.reset(layout, allowed.size());
  for (std::size_t p = 0; p < allowed.size(); ++p) {
    const Point& call = *allowed[p];
    const ravine_batch to = slice(*calls, layout, p, 1);
    std::ranges::copy(gate.without_fixed(call.x), calls.x(p).begin());
    *to.status = call.failed ? RAVINE_POINT_FAILED : RAVINE_POINT_OK;
    for (std::size_t j = 0; j < call.constraints.size(); ++j)
      to.constraints[j] = call.constraints[j] / units.of_constraint(j);
    double* end = to.residuals;
    for (std::size_t j = 0; j < call.residuals.size(); ++j)
      *end++ = call.residuals[j] / units.of_equation(j);
    *to.objective = units.equations.empty()
                        ? call.objective
                        : std::inner_product(to.residuals, end, to.residuals, 0.0);
  }
}

void CallLog::advise() {
  advise_on_workers();
  advise_on_near_miss();
}

/// This is no warning, because the result keeps those, and must not depend on the workers.
void CallLog::advise_on_workers() {
  constexpr double well_used = 0.7;
  constexpr std::size_t fewest_rounds = 5;
  const std::size_t workers = run_.file.workers;
  if (rounds_ < fewest_rounds || has_advised_on_workers_) return;
  const double busy = static_cast<double>(asked_) / static_cast<double>(rounds_ * workers);
  if (busy >= well_used) return;
  has_advised_on_workers_ = true;
  run_.messages.log(
      LogLevel::info,
      fmt::format(
          "the {} workers had work for only {:.0f}% of the time; {}", workers, 100 * busy,
          run_.file.batch < workers
              ? fmt::format("set `batch: {}`, so that `auto` or `surrogate` proposes that "
                            "many points at once",
                            workers)
              : "use `surrogate`, or a `population` or `width` that is a multiple of them"));
}

/// A limit is often a round number, and its author may gladly give a hair of it for a clear gain.
void CallLog::advise_on_near_miss() const {
  constexpr double narrow = 0.01;       // Of the constraint's size.
  constexpr double much_better = 0.01;  // Of the objective's size.
  constexpr double bargain = 10;        // The gain over the miss. On one slope they are alike.
  const BestPoint& best = run_.best_point;
  const Shape& shape = problem_.shape();
  const auto is_answer = [&](const Point& call) { return !call.failed && call.x == best.x; };
  const auto answer = std::ranges::find_if(calls_, is_answer);
  if (!best.best.feasible || answer == calls_.end() ||
      answer->objective != best.best.stated_objective)
    return;

  const double objective_size = std::max(
      std::abs(answer->objective),
      early_size(calls_, [&](const Point& p) { return p.objective - answer->objective; }) / 10);
  Vector sizes;
  for (std::size_t j = 0; j < shape.constraints.size(); ++j)
    sizes.push_back(early_size(calls_, [j](const Point& p) { return p.constraints[j]; }));
  const Point* found = &*answer;
  std::size_t missed = 0;
  for (const Point& call : calls_) {
    if (call.failed || call.objective >= found->objective || !is_allowed(call.x)) continue;
    double miss = 0;
    std::size_t worst = 0;
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      const double c = call.constraints[j];
      const double share = (shape.constraints[j].equality ? std::abs(c) : c) / sizes[j];
      if (!(share > miss)) continue;
      miss = share;
      worst = j;
    }
    const double gain = (answer->objective - call.objective) / objective_size;
    if (miss == 0 || miss > narrow || gain < std::max(much_better, bargain * miss)) continue;
    found = &call;
    missed = worst;
  }
  if (found == &*answer) return;

  constexpr std::size_t most_shown = 12;
  std::string point;
  for (std::size_t i = 0; i < std::min(found->x.size(), most_shown); ++i)
    point += fmt::format("{}{} = {:.7g}", i > 0 ? ", " : "", shape.variables[i].name, found->x[i]);
  run_.messages.warn(fmt::format(
      "a much better point, with the objective {:.6g}, missed `{}` by only {:.2g}: {}{}",
      best.signed_value(found->objective), shape.constraints[missed].name,
      std::abs(found->constraints[missed]), point, found->x.size() > most_shown ? ", ..." : ""));
}

CallsExtension::CallsExtension(RunState& run, const Gate* users_gate)
    : run_(run), users_gate_(users_gate), raw_{sizeof raw_, this, run.file.batch, earlier} {}

const void* CallsExtension::find(const char* name, std::uint32_t revision) const {
  const bool is_named = std::string_view(name) == RAVINE_CALLS && revision == RAVINE_CALLS_REVISION;
  return is_named ? &raw_ : nullptr;
}

const ravine_batch* CallsExtension::earlier(const ravine_calls* calls) noexcept {
  CallsExtension& self = *static_cast<CallsExtension*>(calls->self);
  if (self.users_gate_ == nullptr || self.run_.calls == nullptr) return nullptr;
  try {
    self.run_.calls->copy_for(*self.users_gate_, self.calls_);
    return &*self.calls_;
  } catch (...) {
    self.run_.fail_by_exception();
    return nullptr;
  }
}

}  // namespace ravine::host
