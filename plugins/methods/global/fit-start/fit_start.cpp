// A start for a fit: rounds of draws from the model's hints, until they find nothing better.
//
// A round first draws all the parameters anew. Then it takes the best fit so far and draws one term
// of it at a time, since several peaks or sines are seldom all hit at once, but each is soon found
// in what the others leave.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "signs.hpp"

namespace ravine {
namespace {

/// A descent costs as much as some 30 draws, so each is chosen from about that many.
constexpr std::size_t draws_of_all = 64;
constexpr std::size_t descents_of_all = 3;
constexpr std::size_t draws_of_part = 24;
/// A fit must be better by this share to replace another, which may be its mirror image.
constexpr double clear_gain = 1e-4;
/// Once only noise is left, the patience is divided by this.
constexpr std::size_t haste = 8;

class StartSearch {
 public:
  StartSearch(Stage& stage, HintedFit& fit)
      : stage_(stage), fit_(fit), start_(stage.candidates()[0].x), started_(start_.size()) {
    for (std::size_t i = 0; i < start_.size(); ++i) {
      started_[i] = fit.parameter(i).has_start != 0;
      if (fit.parameter(i).is_linear == 0) nonlinear_.push_back(i);
    }
  }

  bool has_whole_start() const { return std::ranges::find(started_, false) == started_.end(); }

  /// Takes note of where the local search has ended. True if there is no reason to look further.
  bool is_content_with(const Outcome& local) {
    if (local.candidates.empty()) return false;
    const Point end = fit_.evaluate(local.candidates[0].x, true);
    if (end.failed) return false;
    best_ = {end.x, end.objective};
    is_noise_ = fit_.is_convincing(end);
    if (fit_.is_exact(end.objective) || (is_noise_ && local.status == Status::converged))
      return true;
    // On a sample of the rows, that end is no minimum yet.
    if (end.residuals.size() < fit_.problem().residual_count()) best_ = resume(fit_, end.x);
    return false;
  }

  /// Nothing if it finds no better fit than the one that it was told of.
  std::optional<Vector> run() {
    const std::size_t patience = stage_.option("patience").count();
    if (has_whole_start() || nonlinear_.empty()) {
      follow(project(fit_, start_));
      if (!best_.x.empty()) follow(project(fit_, best_.x));
    }
    for (std::size_t round = 0; !nonlinear_.empty() && !is_over(); ++round) {
      if (fruitless_++ >= (is_noise_ ? std::max<std::size_t>(patience / haste, 1) : patience))
        break;
      // Where only some starts are given, those come first: they say which peak is which.
      const bool trusts_starts = !has_whole_start() && round % 3 != 2;
      explore(start_, trusts_starts ? started_ : Marks(start_.size()), draws_of_all,
              descents_of_all);
      for (const Marks& term : fit_.terms()) redraw(term);
      redraw(random_part());
      stage_.report(best_.x, best_.objective, {{"fruitless", fruitless_}});
    }
    if (!has_improved_) return {};
    return with_usual_signs(fit_, best_.x, start_);
  }

 private:
  bool is_over() const { return fit_.is_spent() || fit_.is_exact(best_.objective); }

  /// The best draws may all be broad, safe shapes, so the last descent is from any one.
  void explore(const Vector& from, Marks kept, std::size_t draws, std::size_t descents) {
    for (std::size_t i = 0; i < kept.size(); ++i)
      kept[i] = kept[i] && fit_.parameter(i).is_linear == 0;
    std::vector<Guess> guesses;
    for (std::size_t k = 0; k < draws && !is_over(); ++k) {
      Guess guess = project(fit_, fit_.draw(from, kept));
      if (fit_.has_loss() && !guess.x.empty())
        guess.objective = fit_.evaluate(guess.x, true).objective;
      if (std::isfinite(guess.objective)) guesses.push_back(std::move(guess));
    }
    if (guesses.empty()) return;
    const Guess any = guesses[0];
    std::ranges::stable_sort(guesses, {}, &Guess::objective);
    guesses.resize(std::min(guesses.size(), descents));
    guesses.push_back(any);
    for (const Guess& guess : guesses) follow(guess);
  }

  void redraw(Marks part) {
    const auto count = static_cast<std::size_t>(std::ranges::count(part, true));
    if (best_.x.empty() || count == nonlinear_.size()) return;
    part.flip();
    explore(Vector(best_.x), part, draws_of_part, 1);
  }

  /// Terms may share parameters, and a formula may have no linear ones to mark its terms.
  Marks random_part() {
    constexpr std::size_t most = 3;
    Marks part(start_.size());
    for (std::size_t k = stage_.random().index(most) + 1; k > 0; --k) {
      part[nonlinear_[stage_.random().index(nonlinear_.size())]] = true;
    }
    return part;
  }

  void follow(const Guess& guess) {
    if (!std::isfinite(guess.objective) || fit_.is_exact(best_.objective)) return;
    consider(descend(fit_, guess.x, best_.objective));
    // Without the loss, a descent is quick, but outliers may draw it away.
    if (fit_.has_loss()) consider(resume(fit_, guess.x));
  }

  void consider(Guess end) {
    if (!(end.objective < (1 - clear_gain) * best_.objective)) return;
    best_ = std::move(end);
    is_noise_ = fit_.is_convincing(fit_.evaluate(best_.x, true));
    has_improved_ = true;
    fruitless_ = 0;
  }

  Stage& stage_;
  HintedFit& fit_;
  Vector start_;
  Marks started_;
  std::vector<std::size_t> nonlinear_;
  Guess best_;
  bool is_noise_ = false;
  bool has_improved_ = false;
  std::size_t fruitless_ = 0;
};

/// With `limited`, a search that crawls leaves the budget to the draws.
Outcome search_locally(Stage& stage, std::vector<Candidate> starts, bool limited) {
  const auto n = static_cast<std::int64_t>(stage.problem().size());
  const std::int64_t iterations = 100 + 10 * n;
  Job job(stage.option("pipeline").pipeline(), stage.problem(), std::move(starts));
  if (limited) job.limit(iterations * (stage.problem().has_exact_gradients() ? 3 : n + 2));
  stage.run(job);
  return std::move(job.outcome);
}

Ending fit_start(Stage& stage) {
  const Problem& problem = stage.problem();
  const auto* hints =
      problem.extension<ravine_fit_hints>(RAVINE_FIT_HINTS, RAVINE_FIT_HINTS_REVISION);
  const auto* statistics = problem.extension<ravine_fit_statistics>(RAVINE_FIT_STATISTICS,
                                                                    RAVINE_FIT_STATISTICS_REVISION);
  if (hints == nullptr || statistics == nullptr)
    return search_locally(stage, stage.candidates(), false);

  HintedFit fit(stage, *hints, *statistics);
  StartSearch search(stage, fit);
  std::optional<Outcome> local;
  if (search.has_whole_start()) {
    local = search_locally(stage, stage.candidates(), true);
    if (search.is_content_with(*local)) return *local;
  }
  const std::optional<Vector> found = search.run();
  fit.publish();
  if (found) return search_locally(stage, {Candidate{*found}}, false);
  if (local && local->status != Status::budget) return *local;
  return search_locally(
      stage, local && !local->candidates.empty() ? local->candidates : stage.candidates(), false);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("fit-start", ravine::fit_start)
