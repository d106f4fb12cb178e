#include "random_problem.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <ravine/point.hpp>
#include <ravine/random.hpp>
#include <ravine/text.hpp>

namespace ravine::test {
namespace {

std::string literal(double number) { return '(' + show(number, 17) + ')'; }

/// A function of the discrete variables, as a formula and as code.
struct Piece {
  std::string text;
  std::function<double(const Vector&)> at;
};

/// piece + slope·y + curvature·y², where y is the real variable, from -10 to 10.
struct Function {
  Piece piece;
  double slope = 0;
  double curvature = 0;
  bool is_equality = false;
};

class Generator {
 public:
  Generator(Family family, std::uint64_t seed) : random(seed), family_(family) {}

  double whole(int low, int high) {
    return low + static_cast<double>(random.index(static_cast<std::size_t>(high - low) + 1));
  }
  bool chance(double share) { return random.uniform() < share; }

  std::string add_variable() {
    const std::string head = "    x" + std::to_string(values.size()) + ": ";
    const bool is_catalogue = chance(0.25);
    Vector& own = values.emplace_back(1, whole(-3, 1));
    std::string list = show(own[0]);
    for (std::size_t more = 1 + random.index(5); more > 0; --more) {
      own.push_back(own.back() + (is_catalogue ? whole(1, 6) / 4 : 1));
      list += ", " + show(own.back());
    }
    if (is_catalogue) return head + "{values: [" + list + "]}\n";
    return head + "{type: integer, lower: " + show(own[0]) + ", upper: " + show(own.back()) + "}\n";
  }

  Piece affine(double constant) {
    Vector weights;
    std::string text = '(' + literal(constant);
    for (std::size_t i = 0; i < values.size(); ++i) {
      weights.push_back(chance(0.25) ? 0 : whole(-4, 4));
      text += " + " + literal(weights[i]) + "*x" + std::to_string(i);
    }
    // With no variable in it, a formula that has no value would be refused.
    return {text + " + x0/2)", [=](const Vector& x) {
              return std::inner_product(x.begin(), x.end(), weights.begin(), constant) + x[0] / 2;
            }};
  }

  Function function(double constant, bool has_real, bool is_curved) {
    Function made{affine(constant)};
    is_curved = is_curved && family_ != Family::linear;
    for (std::size_t terms = is_curved ? 1 + random.index(2) : 0; terms > 0; --terms) {
      const Piece term = curved();
      made.piece = {made.piece.text + " + " + term.text,
                    [a = made.piece.at, b = term.at](const Vector& x) { return a(x) + b(x); }};
    }
    made.slope = has_real ? whole(-3, 3) : 0;
    made.curvature = has_real && is_curved ? whole(0, 2) / 4 : 0;
    return made;
  }

  Random random;
  std::vector<Vector> values;

 private:
  Piece curved() {
    using N = double;
    using std::abs;
    struct Pattern {
      const char* text;
      N (*at)(N, N);
    };
    // The convex ones come first, and then the convex ones that may fail.
    static const std::vector<Pattern> patterns{
        {"A^2/8", [](N a, N) { return a * a / 8; }},
        {"(A*A - A*B + B*B)/16", [](N a, N b) { return (a * a - a * b + b * b) / 16; }},
        {"exp(A/8)", [](N a, N) { return std::exp(a / 8); }},
        {"abs(A)", [](N a, N) { return abs(a); }},
        {"max(A, B^2/8)", [](N a, N b) { return std::max(a, b * b / 8); }},
        {"sqrt(1 + A^2 + 2*B^2)", [](N a, N b) { return std::sqrt(1 + a * a + 2 * b * b); }},
        {"(A/6)^4", [](N a, N) { return std::pow(a / 6, 4); }},
        {"-3*log(A + 3)", [](N a, N) { return -3 * std::log(a + 3); }},
        {"-2*sqrt(A + 2)", [](N a, N) { return -2 * std::sqrt(a + 2); }},
        {"(A + 4)^1.5/4", [](N a, N) { return std::pow(a + 4, 1.5) / 4; }},
        {"A*B/8", [](N a, N b) { return a * b / 8; }},
        {"(A*A - 2.5*A*B + B*B)/16", [](N a, N b) { return (a * a - 2.5 * a * b + b * b) / 16; }},
        {"-A^2/8", [](N a, N) { return -a * a / 8; }},
        {"(A/4)^3", [](N a, N) { return std::pow(a / 4, 3); }},
        {"4/(A + 0.3)", [](N a, N) { return 4 / (a + 0.3); }},
        {"2/(A + 0.3)^2", [](N a, N) { return 2 / ((a + 0.3) * (a + 0.3)); }},
        {"A/(A + 0.3)", [](N a, N) { return a / (a + 0.3); }},
        {"(A^2/9 - 2)^2", [](N a, N) { return std::pow(a * a / 9 - 2, 2); }},
        {"abs(abs(A) - 3)", [](N a, N) { return abs(abs(a) - 3); }},
        {"min(A^2, B^2)/4", [](N a, N b) { return std::min(a * a, b * b) / 4; }},
        {"sqrt(abs(A))", [](N a, N) { return std::sqrt(abs(a)); }},
        {"sqrt(A^2 - 1.1)", [](N a, N) { return std::sqrt(a * a - 1.1); }},
        {"log(1 + A^2)", [](N a, N) { return std::log(1 + a * a); }},
        {"-5*exp(-A^2/9)", [](N a, N) { return -5 * std::exp(-a * a / 9); }},
        {"3*sin(A)", [](N a, N) { return 3 * std::sin(a); }},
        {"floor(A/2)", [](N a, N) { return std::floor(a / 2); }}};
    const std::size_t count = family_ == Family::convex    ? 7
                              : family_ == Family::failing ? 10
                                                           : patterns.size();
    const Pattern& pattern = patterns[random.index(count)];
    const Piece a = affine(whole(-3, 3));
    const Piece b = affine(whole(-3, 3));
    std::string text;
    for (const char c : std::string(pattern.text))
      text += c == 'A' ? a.text : c == 'B' ? b.text : std::string(1, c);
    return {'(' + text + ')',
            [a, b, at = pattern.at](const Vector& x) { return at(a.at(x), b.at(x)); }};
  }

  Family family_;
};

/// The least objective over the real variable. Infinity if no value of it is feasible.
double least_at(const Vector& x, const Function& goal, const std::vector<Function>& rows) {
  double low = -10;
  double high = 10;
  for (const Function& row : rows) {
    const double c = row.piece.at(x);
    if (!std::isfinite(c)) return infinity;
    if (row.curvature > 0) {
      const double discriminant = row.slope * row.slope - 4 * row.curvature * c;
      if (discriminant < 0) return infinity;
      low = std::max(low, (-row.slope - std::sqrt(discriminant)) / (2 * row.curvature));
      high = std::min(high, (-row.slope + std::sqrt(discriminant)) / (2 * row.curvature));
    } else if (row.slope == 0) {
      if (c > 0 || (row.is_equality && c < 0)) return infinity;
    } else {
      if (row.slope > 0 || row.is_equality) high = std::min(high, -c / row.slope);
      if (row.slope < 0 || row.is_equality) low = std::max(low, -c / row.slope);
    }
  }
  if (low > high) return infinity;
  const double free = goal.curvature > 0 ? -goal.slope / (2 * goal.curvature)
                      : goal.slope > 0   ? low
                                         : high;
  const double y = std::clamp(free, low, high);
  const double value = goal.piece.at(x) + goal.slope * y + goal.curvature * y * y;
  return std::isfinite(value) ? value : infinity;
}

double least_over(const std::vector<Vector>& values, const Function& goal,
                  const std::vector<Function>& rows, Vector x = {}) {
  if (x.size() == values.size()) return least_at(x, goal, rows);
  double least = infinity;
  x.push_back(0);
  for (const double value : values[x.size() - 1]) {
    x.back() = value;
    least = std::min(least, least_over(values, goal, rows, x));
  }
  return least;
}

}  // namespace

RandomProblem::RandomProblem(Family family, std::uint64_t seed, bool in_wild_units) {
  Generator make(family, mix_seed(seed, static_cast<std::uint64_t>(family)));
  const auto unit = [&] { return std::pow(10, (in_wild_units ? 1 : 0) * make.whole(-8, 8)); };
  yaml = "problem:\n  variables:\n";
  for (std::size_t more = 2 + make.random.index(3); more > 0; --more) yaml += make.add_variable();
  has_real = make.chance(0.5);
  const double real_unit = unit();
  if (has_real)
    yaml += "    y: [" + show(-10 * real_unit, 17) + ", " + show(10 * real_unit, 17) + "]\n";
  const auto text_of = [&](const Function& f) {
    const std::string y = "(y/" + literal(real_unit) + ')';
    std::string text = '(' + f.piece.text;
    if (f.slope != 0) text += " + " + literal(f.slope) + '*' + y;
    if (f.curvature != 0) text += " + " + literal(f.curvature) + '*' + y + "^2";
    return text + ')';
  };

  const Function goal = make.function(0, has_real, true);
  sign = make.chance(0.3) ? -1 : 1;
  const double goal_unit = unit();
  const double offset = in_wild_units && make.chance(0.3) ? 1e6 : 0;
  yaml += std::string(sign > 0 ? "  minimize: " : "  maximize: ") + literal(sign * goal_unit) +
          "*(" + text_of(goal) + " + " + literal(offset) + ")\n  subject_to:\n";

  std::vector<Function> rows;
  for (std::size_t more = 1 + make.random.index(3); more > 0; --more) {
    const bool is_equality = make.chance(0.2);
    // An inequality's odd limit keeps every choice well clear of the tolerance.
    const double constant = is_equality ? make.whole(-3, 3) : make.whole(-9, 0) - 0.3719;
    Function& row =
        rows.emplace_back(make.function(constant, has_real, !is_equality && make.chance(0.6)));
    row.is_equality = is_equality;
    yaml += "    r" + std::to_string(more) + ": " + literal(unit()) + '*' + text_of(row) +
            (is_equality ? " == 0\n" : " <= 0\n");
  }
  const double plain = least_over(make.values, goal, rows);
  least = goal_unit * (plain + offset);
  precision = goal_unit * 1e-5 * (1 + (plain < infinity ? std::abs(plain) : 0));
}

}  // namespace ravine::test
