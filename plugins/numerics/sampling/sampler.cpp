#include "numerics/sampling/sampler.hpp"

#include <boost/random/sobol.hpp>
#include <numeric>
#include <tuple>

#include "numerics/scaling/steps.hpp"

namespace ravine {

std::pair<double, double> Bounds::around(const Problem& problem, View start, std::size_t i,
                                         double radius) const {
  double low = lower[i];
  double high = upper[i];
  if (std::isfinite(high - low)) return {low, high};
  const double centre = std::clamp(start[i], low, high);
  double reach = radius * std::max(magnitude(problem, start, i), std::abs(centre));
  if (problem.is_discrete(i)) reach = std::ceil(reach);
  // A finite bound is kept, unless both are so far out that the width overflows.
  const bool overflows = std::isfinite(low) && std::isfinite(high);
  if (overflows || std::isinf(low)) low = std::max(low, centre - reach);
  if (overflows || std::isinf(high)) high = std::min(high, centre + reach);
  return {low, high};
}

SearchBox::SearchBox(const Stage& stage)
    : SearchBox(stage, Bounds(stage.problem()), stage.option("radius").number_or(0)) {}

SearchBox::SearchBox(const Stage& stage, const Bounds& bounds, double radius)
    : problem_(stage.problem()), lower_(problem_.size()), upper_(problem_.size()) {
  for (std::size_t i = 0; i < size(); ++i) {
    std::tie(lower_[i], upper_[i]) = bounds.around(problem_, stage.candidates()[0].x, i, radius);
  }
}

double SearchBox::choices(std::size_t i) const {
  const ravine_problem& raw = *problem_.raw();
  if (raw.variable_kinds[i] == RAVINE_CATALOGUE) return static_cast<double>(raw.catalogue_sizes[i]);
  return raw.variable_kinds[i] == RAVINE_INTEGER ? width(i) + 1 : infinity;
}

double SearchBox::at(std::size_t i, double share) const {
  if (!problem_.is_discrete(i)) return std::lerp(lower_[i], upper_[i], share);
  const ravine_problem& raw = *problem_.raw();
  const double place = std::min(std::floor(share * choices(i)), choices(i) - 1);
  if (raw.variable_kinds[i] == RAVINE_INTEGER) return lower_[i] + place;
  return raw.catalogues[i][static_cast<std::size_t>(place)];
}

Vector SearchBox::at(Vector shares) const {
  for (std::size_t i = 0; i < size(); ++i) shares[i] = at(i, shares[i]);
  return shares;
}

double SearchBox::distance(View a, View b) const {
  double largest = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    largest = std::max(largest, std::abs(a[i] - b[i]) / width(i));
  }
  return largest;
}

class Sampler::Sobol {
 public:
  static constexpr std::size_t most_dimensions = boost::random::default_sobol_table::max_dimension;

  Sobol(std::size_t n, Random& random) : engine_(n), shifts_(n) {
    for (std::uint64_t& shift : shifts_) shift = random.bits();
  }

  void next(std::span<double> shares) {
    // Boost leaves out the origin, without which the first 2ᵏ points are not balanced.
    const bool origin = std::exchange(first_, false);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      const std::uint64_t digits = (origin ? 0 : engine_()) ^ shifts_[i];
      shares[i] = static_cast<double>(digits >> 11U) * 0x1p-53;
    }
  }

 private:
  boost::random::sobol engine_;
  std::vector<std::uint64_t> shifts_;
  bool first_ = true;
};

Sampler::Sampler(const SearchBox& box, std::string_view design, Random& random)
    : box_(box), random_(random), stratified_(design != "uniform") {
  if (design == "sobol" && box.size() > 0 && box.size() <= Sobol::most_dimensions) {
    sobol_ = std::make_unique<Sobol>(box.size(), random);
  }
}

Sampler::~Sampler() = default;

Vector Sampler::draw_joined(std::size_t count) {
  const std::size_t n = box_.size();
  Vector xs(count * n);
  if (sobol_) {
    for (std::size_t k = 0; k < count; ++k) sobol_->next({&xs[k * n], n});
  } else if (stratified_) {
    Vector strata(count);
    std::iota(strata.begin(), strata.end(), 0.0);
    for (std::size_t i = 0; i < n; ++i) {
      random_.shuffle(strata);
      for (std::size_t k = 0; k < count; ++k) {
        xs[k * n + i] = (strata[k] + random_.uniform()) / static_cast<double>(count);
      }
    }
  } else {
    for (double& share : xs) share = random_.uniform();
  }
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t i = 0; i < n; ++i) xs[k * n + i] = box_.at(i, xs[k * n + i]);
  }
  return xs;
}

std::vector<Vector> Sampler::draw(std::size_t count) {
  const Vector xs = draw_joined(count);
  std::vector<Vector> points;
  for (std::size_t k = 0; k < count; ++k)
    points.push_back(to_vector(View(xs).subspan(k * box_.size(), box_.size())));
  return points;
}

namespace {

/// Where a point ranks. A sample has very many, and a whole Point for each would take longer to
/// make and to sort than a formula takes to evaluate.
struct SampleRank {
  double excess;  ///< Its violation, or 0 if it is feasible.
  double objective;
  std::size_t age;  ///< Of equals, the one that came first is the better.
  double violation;

  bool operator>(const SampleRank& other) const {
    return std::tie(excess, objective, age) > std::tie(other.excess, other.objective, other.age);
  }
};

/// Evaluates the points as one batch, and adds those that have values.
void rank_samples(const Problem& problem, View xs, std::vector<SampleRank>& ranks) {
  const std::size_t count = xs.size() / problem.size();
  const std::size_t m = problem.constraint_count();
  std::vector<std::int32_t> status(count);
  Vector values(count * (1 + m + problem.residual_count() + problem.output_count()));
  ravine_batch batch{};
  batch.size = sizeof batch;
  batch.count = count;
  batch.x = xs.data();
  batch.status = status.data();
  batch.objective = values.data();
  batch.constraints = batch.objective + count;
  batch.residuals = batch.constraints + count * m;
  batch.outputs = batch.residuals + count * problem.residual_count();
  if (count > 0 && problem.raw()->evaluate(problem.raw(), &batch) != RAVINE_OK) throw Stopped{};

  const std::size_t first_age = ranks.size();
  ranks.reserve(first_age + count);
  for (std::size_t k = 0; k < count; ++k) {
    if (status[k] != RAVINE_POINT_OK) continue;
    const double broken = violation(*problem.raw(), batch.constraints + k * m);
    ranks.push_back({broken <= problem.tolerance() ? 0 : broken, values[k], first_age + k, broken});
  }
}

}  // namespace

Shortlist::Shortlist(const Stage& stage, const SearchBox& box)
    : stage_(stage),
      box_(box),
      keep_(stage.option("keep").count()),
      separation_(stage.option("separation").number()) {
  std::vector<Vector> given;
  for (const Candidate& start : stage.candidates()) given.push_back(start.x);
  sample(given);
}

void Shortlist::sample(const std::vector<Vector>& xs) {
  Vector joined;
  for (const Vector& x : xs) joined.insert(joined.end(), x.begin(), x.end());
  sample_joined(joined);
}

void Shortlist::sample_joined(View xs) {
  const Problem& problem = stage_.problem();
  const std::size_t n = problem.size();
  surveyed_ += xs.size() / n;
  std::vector<SampleRank> ranks;
  for (const Point& old : best_)
    ranks.push_back({old.feasible ? 0 : old.violation, old.objective, ranks.size(), old.violation});
  rank_samples(problem, xs, ranks);

  // A heap, because only the first few are wanted.
  const std::vector<Point> earlier = std::exchange(best_, {});
  std::vector<Candidate> kept;
  std::make_heap(ranks.begin(), ranks.end(), std::greater());
  for (; !ranks.empty() && best_.size() < keep_; ranks.pop_back()) {
    std::pop_heap(ranks.begin(), ranks.end(), std::greater());
    const SampleRank& rank = ranks.back();
    Point point;
    point.x = rank.age < earlier.size()
                  ? earlier[rank.age].x
                  : problem.clamp(to_vector(xs.subspan((rank.age - earlier.size()) * n, n)));
    const auto is_near = [&](const Point& other) {
      return box_.distance(point.x, other.x) <= separation_;
    };
    if (std::any_of(best_.begin(), best_.end(), is_near)) continue;
    point.objective = rank.objective;
    point.violation = rank.violation;
    point.feasible = rank.excess == 0;
    point.failed = false;
    kept.push_back(candidate(point));
    best_.push_back(std::move(point));
  }
  if (best_.empty()) return;
  stage_.keep(kept);
  stage_.report(best_[0], {{"points", surveyed_}, {"violation", best_[0].violation}});
}

std::size_t Shortlist::batch_size() const {
  constexpr std::size_t most_numbers = 1U << 20U;
  const Problem& problem = stage_.problem();
  const std::size_t numbers_each = 32 + problem.size() + problem.constraint_count() +
                                   problem.residual_count() + problem.output_count();
  const auto affordable = static_cast<std::size_t>(std::max<std::int64_t>(stage_.budget_left(), 0));
  return std::max<std::size_t>(1, std::min(most_numbers / numbers_each, affordable));
}

Ending Shortlist::ending(std::string message) const {
  return best_.empty() ? stalled("none of the points has a value") : converged(std::move(message));
}

}  // namespace ravine
