#include "language/interpolant.hpp"

#include <algorithm>
#include <cassert>
#include <ravine/text.hpp>

namespace ravine::formula {
namespace {

/// Piece k + 1 begins at `borders[k]`.
class PieceFinder final : public Callee {
 public:
  explicit PieceFinder(Vector borders) : borders_(std::move(borders)) {}

  double value(Arguments x) const override {
    if (std::isnan(x[0])) return not_a_number;
    return static_cast<double>(std::ranges::upper_bound(borders_, x[0]) - borders_.begin());
  }
  std::string explain(Arguments /*x*/) const override { return "a table's point has no value"; }

 private:
  Vector borders_;
};

/// Its arguments are the knots, and then the point.
class CurvePieceFinder final : public Callee {
 public:
  explicit CurvePieceFinder(std::string name) : name_(std::move(name)) {}

  double value(Arguments arguments) const override {
    constexpr double printed_digits = 1e-6;  // A simulator may round the ends of its sweep.
    const Arguments knots = arguments.first(arguments.size() - 1);
    const double x = arguments.back();
    const double slack = printed_digits * (knots.back() - knots.front());
    if (!(slack > 0 && x >= knots.front() - slack && x <= knots.back() + slack) ||
        !std::ranges::is_sorted(knots))
      return not_a_number;
    const auto after = x < knots.back()
                           ? std::ranges::upper_bound(knots, std::max(x, knots.front()))
                           : std::ranges::lower_bound(knots, knots.back());
    return static_cast<double>(std::max<std::ptrdiff_t>(after - knots.begin() - 1, 0));
  }

  std::string explain(Arguments arguments) const override {
    const Arguments knots = arguments.first(arguments.size() - 1);
    if (!std::ranges::is_sorted(knots)) return "the grid of `" + name_ + "` does not rise";
    return name_ + '(' + show(arguments.back()) + ") is asked of a curve that runs from " +
           show(knots.front()) + " to " + show(knots.back());
  }

 private:
  std::string name_;
};

/// The straight lines from knot to knot.
struct Chords {
  Chords(Graph& graph, const Vector& knots, const std::vector<Term>& heights) {
    assert(knots.size() >= 2 && knots.size() == heights.size());
    for (std::size_t k = 0; k + 1 < knots.size(); ++k) {
      widths.push_back(knots[k + 1] - knots[k]);
      slopes.push_back(graph.divide(graph.subtract(heights[k + 1], heights[k]), widths[k]));
    }
  }

  Vector widths;
  std::vector<Term> slopes;
};

Term combination(Graph& graph, double p, Term a, double q, Term b) {
  const Term first = graph.multiply(p, a);
  return graph.add(first, graph.multiply(q, b));
}

/// One of the equations for the spline's slopes s: below s[k-1] + diagonal s[k] + above s[k+1].
struct SlopeEquation {
  double below;
  double diagonal;
  double above;
  Term right;
};

/// The equations of C. de Boor, A Practical Guide to Splines, chapter IV: the second derivative is
/// continuous at each inner knot, and the third at the second knot from either end.
std::vector<SlopeEquation> slope_equations(Graph& graph, const Chords& chords) {
  const auto& [h, d] = chords;
  const std::size_t last = h.size() - 1;
  const auto end_equation = [&](std::size_t outer, std::size_t inner) -> SlopeEquation {
    const double h0 = chords.widths[outer];
    const double h1 = chords.widths[inner];
    // Three knots have only one inner one, and the spline is a parabola.
    if (last == 1) return {1, 1, 1, graph.multiply(2, chords.slopes[outer])};
    return {h0 + h1, h1, h0 + h1,
            combination(graph, (3 * h0 + 2 * h1) * h1 / (h0 + h1), chords.slopes[outer],
                        h0 * h0 / (h0 + h1), chords.slopes[inner])};
  };
  std::vector<SlopeEquation> equations{end_equation(0, 1)};
  for (std::size_t k = 1; k <= last; ++k) {
    equations.push_back({h[k], 2 * (h[k - 1] + h[k]), h[k - 1],
                         combination(graph, 3 * h[k], d[k - 1], 3 * h[k - 1], d[k])});
  }
  equations.push_back(end_equation(last, last - 1));
  return equations;
}

/// The spline's slope at each knot, by elimination without pivoting, which these equations allow.
std::vector<Term> slopes_at_knots(Graph& graph, const Chords& chords) {
  if (chords.slopes.size() == 1) return {chords.slopes[0], chords.slopes[0]};
  std::vector<SlopeEquation> rows = slope_equations(graph, chords);
  for (std::size_t k = 1; k < rows.size(); ++k) {
    const double factor = rows[k].below / rows[k - 1].diagonal;
    rows[k].diagonal -= factor * rows[k - 1].above;
    rows[k].right = combination(graph, 1, rows[k].right, -factor, rows[k - 1].right);
  }
  std::vector<Term> slopes(rows.size());
  Term next = 0;
  for (std::size_t k = rows.size(); k-- > 0;) {
    const Term rest = combination(graph, 1, rows[k].right, -rows[k].above, next);
    next = slopes[k] = graph.divide(rest, rows[k].diagonal);
  }
  return slopes;
}

template <class T>
std::vector<T> with_first(T first, std::vector<T> rest) {
  rest.insert(rest.begin(), first);
  return rest;
}

}  // namespace

Interpolant::Interpolant(Callee::Pointer piece, std::vector<Term> origins,
                         std::vector<std::vector<Term>> coefficients)
    : piece_(std::move(piece)), origins_(std::move(origins)) {
  for (std::vector<Term>& of_a_power : coefficients)
    coefficients_.emplace_back(std::move(of_a_power));
}

/// The last knot is a piece of its own. So it has exactly its height, and has the slope of the
/// table: a variable with its bound there would otherwise seem to be at rest.
Interpolant Interpolant::linear(Graph& graph, const Vector& knots,
                                const std::vector<Term>& heights) {
  Vector borders = knots;
  borders.push_back(std::nextafter(knots.back(), infinity));
  std::vector<Term> origins = with_first<Term>(knots[0], {borders.begin(), borders.end()});
  std::vector<Term> slopes = with_first<Term>(0, Chords(graph, knots, heights).slopes);
  slopes.insert(slopes.end(), {slopes.back(), 0});
  std::vector<Term> levels = with_first(heights[0], heights);
  levels.push_back(heights.back());
  return {std::make_shared<PieceFinder>(std::move(borders)),
          std::move(origins),
          {std::move(slopes), std::move(levels)}};
}

Interpolant Interpolant::cubic(Graph& graph, const Vector& knots,
                               const std::vector<Term>& heights) {
  const Chords chords(graph, knots, heights);
  std::vector<Term> slopes = slopes_at_knots(graph, chords);
  std::vector<Term> cubes;
  std::vector<Term> squares;
  for (std::size_t k = 0; k < chords.widths.size(); ++k) {
    const double h = chords.widths[k];
    const Term left = graph.subtract(slopes[k], chords.slopes[k]);
    const Term right = graph.subtract(slopes[k + 1], chords.slopes[k]);
    cubes.push_back(graph.divide(graph.add(left, right), h * h));
    squares.push_back(combination(graph, -2 / h, left, -1 / h, right));
  }
  slopes.pop_back();
  return {std::make_shared<PieceFinder>(Vector(knots.begin() + 1, knots.end() - 1)),
          std::vector<Term>(knots.begin(), knots.end() - 1),
          {std::move(cubes), std::move(squares), std::move(slopes),
           std::vector(heights.begin(), heights.end() - 1)}};
}

Interpolant Interpolant::of_model(Graph& graph, const std::string& name,
                                  const std::vector<Term>& knots,
                                  const std::vector<Term>& heights) {
  Term list = knots[0];
  std::vector<Term> slopes;
  for (std::size_t k = 1; k < knots.size(); ++k) {
    list = graph.pair(list, knots[k]);
    const Term rise = graph.subtract(heights[k], heights[k - 1]);
    slopes.push_back(graph.divide(rise, graph.subtract(knots[k], knots[k - 1])));
  }
  slopes.emplace_back(0);
  Interpolant curve(std::make_shared<CurvePieceFinder>(name), knots, {std::move(slopes), heights});
  curve.knots_ = list;
  return curve;
}

Term Interpolant::at(Graph& graph, Term x) const {
  const Term piece = graph.call(piece_, knots_ ? graph.pair(*knots_, x) : x);
  const Term offset = graph.subtract(x, origins_.at(graph, piece));
  Term value = coefficients_[0].at(graph, piece);
  for (std::size_t k = 1; k < coefficients_.size(); ++k) {
    value = graph.multiply(value, offset);
    value = graph.add(value, coefficients_[k].at(graph, piece));
  }
  return value;
}

std::int64_t Interpolant::cost(Term x) const {
  if (x.known() && !knots_) return 1;
  return std::ssize(coefficients_) * (2 + coefficients_.back().cost());
}

}  // namespace ravine::formula
