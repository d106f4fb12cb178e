#include "tree.hpp"

namespace ravine::branching {
namespace {

/// A local solver may call a feasible nonconvex node infeasible, so a first answer is sought
/// deeper.
constexpr int most_doubts_of_infeasibility = 2;
/// A convex node that the child would prune, but whose certificate fails, is branched on. The proof
/// is given up once such nodes number this many, and most of the tree.
constexpr std::int64_t most_doubts_of_certificates = 500;

}  // namespace

Tree::Tree(const Formulation& formulation, Relaxations& relaxations, BestChoice& best, Vector start)
    : formulation_(formulation),
      relaxations_(relaxations),
      best_(best),
      pseudo_costs_(formulation.root.size()),
      plunge_(Node{formulation.root, std::move(start)}) {}

double Tree::bound() const {
  double lowest = std::min(best_.cutoff(), lowest_given_up_);
  if (plunge_) lowest = std::min(lowest, plunge_->bound);
  return open_.empty() ? lowest : std::min(lowest, open_.begin()->first);
}

Tree::Node Tree::take_node() {
  if (plunge_) return *std::exchange(plunge_, std::nullopt);
  return std::move(open_.extract(open_.begin()).mapped());
}

void Tree::solve_next_node() {
  const Problem& problem = formulation_.problem;
  Node node = take_node();
  ++nodes_;
  relaxations_.work += 0.3 * static_cast<double>(formulation_.form.factors.size());
  const std::optional<Box> ranges = formulation_.tighten(node.box, best_.cutoff());
  if (!ranges || node.bound >= best_.cutoff()) return;
  std::copy_n(ranges->begin(), node.box.size(), node.box.begin());
  node.bound = std::max(node.bound, (*ranges)[formulation_.form.objective].lower);

  if (const std::optional<std::size_t> i = formulation_.unrelaxable_in(node.box)) {
    const Interval range = node.box[*i];
    const double at = range.is_finite() ? range.lower + range.width() / 2 : node.start[*i];
    node.parent_objective = not_a_number;
    return branch(std::move(node), Split(problem, *i, range, at));
  }

  const Subproblem part(formulation_, node.box);
  const Point point = relaxations_.solve(part, node.start);
  if (point.feasible && node.distance > 0 && std::isfinite(node.parent_objective)) {
    const double rise = std::max(point.objective - node.parent_objective, 0.0);
    pseudo_costs_.record(node.variable, node.side, rise / node.distance);
  }
  const std::vector<Split> splits = splits_at(problem, node.box, point.x);
  if (splits.empty()) {
    best_.offer(point);
  } else if (point.feasible && std::ranges::all_of(splits, &Split::is_met)) {
    relaxations_.complete(point.x);
  }
  if (settle(node, part, point)) return;
  if (splits.empty()) {
    lowest_given_up_ = std::min(lowest_given_up_, node.bound);
    return;
  }

  node.start = point.x;
  node.parent_objective = point.feasible ? point.objective : not_a_number;
  const auto score = [&](const Split& split) {
    return std::pair(!split.is_met(), pseudo_costs_.score(split.variable, split.fraction));
  };
  branch(std::move(node), std::ranges::max(splits, {}, score));
}

/// Raises the node's bound by what its relaxation shows. Returns whether it is done with.
bool Tree::settle(Node& node, const Subproblem& part, const Point& point) {
  const double cutoff = best_.cutoff();
  const bool looks_closed = !point.feasible || point.objective >= cutoff;
  if (!formulation_.is_convex) {
    if (point.feasible) node.bound = point.objective;
    node.doubts = point.feasible ? 0 : node.doubts + 1;
    const bool is_doubted = !point.feasible && !best_.exists();
    return looks_closed && !(is_doubted && node.doubts <= most_doubts_of_infeasibility);
  }

  // Where the node stays open, its bound only orders the tree and need not be sharp.
  constexpr double loose_share = 1e-4;
  const double enough =
      looks_closed ? cutoff : point.objective - loose_share * std::abs(point.objective);
  node.bound = std::max(node.bound, relaxations_.certify(part, node.box, point, enough));
  if (node.bound >= cutoff) return true;
  // A failed point says nothing of the rest of the node.
  if (!looks_closed || point.failed) return false;
  if (++uncertified_ <= std::max(most_doubts_of_certificates, nodes_ / 2)) return false;
  lowest_given_up_ = std::min(lowest_given_up_, node.bound);
  return true;
}

void Tree::branch(Node node, const Split& split) {
  const auto child = [&](Side side) {
    Node made = node;
    made.box[split.variable] = split.part(side);
    made.variable = split.variable;
    made.side = side;
    made.distance = split.is_met() ? 0 : split.distance(side);
    return made;
  };
  // A plunge along an integer with no bound might never come back.
  const bool is_endless = !split.part(split.nearer()).is_finite();
  plunge_ = child(is_endless ? split.farther() : split.nearer());
  open_.emplace(node.bound, child(is_endless ? split.nearer() : split.farther()));
}

}  // namespace ravine::branching
