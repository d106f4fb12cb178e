#include "population.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ravine {

Population::Population(Stage& stage, const Genes& genes, std::size_t size,
                       std::span<const Candidate> seeds)
    : stage_(stage),
      genes_(genes),
      size_(size),
      tolerance_(stage.option("tolerance").number()),
      trial_genes_(size, stage.problem().size()),
      trials_(stage.problem(), size),
      controls_(size),
      ranking_(stage.problem(), populate(seeds)),
      pool_(2 * size, stage.problem().size()),
      order_(size),
      leader_count_(std::max<std::size_t>(2, size / 7)) {
  std::iota(order_.begin(), order_.end(), 0);
  ranking_.measure(trials_);
  fitness_ = trials_.fitness;
  std::copy(trial_genes_.entries().begin(), trial_genes_.entries().end(), pool_.entries().begin());
  find_leaders();
}

const Generation& Population::populate(std::span<const Candidate> seeds) {
  Random& random = stage_.random();
  Vector strata(size_);
  std::iota(strata.begin(), strata.end(), 0.0);
  for (std::size_t i = 0; i < trial_genes_.columns(); ++i) {
    random.shuffle(strata);
    for (std::size_t k = 0; k < size_; ++k) {
      const double share = (strata[k] + random.uniform()) / static_cast<double>(size_);
      trial_genes_(k, i) = std::min(genes_.corner[i] + share * genes_.width[i], genes_.upper[i]);
    }
  }
  for (std::size_t k = 0; k < std::min(seeds.size(), size_ / 2); ++k) {
    const Vector genes = genes_.encode(seeds[k].x);
    std::copy(genes.begin(), genes.end(), trial_genes_.row(k).begin());
  }
  evaluate_trials();
  return trials_;
}

void Population::evaluate_trials() {
  for (std::size_t k = 0; k < size_; ++k) genes_.decode(trial_genes_.row(k), trials_.x.row(k));
  trials_.evaluate();
}

/// Otherwise a member with one lucky value would stay for ever.
void Population::measure_members_again() {
  std::copy_n(pool_.entries().begin(), trial_genes_.entries().size(),
              trial_genes_.entries().begin());
  evaluate_trials();
  ranking_.measure(trials_);
  fitness_ = trials_.fitness;
}

std::optional<Ending> Population::advance() {
  const bool noisy = stage_.problem().is(RAVINE_NOISY);
  if (noisy) measure_members_again();
  for (std::size_t k = 0; k < size_; ++k) breed(k, stage_.random());
  evaluate_trials();
  ranking_.measure(trials_);

  select();
  history_.learn();
  ranking_.tighten();
  find_leaders();
  draw_in_failed_members();
  ++idle_generations_;
  if (fitness_[order_[0]] < record_ || ranking_.level() > 0) {
    record_ = fitness_[order_[0]];
    idle_generations_ = 0;
  }
  if (noisy && !record_.failed()) stage_.keep(best());

  if (stage_.observed()) {
    const Candidate leader = best();
    stage_.report(leader.x, leader.objective,
                  {{"population", size_}, {"epsilon", ranking_.level()}});
  }
  return reason_to_stop();
}

/// current-to-pbest/1/bin: v = x + F (leader - x) + F (a - b), crossed with x gene by gene.
void Population::breed(std::size_t k, Random& random) {
  const Controls controls = controls_[k] = history_.draw(random);
  std::size_t first = k;
  while (first == k) first = random.index(size_);
  std::size_t second = k;
  while (second == k || second == first) second = random.index(size_ + archived_);

  const View x = pool_.row(k);
  const View leader = pool_.row(order_[random.index(leader_count_)]);
  const View a = pool_.row(first);
  const View b = pool_.row(second);
  const std::span<double> trial = trial_genes_.row(k);
  const std::size_t always = random.index(x.size());
  // Each gene's lot is 16 bits of a draw. A factor of 0 keeps the parent's gene, with no branch.
  const auto crossover = static_cast<std::uint64_t>(controls.crossover * 0x1p16);
  const std::array<double, 2> factors{0, controls.factor};
  std::uint64_t lots = 0;
  for (std::size_t i = 0; i < x.size(); ++i, lots >>= 16U) {
    if (i % 4 == 0) lots = random.bits();
    const std::uint64_t limit = i == always ? 0x10000U : crossover;
    double gene =
        x[i] + factors[(lots & 0xffffU) < limit ? 1 : 0] * (leader[i] - x[i] + a[i] - b[i]);
    if (gene < genes_.lower[i]) gene = std::midpoint(x[i], genes_.lower[i]);
    if (gene > genes_.upper[i]) gene = std::midpoint(x[i], genes_.upper[i]);
    trial[i] = gene;
  }
}

/// A trial takes its parent's place unless it is worse, so the population drifts over plateaus.
void Population::select() {
  for (std::size_t k = 0; k < size_; ++k) {
    const Fitness parent = ranking_.relaxed(fitness_[k]);
    const Fitness trial = ranking_.relaxed(trials_.fitness[k]);
    if (parent < trial) continue;
    const std::span<double> member = pool_.row(k);
    if (trial < parent && !parent.failed()) {
      history_.reward(controls_[k], shortfall(parent, trial));
      const std::size_t slot = archived_ < size_ ? archived_++ : stage_.random().index(size_);
      std::copy(member.begin(), member.end(), pool_.row(size_ + slot).begin());
    }
    std::copy_n(trial_genes_.row(k).begin(), member.size(), member.begin());
    fitness_[k] = trials_.fitness[k];
  }
}

void Population::find_leaders() {
  const auto is_better = [&](std::size_t a, std::size_t b) {
    return ranking_.relaxed(fitness_[a]) < ranking_.relaxed(fitness_[b]);
  };
  // Only those who beat the worst of the old leaders need sorting out, and they are few.
  const auto led = order_.begin() + static_cast<std::ptrdiff_t>(leader_count_);
  const std::size_t worst = *std::max_element(order_.begin(), led, is_better);
  const auto challengers_end =
      std::partition(led, order_.end(), [&](std::size_t k) { return is_better(k, worst); });
  std::nth_element(order_.begin(), led, challengers_end, is_better);
  std::iter_swap(order_.begin(), std::min_element(order_.begin(), led, is_better));
}

/// Where few points have a value, trials alone would never lead the other members there.
void Population::draw_in_failed_members() {
  constexpr double pull = 0.2;
  if (fitness_[order_[0]].failed()) return;
  const View leader = pool_.row(order_[0]);
  for (std::size_t k = 0; k < size_; ++k) {
    if (!fitness_[k].failed()) continue;
    for (std::size_t i = 0; i < leader.size(); ++i) pool_(k, i) += pull * (leader[i] - pool_(k, i));
  }
}

bool Population::has_collapsed() const {
  const View leader = pool_.row(order_[0]);
  for (std::size_t k = 0; k < size_; ++k) {
    for (std::size_t i = 0; i < leader.size(); ++i) {
      const double apart = stage_.problem().is_discrete(i)
                               ? std::round(pool_(k, i)) - std::round(leader[i])
                               : pool_(k, i) - leader[i];
      if (std::abs(apart) > tolerance_ * genes_.width[i]) return false;
    }
  }
  return true;
}

std::optional<Ending> Population::reason_to_stop() const {
  if (ranking_.level() > 0) return std::nullopt;
  const Fitness& leader = fitness_[order_[0]];
  if (leader.failed()) {
    if (idle_generations_ < 10) return std::nullopt;
    return stalled("no point that was tried has a value");
  }
  if (has_collapsed()) return converged("the population has drawn together");

  const double rounding =
      1e-13 * std::abs(leader.violation > 0 ? leader.violation : leader.objective);
  const auto ties = [&](const Fitness& member) { return shortfall(member, leader) <= rounding; };
  if (idle_generations_ > 0 && std::all_of(fitness_.begin(), fitness_.end(), ties)) {
    return converged("all members have the same value");
  }
  if (idle_generations_ > 50 + 10 * pool_.columns())
    return stalled("the best value no longer falls");
  return std::nullopt;
}

Candidate Population::best() const {
  const Fitness& fitness = fitness_[order_[0]];
  Candidate best{Vector(pool_.columns()), fitness.failed() ? not_a_number : fitness.objective,
                 fitness.violation};
  genes_.decode(pool_.row(order_[0]), best.x);
  return best;
}

}  // namespace ravine
