#include "fitting/hints.hpp"

#include <algorithm>
#include <cmath>

#include "fitting/guarded.hpp"

namespace ravine::formula {
namespace {

/// A peak that is a hundredth of the table wide still has ten rows in a sample of this size.
constexpr std::size_t most_sample_rows = 1024;

const Hints& hints_of(const ravine_fit_hints* hints) {
  return *static_cast<const Hints*>(hints->self);
}

}  // namespace

Node declaration_of(const Variable& variable, const Setup& setup) {
  const std::string_view name = variable.name;
  return setup.problem()["variables"][name.substr(0, name.find('['))];
}

bool Hints::are_affordable(std::size_t vertices, std::size_t n) {
  constexpr std::size_t most_parameters = 100;
  constexpr std::size_t most_vertices = 5000;
  return n <= most_parameters && vertices <= most_vertices;
}

Hints::Hints(const Graph& graph, const std::vector<const Fit*>& fits, const Linearity& linearity,
             const Setup& setup)
    : n_(setup.raw()->variables->variable_count),
      outline_(graph, fits, n_),
      priors_{linearity.choose(), {}} {
  read_starts(setup);
  for (std::size_t j = 0; j < n_; ++j) {
    const bool is_used = outline_.roles[j] != Outline::Role::unknown;
    parameters_.push_back(
        {!std::isnan(priors_.starts[j]), priors_.linear[j] && is_used, outline_.periods[j]});
  }
  find_terms(linearity);
  take_sample(graph, fits);

  description_.self = this;
  description_.parameters = parameters_.data();
  description_.terms = terms_.data();
  description_.draw = [](const ravine_fit_hints* hints, std::uint64_t seed,
                         const std::uint8_t* kept, double* x) {
    const Hints& self = hints_of(hints);
    return guarded([&] { draw_start(self.outline_, self.priors_, seed, kept, {x, self.n_}); });
  };
  description_.sample = [](const ravine_fit_hints* hints, const double* x, std::int32_t with_loss,
                           double* residuals, double* jacobian) {
    return guarded([&] { hints_of(hints).sample(x, with_loss != 0, residuals, jacobian); });
  };
  // Solving a differential equation costs about this much for each row and each use of a state.
  constexpr double operations_in_call = 1000;
  for (const Outline::Step& step : outline_.steps) {
    description_.operations +=
        (step.op == Op::call ? operations_in_call : 1) / static_cast<double>(fits.size());
  }
}

/// The host has given every variable a start by now, so the run file is asked which were the
/// user's.
void Hints::read_starts(const Setup& setup) {
  for (const Variable& variable : setup.variables()) {
    const Node spec = declaration_of(variable, setup);
    priors_.starts.push_back(spec["start"] ? variable.start : not_a_number);
    has_scale_.push_back(static_cast<bool>(spec["scale"]));
  }
}

void Hints::find_terms(const Linearity& linearity) {
  std::vector<std::vector<std::uint8_t>> seen{std::vector<std::uint8_t>(n_)};
  for (std::size_t j = 0; j < n_; ++j) {
    if (!priors_.linear[j]) continue;
    std::vector<std::uint8_t> shape = linearity.shape_of_term(j, priors_.linear);
    if (std::find(seen.begin(), seen.end(), shape) != seen.end()) continue;
    terms_.insert(terms_.end(), shape.begin(), shape.end());
    ++description_.term_count;
    seen.push_back(std::move(shape));
  }
}

/// Each response has its share of the sample, so that their weights stay as they are.
void Hints::take_sample(const Graph& graph, const std::vector<const Fit*>& fits) {
  const std::size_t all = fits.back()->first + fits.back()->lines.size();
  const std::size_t wanted = all <= 2 * most_sample_rows ? all : most_sample_rows;
  for (const Fit* fit : fits) {
    const std::size_t rows = fit->lines.size();
    Fit some = with_rows(*fit, scattered_rows(rows, (rows * wanted + all - 1) / all));
    some.first = description_.sample_rows;
    description_.sample_rows += some.lines.size();
    with_loss_.emplace_back(graph, some, n_);
    some.residual = fit->weighted;
    without_loss_.emplace_back(graph, std::move(some), n_);
  }
}

void Hints::sample(const double* x, bool with_loss, double* residuals, double* jacobian) const {
  const std::size_t rows = description_.sample_rows;
  for (const RowEvaluator& response : with_loss ? with_loss_ : without_loss_) {
    response.linearize({x, n_}, {residuals, rows}, {jacobian, rows * n_});
  }
}

/// Methods measure a variable by the larger of its value and its scale, so a scale should err on
/// the small side. A start shows the size too, unless it is 0 or far above all that are drawn.
void Hints::guess_scales(std::vector<Variable>& variables) const {
  constexpr std::size_t draws = 16;
  constexpr double far_above = 1e3;
  const std::vector<std::uint8_t> kept(n_);
  std::vector<Vector> sizes(n_);
  for (std::size_t seed = 0; seed < draws; ++seed) {
    Vector x(n_);
    draw_start(outline_, priors_, seed, kept.data(), x);
    for (std::size_t j = 0; j < n_; ++j) {
      if (std::isnormal(x[j])) sizes[j].push_back(std::abs(x[j]));
    }
  }
  for (std::size_t j = 0; j < n_; ++j) {
    Variable& v = variables[j];
    if (sizes[j].empty() || has_scale_[j] || v.integer || !v.values.empty()) continue;
    std::sort(sizes[j].begin(), sizes[j].end());
    const double start = priors_.starts[j];
    if (std::isnormal(start) && std::abs(start) < far_above * sizes[j].back()) continue;
    const double nearest = std::abs(std::clamp(0.0, v.lower, v.upper));
    const double size =
        std::min(std::max(sizes[j][sizes[j].size() / 4], nearest), v.upper - v.lower);
    if (size > 0) v.scale = size;
  }
}

}  // namespace ravine::formula
