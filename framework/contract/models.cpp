// What a model must do: fill its arrays, give the same values however it is asked, and have
// derivatives that agree with its values.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <future>

#include "contract/specimen.hpp"

namespace ravine::host::contract {
namespace {

void gives_values(const Subject& subject) {
  const Specimen specimen(subject);
  const std::vector<Answer> answers = specimen.ask(specimen.points(), specimen.order());
  if (std::all_of(answers.begin(), answers.end(), [](const Answer& a) { return a.failed; }))
    throw Breach("it has no value at its start, nor at any point tried near it");
}

void survives_its_bounds(const Subject& subject) {
  const Specimen specimen(subject);
  specimen.ask(specimen.corners(), specimen.order());
}

void decline_if_noisy(const Specimen& specimen) {
  if (specimen.is(RAVINE_NOISY)) throw Declined("it is noisy");
}

/// Code that also makes derivatives may round in another way.
bool agree(const Vector& a, const Vector& b) {
  double size = 0;
  for (const double entry : a) size = std::isfinite(entry) ? std::max(size, std::abs(entry)) : size;
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [&](double u, double v) { return u == v || std::abs(u - v) <= 1e-9 * size; });
}

void model_repeats_itself(const Subject& subject) {
  const Specimen specimen(subject);
  decline_if_noisy(specimen);
  const std::vector<Vector> points = specimen.points();
  const std::vector<Answer> together = specimen.ask(points, 0);
  for (std::size_t p = points.size(); p-- > 0;) {
    if (specimen.ask({points[p]}, 0)[0] != together[p]) {
      throw Breach(
          fmt::format("at x = [{}] it gives other values alone than in a batch; if it is noisy, "
                      "set RAVINE_NOISY",
                      fmt::join(points[p], ", ")));
    }
    if (specimen.order() == 0 || together[p].failed) continue;
    const Answer whole = specimen.ask({points[p]}, specimen.order())[0];
    if (whole.failed) continue;
    if (!agree(whole.values, together[p].values))
      throw Breach("its values change when derivatives are asked for too");
    const Answer added = specimen.ask({points[p]}, specimen.order(), RAVINE_VALUES_KNOWN)[0];
    if (!agree(whole.jacobian, added.jacobian) || !agree(whole.hessian, added.hessian))
      throw Breach("its derivatives change when the values are known already");
  }
}

void opens_twice(const Subject& subject) {
  const Specimen first(subject);
  decline_if_noisy(first);
  const std::vector<Answer> before = first.ask(first.points(), first.order());
  {
    const Specimen second(subject);
    if (second.ask(second.points(), second.order()) != before)
      throw Breach("opened a second time, it gives other values; keep no state in globals");
  }
  if (first.ask(first.points(), first.order()) != before)
    throw Breach("closing one copy of it changes another; keep no state in globals");
}

void model_runs_on_several_threads(const Subject& subject) {
  if (!subject.info().thread_safe) throw Declined("its manifest says `thread_safe: false`");
  const Specimen shared(subject);
  decline_if_noisy(shared);
  const std::vector<Vector> points = shared.points();
  const std::vector<Answer> alone = shared.ask(points, shared.order());
  const auto repeat = [&] {
    std::optional<Specimen> own;
    const Specimen& specimen = shared.is(RAVINE_CONCURRENT) ? shared : own.emplace(subject);
    // Long enough for the threads to overlap, even on one core.
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(30);
    do {
      if (specimen.ask(points, specimen.order()) != alone)
        throw Breach("calls from several threads disturb each other; keep no scratch between them");
    } while (std::chrono::steady_clock::now() < end);
  };
  std::future<void> other = std::async(std::launch::async, repeat);
  repeat();
  other.get();
}

/// The numbers whose slopes the derivatives of `order` are: the values, or the weighted gradient.
Vector level_below(const Specimen& specimen, const Answer& answer, int order) {
  if (order == 1) return answer.values;
  const std::size_t n = specimen.model().variable_count;
  Vector sum(n);
  for (std::size_t row = 0; row < answer.values.size(); ++row) {
    for (std::size_t i = 0; specimen.weight(row) != 0 && i < n; ++i)
      sum[i] += specimen.weight(row) * answer.jacobian[row * n + i];
  }
  return sum;
}

/// The slopes of chords to the left and to the right of a point, and their rounding error.
struct Chords {
  Vector left, right, error;
};

std::vector<Chords> chords_along(const Specimen& specimen, const Vector& x, std::size_t i,
                                 const Vector& here, int order) {
  const Variable& v = specimen.variable(i);
  const double precision = std::max(specimen.model().precision, 100 * epsilon);
  std::vector<Chords> all;
  for (const double share : {1e-3, 1e-5, 1e-7}) {
    const double step = share * std::max(std::abs(x[i]), 0.01 * v.scale);
    std::vector<Vector> ends(2, x);
    ends[0][i] -= step;
    ends[1][i] += step;
    if (ends[0][i] < v.lower || ends[1][i] > v.upper) continue;
    const std::vector<Answer> answers = specimen.ask(ends, order - 1);
    if (answers[0].failed || answers[1].failed) continue;
    Chords& chords = all.emplace_back(Chords{level_below(specimen, answers[0], order),
                                             level_below(specimen, answers[1], order), here});
    for (std::size_t row = 0; row < here.size(); ++row) {
      chords.left[row] = (here[row] - chords.left[row]) / (x[i] - ends[0][i]);
      chords.right[row] = (chords.right[row] - here[row]) / (ends[1][i] - x[i]);
      chords.error[row] = precision * std::abs(here[row]) / step;
    }
  }
  return all;
}

/// A true slope lies between the two chords, to within their difference: so it does at a kink,
/// too. The pair of chords that leaves the least room decides. Returns their mean if it does not.
std::optional<double> contradiction(double slope, const std::vector<Chords>& all, std::size_t row) {
  double least_room = infinity;
  double mean = slope;
  for (const Chords& chords : all) {
    const double room = std::abs(chords.right[row] - chords.left[row]) + chords.error[row];
    const double middle = (chords.left[row] + chords.right[row]) / 2;
    if (std::abs(slope - middle) <= 1e-6 * std::abs(middle)) return std::nullopt;
    if (room >= least_room) continue;
    least_room = room;
    mean = middle;
  }
  if (std::abs(slope - mean) > least_room + 1e-4 * std::abs(mean)) return mean;
  return std::nullopt;
}

void check_derivatives(const Subject& subject, int order) {
  const Specimen specimen(subject);
  if (specimen.order() < order) throw Declined("it offers none");
  decline_if_noisy(specimen);
  const std::size_t n = specimen.model().variable_count;
  bool has_compared = false;
  for (const Vector& x : specimen.points()) {
    const Answer answer = specimen.ask({x}, order)[0];
    if (answer.failed) continue;
    const Vector here = level_below(specimen, answer, order);
    for (std::size_t i = 0; i < n; ++i) {
      const Variable& v = specimen.variable(i);
      if (v.integer || !v.values.empty()) continue;
      const std::vector<Chords> chords = chords_along(specimen, x, i, here, order);
      for (std::size_t row = 0; !chords.empty() && row < here.size(); ++row) {
        const double slope = (order == 1 ? answer.jacobian : answer.hessian)[row * n + i];
        if (!std::isfinite(slope)) continue;
        has_compared = true;
        const std::optional<double> difference = contradiction(slope, chords, row);
        if (!difference) continue;
        throw Breach(fmt::format(
            "at x = [{}] it gives {:.8g} for the derivative of {} by `{}`, but differences give "
            "{:.8g}",
            fmt::join(x, ", "), slope,
            order == 1 ? specimen.value_name(row)
                       : "the weighted slope along `" + specimen.variable(row).name + '`',
            v.name, *difference));
      }
    }
  }
  if (!has_compared) throw Breach("it offers derivatives, but gives none at any point tried");
}

}  // namespace

std::vector<Case> model_cases() {
  return {plain_case("values", gives_values),
          plain_case("bounds", survives_its_bounds),
          plain_case("gradients", [](const Subject& subject) { check_derivatives(subject, 1); }),
          plain_case("hessians", [](const Subject& subject) { check_derivatives(subject, 2); }),
          plain_case("determinism", model_repeats_itself),
          plain_case("re-entrancy", opens_twice),
          plain_case("threads", model_runs_on_several_threads)};
}

}  // namespace ravine::host::contract
