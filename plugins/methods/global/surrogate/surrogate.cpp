// A search on models, for a problem whose calls are dear.
//
// It spreads a few calls over the box, and descends from the best. Once that basin is known well
// enough, it looks for a better one for as long as its patience and the budget allow. The last
// calls polish the best point, and make sure that it is feasible.
#include <algorithm>
#include <cmath>
#include <list>
#include <numeric>
#include <ravine/calls.hpp>
#include <ravine/plugin.hpp>

#include "model_descent.hpp"
#include "proposals.hpp"

namespace ravine::surrogate {
namespace {

// The first radius of a descent, in the unit cube: of the first one, and of those that should keep
// to a basin of their own.
constexpr double wide_radius = 0.25;
constexpr double narrow_radius = 0.15;
// Distances, as Archive measures them: a descent this near to a lower one is in the same basin, and
// none begins this near to a lower sample.
constexpr double same_basin = 0.1;
constexpr double neighbourhood = 0.2;

class Search {
 public:
  explicit Search(Stage& stage)
      : stage_(stage),
        problem_(stage.problem()),
        random_(stage.random()),
        archive_(stage),
        whole_box_(problem_, archive_.cube),
        n_(problem_.size()),
        batch_(stage.option("batch").count_or(batch_size(stage))),
        patience_(stage.option("patience").count_or(usual_patience())) {}

  Ending run() {
    recall_earlier_calls();
    const std::size_t recalled = archive_.samples.size();
    if (!look_around()) throw NoUsablePoint{};
    count_earlier_exploration(recalled);
    descend(descents_.emplace_back(archive_, all_samples(), wide_radius), Aim::basin);

    if (has_run_away(descents_.front()))
      return stalled("the objective still improves far from the start");

    note_progress();
    while (may_explore() && explore()) {
      if (const std::optional<std::size_t> seed = choose_seed(); seed && may_explore())
        descend(descents_.emplace_back(archive_, std::vector{*seed}, narrow_radius), Aim::rival);
      note_progress();
    }

    ModelDescent& last = leading_descent();
    last.resume();
    descend(last, Aim::polish);
    return converged("the models promise no further gain");
  }

 private:
  enum class Aim { basin, rival, polish };

  /// Models of residuals see further than one of their sum, and so leave less to doubt.
  std::size_t usual_patience() const {
    if (std::isfinite(stage_.target())) return SIZE_MAX;
    const double per_variable = problem_.residual_count() > 0 ? 4 : 10;
    return static_cast<std::size_t>(per_variable * static_cast<double>(n_ + 1) *
                                    std::sqrt(static_cast<double>(batch_)));
  }

  std::vector<std::size_t> all_samples() const {
    std::vector<std::size_t> all(archive_.samples.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  std::size_t calls_left() const { return static_cast<std::size_t>(stage_.budget_left()); }
  /// With none left, one more is asked for, and the host ends the stage.
  std::size_t round_size() const { return std::clamp<std::size_t>(calls_left(), 1, batch_); }

  void recall_earlier_calls() {
    for (Point& point : earlier_calls(stage_)) {
      if (problem_.is(RAVINE_NOISY) || archive_.is_new(archive_.cube.site_of(point.x)))
        archive_.add(std::move(point));
    }
    if (problem_.is(RAVINE_NOISY) || !archive_.has_value()) return;
    // The host takes another run's call for the best point only once it has been asked for.
    const Point& best = std::ranges::min_element(archive_.samples, better, &Sample::point)->point;
    if (best.objective != stage_.candidates()[0].objective) problem_.evaluate(best.x);
  }

  /// The first calls: the candidates, and a design that takes about an eighth of the budget. False
  /// if no point has a value.
  bool look_around() {
    const std::size_t known = archive_.samples.size();
    const std::size_t wanted =
        stage_.option("initial").count_or(std::clamp(calls_left() / 8, n_ + 1, 2 * (n_ + 1)));
    std::vector<Vector> xs;
    for (const Candidate& candidate : stage_.candidates()) {
      Vector site = archive_.cube.site_of(candidate.x);
      if (!archive_.is_new(site)) continue;
      xs.push_back(candidate.x);
      archive_.pending.push_back(std::move(site));
    }
    const std::size_t missing = std::max(wanted - std::min(wanted, known), xs.size());
    const std::size_t rounds = (missing + batch_ - 1) / batch_;
    spread_sites(archive_, rounds * batch_ - xs.size(), random_);
    for (std::size_t k = xs.size(); k < archive_.pending.size(); ++k)
      xs.push_back(archive_.cube.point_at(archive_.pending[k]));
    archive_.pending.clear();
    for (Point& point : problem_.evaluate(std::move(xs))) archive_.add(std::move(point));

    const std::size_t hopeless = known + 20 * (n_ + 1);
    while (!archive_.has_value()) {
      spread_sites(archive_, batch_, random_);
      if (archive_.pending.empty() || archive_.samples.size() >= hopeless) return false;
      archive_.evaluate_pending();
    }
    archive_.take_sizes();
    return true;
  }

  /// The gain that a descent no longer goes after.
  double tolerance(const ModelDescent& descent, Aim aim) const {
    const double size = std::abs(descent.best().point.objective);
    const double share = std::max(stage_.option("tolerance").number(), problem_.precision());
    const double least = problem_.is(RAVINE_EQUATIONS) ? 0 : share * share * archive_.spread();
    const double fine = std::max(share * std::min(size, archive_.spread()), least);
    if (aim == Aim::polish) return std::max(fine, problem_.precision() * size);
    // A basin need only be known well enough to compare, and a rival show if it can catch up.
    constexpr double rough_share = 1e-5;
    constexpr double hopeless_share = 0.02;
    double rough = rough_share * archive_.spread();
    // A sum of squares may end far below its spread.
    if (problem_.residual_count() > 0) rough = std::min(rough, hopeless_share * size);
    const double behind = archive_.merit(descent.centre()) - archive_.merit(archive_.leader());
    return std::max({fine, rough, hopeless_share * behind});
  }

  void descend(ModelDescent& descent, Aim aim) {
    while (!is_solved() && !has_run_away(descent) &&
           (aim != Aim::rival || is_worth_following(descent))) {
      const std::size_t rounds_left = calls_left() / batch_;
      const bool goes_on =
          descent.propose(round_size(), tolerance(descent, aim), rounds_left, random_);
      if (problem_.is(RAVINE_NOISY) && aim != Aim::rival)
        stage_.keep(candidate(descent.best().point));
      if (!goes_on) return;
      const std::size_t first = archive_.samples.size();
      archive_.evaluate_pending();
      descent.learn(first);
      stage_.report(descent.best().point, {{"basin", descents_.size()},
                                           {"radius", descent.radius()},
                                           {"violation", descent.best().point.violation}});
    }
  }

  /// The final check can tell in fewer calls whether there is a bottom.
  static bool has_run_away(const ModelDescent& descent) {
    constexpr double far_out = 1e6;
    return max_norm(descent.best().site) > far_out;
  }

  /// No sum of squares is below zero.
  bool is_solved() const {
    const Point& best = archive_.samples[archive_.leader()].point;
    const double root = problem_.is(RAVINE_EQUATIONS) ? problem_.tolerance() : 0;
    return problem_.residual_count() > 0 && best.feasible && std::sqrt(best.objective) <= root;
  }

  /// Whether a descent is in the lead, or has the calls to get there and a basin of its own.
  bool is_worth_following(const ModelDescent& rival) const {
    if (rival.centre() == archive_.leader()) return true;
    return calls_left() > reserve() &&
           std::ranges::none_of(descents_, [&](const ModelDescent& other) {
             return archive_.merit(other.centre()) < archive_.merit(rival.centre()) &&
                    archive_.distance(other.centre(), rival.centre()) < same_basin;
           });
  }

  /// The calls that are kept for the polish. Noise takes many to average out.
  std::size_t reserve() const {
    return std::max(problem_.is(RAVINE_NOISY) ? 5 * (n_ + 1) : 3 + n_ / 2, 2 * batch_);
  }

  /// Earlier calls that lie far apart have tried the patience already, wherever the best point
  /// proves to be now.
  void count_earlier_exploration(std::size_t recalled) {
    if (recalled == 0) return;
    const std::size_t far_apart = archive_.scattered(0, recalled, same_basin).size();
    patience_ -= std::min(patience_, far_apart);
  }

  void note_progress() {
    constexpr double clear_gain = 1e-3;
    const std::size_t leader = archive_.leader();
    if (last_gain_at_ == 0 ||
        archive_.merit(leader) < archive_.merit(last_leader_) - clear_gain * archive_.spread()) {
      last_gain_at_ = archive_.samples.size();
      last_leader_ = leader;
    }
  }

  bool may_explore() const {
    return !is_solved() && calls_left() > reserve() &&
           archive_.samples.size() - last_gain_at_ < patience_;
  }

  /// Some calls where models of the whole box see a chance, until one takes the lead. False if no
  /// new point is left.
  bool explore() {
    constexpr std::size_t most_samples = 150;
    // The crowd at the bottom of a basin tells little about the box.
    constexpr double crowded = 0.01;
    const std::size_t leader = archive_.leader();
    const std::size_t end = archive_.samples.size() + n_ + 1;
    while (archive_.samples.size() < end && archive_.leader() == leader && may_explore()) {
      whole_box_.fit(archive_.scattered(leader, most_samples, crowded), 0, most_samples);
      for (std::size_t k = round_size(); k > 0; --k) {
        std::optional<Vector> site = promising_site(archive_, whole_box_, leader, random_);
        if (!archive_.is_new(*site)) site = vacant_site(archive_, *site, 1, random_);
        if (!site) break;
        whole_box_.expect(archive_.pending.emplace_back(std::move(*site)));
      }
      if (archive_.pending.empty()) return false;
      archive_.evaluate_pending();
    }
    return true;
  }

  /// The best sample that no descent began or ended at, and that has no better one nearby.
  std::optional<std::size_t> choose_seed() {
    const std::vector<Sample>& all = archive_.samples;
    std::vector<std::size_t> order = all_samples();
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return archive_.merit(i); });
    for (auto at = order.begin(); at != order.end() && !all[*at].point.failed; ++at) {
      const auto is_near = [&](std::size_t other) {
        return archive_.distance(other, *at) < neighbourhood;
      };
      const auto has_used = [&](const ModelDescent& d) {
        return d.centre() == *at || d.members()[0] == *at;
      };
      if (std::ranges::none_of(descents_, has_used) && std::none_of(order.begin(), at, is_near))
        return *at;
    }
    return std::nullopt;
  }

  ModelDescent& leading_descent() {
    // Under noise only models of all the samples can tell which leads.
    if (problem_.is(RAVINE_NOISY))
      return descents_.emplace_back(archive_, all_samples(), narrow_radius);
    const std::size_t leader = archive_.leader();
    const auto found = std::ranges::find(descents_, leader, &ModelDescent::centre);
    return found != descents_.end()
               ? *found
               : descents_.emplace_back(archive_, std::vector{leader}, narrow_radius);
  }

  Stage& stage_;
  const Problem& problem_;
  Random& random_;
  Archive archive_;
  ProblemModels whole_box_;
  std::list<ModelDescent> descents_;
  std::size_t n_;
  std::size_t batch_;
  std::size_t patience_;
  std::size_t last_gain_at_ = 0;
  std::size_t last_leader_ = 0;
};

Ending search(Stage& stage) { return Search(stage).run(); }

}  // namespace
}  // namespace ravine::surrogate

RAVINE_STAGE("surrogate", ravine::surrogate::search)
