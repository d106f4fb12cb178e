#include "proposals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ravine::surrogate {
namespace {

/// A random site of the box. Two in three differ from `centre` in only a few variables, which among
/// many variables is the likelier way to a better point.
Vector random_site(const Subproblem& box, View centre, Random& random) {
  const std::size_t n = centre.size();
  Vector site = to_vector(centre);
  const auto draw = [&](std::size_t i) { site[i] = random.uniform(box.lower[i], box.upper[i]); };
  const std::size_t few = random.index(3);
  for (std::size_t k = 0; k < (few > 0 ? few : n); ++k) draw(few > 0 ? random.index(n) : k);
  return site;
}

/// Turns a solution with real variables into a new site that the problem allows.
class Rounding {
 public:
  Rounding(const Archive& archive, const Subproblem& problem, double caution)
      : archive_(archive), cube_(archive.cube), problem_(problem), caution_(caution) {}

  Vector best_near(const Vector& relaxed, View centre, Random& random) {
    consider(to_vector(centre));
    const Vector dived = dive(relaxed);
    consider(dived);
    // With no real variable to solve for, a trial costs a single prediction.
    const bool is_cheap = cube_.discrete().size() == cube_.size();
    const std::size_t trials = is_cheap ? 300 : 8;
    for (std::size_t trial = 0; trial < trials; ++trial) {
      Vector site = trial % 2 == 0 || best_.site.empty() ? dived : best_.site;
      for (std::size_t moves = 1 + random.index(is_cheap ? 4 : 2); moves > 0; --moves) {
        const std::size_t i = cube_.discrete()[random.index(cube_.discrete().size())];
        site[i] = cube_.shifted(i, site[i], random.index(2) == 0 ? -1 : 1);
      }
      consider(std::move(site));
    }
    return best_.site.empty() ? dived : best_.site;
  }

 private:
  /// Fixes one variable after another, on the better side, and lets the rest make up for it.
  Vector dive(Vector site) const {
    Subproblem rest = problem_;
    for (const std::size_t i : cube_.discrete()) {
      const double nearest = cube_.shifted(i, site[i], 0);
      const auto fixed_at = [&](double coordinate) {
        rest.lower[i] = rest.upper[i] = coordinate;
        return rest.solve(site);
      };
      if (nearest != site[i]) {
        const Estimate near = fixed_at(nearest);
        const Estimate far = fixed_at(cube_.shifted(i, site[i], site[i] > nearest ? 1 : -1));
        site = is_better(far, near) ? far.site : near.site;
      }
      rest.lower[i] = rest.upper[i] = site[i];
    }
    return site;
  }

  void consider(Vector site) {
    Subproblem reals = problem_;
    Vector choice;
    for (const std::size_t i : cube_.discrete())
      choice.push_back(reals.lower[i] = reals.upper[i] = site[i]);
    if (std::ranges::find(tried_, choice) != tried_.end()) return;
    tried_.push_back(choice);
    Estimate found = reals.solve(std::move(site));
    if (choice.size() < cube_.size() && !reals.margins.empty()) {
      reals.set_margins(found.site, caution_);
      found = reals.solve(found.site);
    }
    if (is_better(found, best_) && archive_.is_new(found.site)) best_ = std::move(found);
  }

  const Archive& archive_;
  const UnitCube& cube_;
  const Subproblem& problem_;
  double caution_;
  std::vector<Vector> tried_;
  Estimate best_;
};

Vector allowed_site(const Archive& archive, Subproblem& problem, const Vector& found, View centre,
                    double caution, Random& random) {
  if (!archive.cube.discrete().empty())
    return Rounding(archive, problem, caution).best_near(found, centre, random);
  if (problem.margins.empty()) return found;
  problem.set_margins(found, caution);
  return problem.solve(found).site;
}

}  // namespace

Subproblem around(const Archive& archive, const ProblemModels& models, View centre, double radius) {
  const UnitCube& cube = archive.cube;
  Subproblem problem{models, cube.lower(), cube.upper()};
  for (std::size_t i = 0; i < cube.size(); ++i) {
    problem.lower[i] = std::max(problem.lower[i], centre[i] - radius);
    problem.upper[i] = std::min(problem.upper[i], centre[i] + radius);
  }
  for (const std::size_t i : cube.discrete()) {
    problem.lower[i] = std::min(problem.lower[i], cube.shifted(i, centre[i], -1));
    problem.upper[i] = std::max(problem.upper[i], cube.shifted(i, centre[i], 1));
  }
  return problem;
}

Vector best_site(const Archive& archive, Subproblem problem, View centre, double caution,
                 Random& random) {
  Estimate best = problem.solve(to_vector(centre));
  Estimate drawn;
  for (std::size_t k = 0; k < 10 + 3 * centre.size(); ++k) {
    Estimate other = problem.estimate(random_site(problem, centre, random));
    if (is_better(other, drawn)) drawn = std::move(other);
  }
  if (!drawn.site.empty()) drawn = problem.solve(drawn.site);
  if (is_better(drawn, best)) best = std::move(drawn);
  return allowed_site(archive, problem, best.site, centre, caution, random);
}

Vector promising_site(const Archive& archive, const ProblemModels& models, std::size_t leader,
                      Random& random) {
  const Sample& best = archive.samples[leader];
  Subproblem problem = around(archive, models, best.site, 1);
  constexpr double clear_amount = 0.02;  // Of the levels' range.
  const double target = models.level_of(best.point.objective) - clear_amount;

  // The likeliest site needs the fewest deviations to reach the target, and to meet the rows. With
  // that much optimism, the subproblem leads on from it to a likelier one still.
  Vector start = best.site;
  double least_doubt = infinity;
  for (std::size_t k = 0; k < 60 + 20 * start.size(); ++k) {
    Vector site = random_site(problem, best.site, random);
    const LevelPrediction level = models.level(site, {.deviation = true});
    const double optimism = std::max(level.mean - target, 0.0) / (level.deviation + epsilon);
    double doubt = optimism;
    for (std::size_t j = 0; j < models.row_count() && doubt < least_doubt; ++j) {
      if (const double row = models.row(j, site); row > 0 && !models.is_equality(j))
        doubt = std::hypot(doubt, row / (models.row_deviation(j, site) + epsilon));
    }
    if (doubt >= least_doubt) continue;
    least_doubt = doubt;
    problem.optimism = std::max(optimism, 1.0);
    start = std::move(site);
  }
  constexpr double most_benefit_of_doubt = 3;
  problem.set_margins(start, -std::min(least_doubt, most_benefit_of_doubt));
  const Vector site = archive.cube.snapped(problem.solve(start).site);
  return archive.clearance(site) > archive.clearance(start) / 4 ? site
                                                                : archive.cube.snapped(start);
}

std::optional<Vector> vacant_site(const Archive& archive, View centre, double radius,
                                  Random& random) {
  constexpr int trials = 30;
  constexpr double whole_cube = 8;
  const UnitCube& cube = archive.cube;
  for (; radius < whole_cube * std::max(1.0, max_norm(centre)); radius *= 2) {
    std::optional<Vector> best;
    double widest = 0;
    for (int trial = 0; trial < trials; ++trial) {
      Vector site(cube.size());
      for (std::size_t i = 0; i < site.size(); ++i) {
        site[i] = random.uniform(std::max(cube.lower()[i], centre[i] - radius),
                                 std::min(cube.upper()[i], centre[i] + radius));
      }
      site = cube.snapped(site);
      if (const double gap = archive.clearance(site); gap > widest && archive.is_new(site)) {
        widest = gap;
        best = std::move(site);
      }
    }
    if (best) return best;
  }
  return std::nullopt;
}

void spread_sites(Archive& archive, std::size_t count, Random& random) {
  constexpr int trials = 20;
  constexpr double width = 0.9;  // A simulator is likeliest to fail at the bounds.
  const std::vector<Vector> before = archive.pending;
  std::vector<Vector> best = before;
  double widest = -1;
  Vector strata(count);
  std::iota(strata.begin(), strata.end(), 0.0);
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<Vector> sites(count);
    for (std::size_t i = 0; i < archive.cube.size(); ++i) {
      random.shuffle(strata);
      for (std::size_t k = 0; k < count; ++k)
        sites[k].push_back(
            0.5 + width * ((strata[k] + random.uniform()) / static_cast<double>(count) - 0.5));
    }
    archive.pending = before;
    double gap = infinity;
    for (const Vector& site : sites) {
      Vector allowed = archive.cube.snapped(site);
      gap = std::min(gap, archive.clearance(allowed));
      if (archive.is_new(allowed)) archive.pending.push_back(std::move(allowed));
    }
    if (gap <= widest) continue;
    widest = gap;
    best = archive.pending;
  }
  archive.pending = std::move(best);
}

}  // namespace ravine::surrogate
