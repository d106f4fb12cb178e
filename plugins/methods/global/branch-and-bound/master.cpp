#include "master.hpp"

namespace ravine::branching {
namespace {

/// The first rounds only gather tangents, so they are not solved to the end.
constexpr std::int64_t first_node_limit = 50;
constexpr std::int64_t nodes_for_a_neighbourhood = 100;
/// A nonconvex choice is completed from this many starts before it is set aside.
constexpr int most_visits = 3;
constexpr std::size_t most_choices_in_a_round = 3;

Work work_of(const MasterRequest::Reply& reply, std::size_t size) {
  const auto entries = static_cast<double>(size);
  return 1000 + 30 * entries +
         static_cast<double>(reply.pivots + 5 * reply.nodes) * (10 + entries / 30);
}

}  // namespace

Master::Master(Stage& stage, Pipeline solver, const Formulation& formulation,
               Relaxations& relaxations, BestChoice& best, const Vector& relaxed)
    : stage_(stage),
      solver_(solver),
      formulation_(formulation),
      relaxations_(relaxations),
      best_(best),
      row_cuts_(formulation, stage.random()),
      outline_(formulation, followed_functions(), relaxed),
      covers_(formulation),
      most_nodes_(first_node_limit) {
  row_cuts_.touch(relaxed);
  // A nonconvex master is slow in proportion to its products, so its parts get a head start.
  constexpr Work head_start_for_each_product = 300;
  if (!formulation.is_convex)
    neighbourhood_credit_ = head_start_for_each_product *
                            static_cast<double>(std::ranges::count(
                                formulation.form.factors, Factor::Kind::product, &Factor::kind));
}

std::vector<bool> Master::followed_functions() const {
  std::vector<bool> followed(formulation_.form.constraints.size() + 1);
  for (std::size_t j = 0; j < followed.size(); ++j) followed[j] = !row_cuts_.takes(j);
  return followed;
}

void Master::run_round() {
  ++rounds_;
  if (best_.exists()) {
    outline_.touch(best_.point().x);
    row_cuts_.touch(best_.point().x);
  }
  if (best_.exists() && neighbourhood_credit_ > 0) return search_neighbourhood();

  const Work before = work;
  const Round round = solve_within(formulation_.root, most_nodes_);
  bound_ = std::max(bound_, round.reply.bound);
  const bool is_cut_short = !round.reply.is_complete && round.reply.nodes > 0;
  is_stuck_ = !round.has_learnt && !is_cut_short;
  if (!is_cut_short) return;
  // A master too hard to finish finds better points sooner in parts of it.
  neighbourhood_credit_ += work - before;
  // A nonconvex master that is finished proves nothing, so it is in less of a hurry.
  most_nodes_ =
      round.has_learnt ? most_nodes_ * 3 / 2 : most_nodes_ * (formulation_.is_convex ? 4 : 2);
  most_nodes_ = std::min<std::int64_t>(most_nodes_,
                                       static_cast<std::int64_t>(stage_.option("nodes").count()));
}

Master::Round Master::solve_within(const Box& box, std::int64_t most_nodes) {
  Round round;
  const double cutoff = best_.cutoff();
  const std::optional<Box> allowed = formulation_.tighten(box, cutoff);
  work += work_of({}, 0);
  if (!allowed) return {{.bound = cutoff, .is_complete = true}};
  Box within = box;
  for (const std::size_t i : formulation_.discrete) within[i] = (*allowed)[i];
  const Box ranges = formulation_.sharp_ranges(std::move(within), cutoff);
  Envelope envelope(formulation_, outline_, ranges);
  add_functions(envelope);

  const MasterRequest request{cutoff, most_nodes, &round.reply};
  Model model = envelope.linear.model();
  model.offer(MasterRequest::name, MasterRequest::revision, &request);
  const Outcome outcome = stage_.run(solver_, model, {});
  // The cutoff comes back through other units, and so with rounding.
  if (round.reply.is_complete && round.reply.solutions == 0 && round.reply.bound > -infinity)
    round.reply.bound = cutoff;
  round.reply.bound = std::min(round.reply.bound, cutoff);
  nodes_ += round.reply.nodes;
  work += work_of(round.reply, envelope.linear.size());

  const std::size_t count = std::min({static_cast<std::size_t>(round.reply.solutions),
                                      outcome.candidates.size(), most_choices_in_a_round});
  for (const Candidate& solution : std::span(outcome.candidates).first(count)) {
    const Vector lifted = envelope.factors_at(solution.x);
    const Vector x = formulation_.problem.clamp(
        {lifted.begin(), lifted.begin() + std::ssize(formulation_.root)});
    const bool is_refined = outline_.refine(lifted, ranges);
    const bool is_cut = row_cuts_.touch(x);
    round.has_learnt = try_choice(x) || is_refined || is_cut || round.has_learnt;
  }
  return round;
}

void Master::add_functions(Envelope& envelope) const {
  const Problem& problem = formulation_.problem;
  const Factorable& form = formulation_.form;
  LinearModel& linear = envelope.linear;
  const std::size_t m = form.constraints.size();
  for (std::size_t j = 0; j < m; ++j) {
    if (row_cuts_.takes(j)) continue;
    // In the stage's units, so that the tolerance means the same to the solver.
    const double unit = problem.tolerance() > 0 ? problem.tolerance() / formulation_.slack[j] : 1;
    const Affine row = unit * envelope[form.constraints[j]];
    // The solver gives a linear row its tolerance, but takes the factors' columns for real
    // variables.
    const double room =
        formulation_.constraint_forms[j] == Form::linear ? 0 : formulation_.sharp_slack[j];
    problem.is_equality(j) ? linear.require_equal(row, 0)
                           : linear.require_at_most(row, unit * room);
  }
  linear.objective = row_cuts_.takes(m) ? linear.add_column({}, 0) : envelope[form.objective];
  for (const RowCuts::Cut& cut : row_cuts_.cuts())
    linear.require_at_most(cut.tangent, cut.function == m ? linear.objective : 0);
  for (const Affine& distance : exclusions_) linear.require_at_most(1, distance);
}

/// Returns whether the master has changed by it, or a better point was found.
bool Master::try_choice(const Vector& x) {
  const std::int64_t improvements = best_.improvements();
  Vector choice;
  Affine distance;
  bool is_binary = true;
  for (const std::size_t i : formulation_.discrete) {
    const Interval range = formulation_.root[i];
    choice.push_back(x[i]);
    is_binary = is_binary && (range.is_point() || (outline_[i].is_whole && range.width() == 1));
    if (!range.is_point()) distance.add(affine_of(i) - x[i], x[i] == range.lower ? 1 : -1);
  }
  const int visits = ++visits_[choice];
  if (visits > most_visits) return false;

  const Point point = relaxations_.complete(x);
  // The master's own point may lean on the tolerance, so it only stands in for a failed search.
  const Point own = formulation_.problem.evaluate(x);
  if (!formulation_.is_convex || !point.feasible || own.violation <= point.violation)
    best_.offer(own);
  if (!point.failed) {
    outline_.touch(point.x);
    row_cuts_.touch(point.x);
  }
  const std::optional<Box> box = formulation_.tighten(formulation_.fixed_at(x), best_.cutoff());
  // Tangents keep a convex choice from coming back, unless the solver's tolerances let it.
  const auto is_exhausted = [&] {
    if (!formulation_.is_convex) return visits == most_visits;
    return relaxations_.certify(Subproblem(formulation_, *box), *box, point, best_.cutoff()) >=
           best_.cutoff();
  };
  const bool is_excluded = is_binary && visits > 1 && (!box || is_exhausted());
  if (is_excluded) exclusions_.push_back(distance);
  return visits < most_visits || is_excluded || best_.improvements() > improvements;
}

/// Fixes the discrete variables at the best point's values, but for a related group of them.
void Master::search_neighbourhood() {
  const auto total = static_cast<double>(formulation_.discrete.size());
  const std::vector<bool> is_free =
      related_variables(static_cast<std::size_t>(neighbourhood_share_ * total) + 1);
  Box box = formulation_.fixed_at(best_.point().x);
  for (std::size_t i = 0; i < box.size(); ++i) {
    if (is_free[i]) box[i] = formulation_.root[i];
  }
  const Work before = work + relaxations_.work;
  const std::int64_t improvements = best_.improvements();
  const Round round = solve_within(box, nodes_for_a_neighbourhood);
  if (best_.improvements() > improvements) return;
  neighbourhood_credit_ -= work + relaxations_.work - before;
  constexpr double growth = 1.1;
  if (!round.reply.is_complete) {
    neighbourhood_share_ /= growth;
  } else if (round.reply.solutions == 0) {
    neighbourhood_share_ = std::min(neighbourhood_share_ * growth, 0.9);
  }
}

void Master::search_cover(const Vector& x) {
  Random& random = stage_.random();
  const Box box = covers_.fixed_at(x, open_share_ * random.uniform(0, 2), random);
  work += 0.1 * static_cast<double>(formulation_.form.factors.size() * box.size());
  const Round round = solve_within(box, nodes_for_a_neighbourhood);
  constexpr double growth = 1.3;
  constexpr double most_open = 0.5;
  if (!round.reply.is_complete) {
    open_share_ /= growth;
  } else if (round.reply.solutions == 0) {
    open_share_ = std::min(open_share_ * growth, most_open);
  }
}

/// Grows a group from a random variable, through short constraints sooner than through long ones.
std::vector<bool> Master::related_variables(std::size_t count) const {
  const Problem& problem = formulation_.problem;
  const Pattern& pattern = problem.constraint_pattern();
  Random& random = stage_.random();
  std::vector<std::vector<std::size_t>> rows_of(problem.size());
  for (std::size_t j = 0; j < pattern.rows(); ++j) {
    for (const std::size_t i : pattern.row(j)) rows_of[i].push_back(j);
  }
  std::vector<std::size_t> seeds = formulation_.discrete;
  random.shuffle(seeds);
  std::vector<bool> is_in(problem.size());
  std::vector<bool> is_reached(pattern.rows());
  std::multimap<double, std::size_t> waiting;  // Rows, by their distance from the seed.
  std::size_t taken = 0;
  const auto take = [&](std::size_t i, double distance) {
    if (is_in[i] || taken >= count) return;
    is_in[i] = true;
    taken += problem.is_discrete(i) ? 1 : 0;
    for (const std::size_t j : rows_of[i]) {
      if (!is_reached[j])
        waiting.emplace(distance + random.uniform() * static_cast<double>(pattern.row(j).size()),
                        j);
      is_reached[j] = true;
    }
  };
  for (const std::size_t seed : seeds) {
    take(seed, 0);
    while (!waiting.empty() && taken < count) {
      const auto [distance, j] = *waiting.begin();
      waiting.erase(waiting.begin());
      std::vector<std::size_t> members(pattern.row(j).begin(), pattern.row(j).end());
      random.shuffle(members);
      for (const std::size_t i : members) take(i, distance);
    }
  }
  return is_in;
}

}  // namespace ravine::branching
