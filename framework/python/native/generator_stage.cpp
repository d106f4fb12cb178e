#include "generator_stage.hpp"

#include <nanobind/stl/string.h>

#include <optional>
#include <ravine/result.hpp>

#include "arrays.hpp"

namespace ravine::binding {
namespace {

using namespace nb::literals;

std::size_t begin_generator(const Stage& stage, nb::handle methods) {
  const Problem& problem = stage.problem();
  nb::list starts;
  for (const Candidate& candidate : stage.candidates()) starts.append(to_array(candidate.x));
  nb::list is_discrete;
  for (std::size_t i = 0; i < problem.size(); ++i) is_discrete.append(problem.is_discrete(i));
  return nb::cast<std::size_t>(methods.attr("begin")(
      to_json(Value(*stage.raw()->options)), "starts"_a = starts,
      "lower"_a = to_array(problem.lower()), "upper"_a = to_array(problem.upper()),
      "scale"_a = to_array(problem.scale()), "discrete"_a = is_discrete,
      "seed"_a = stage.raw()->seed, "budget"_a = stage.budget_left()));
}

nb::list answers_for(std::span<const Point> points) {
  nb::list answers;
  for (const Point& p : points) {
    answers.append(nb::make_tuple(p.failed ? infinity : p.objective, to_array(p.x), p.feasible,
                                  p.violation, to_array(p.constraints), to_array(p.residuals)));
  }
  return answers;
}

std::vector<Point> points_in(nb::handle matrix, std::size_t n) {
  const Numbers numbers(matrix);
  std::vector<Point> points(nb::len(matrix));
  for (std::size_t p = 0; p < points.size(); ++p) {
    const std::span row = numbers.span().subspan(p * n, n);
    points[p].x.assign(row.begin(), row.end());
  }
  return points;
}

}  // namespace

Ending run_generator(Stage& stage, Bridge& bridge, nb::handle methods) {
  std::size_t generator = 0;
  bridge.call_python([&] { generator = begin_generator(stage, methods); });

  std::vector<Point> points;
  std::optional<std::string> message;
  const auto step = [&] {
    const nb::object next = methods.attr("step")(generator, answers_for(points));
    if (nb::isinstance<nb::str>(next)) message = nb::cast<std::string>(next);
    if (!message) points = points_in(next, stage.problem().size());
  };
  for (Point best; bridge.call_python(step);) {
    if (message) return converged(*message);
    stage.problem().update(points);
    for (const Point& point : points) {
      if (better(point, best)) best = point;
    }
    if (!best.failed) stage.report(best, {{"points", points.size()}});
  }
  // The run is cancelled, and the gate says so at the next call.
  stage.problem().evaluate(stage.candidates()[0].x);
  throw Stopped{};
}

}  // namespace ravine::binding
