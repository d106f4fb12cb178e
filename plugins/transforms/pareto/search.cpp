// The search for a front when the user has prescribed nothing.
//
// The problem's traits say which moves are possible. Which of them pay is found out on the way:
// each move is credited with the hypervolume that it adds, and the calls are shared accordingly. A
// smooth front is then mostly made by descents and by interpolation, and a broken one by breeding.
#include "search.hpp"

#include <algorithm>
#include <ravine/calls.hpp>

#include "breeding.hpp"
#include "descents.hpp"
#include "modelling.hpp"
#include "schedule.hpp"
#include "sweep.hpp"

namespace ravine::fronts {
namespace {

constexpr std::size_t population_size = 40;

/// The hypervolume that the points add. One that beats a design in every criterion is worth more
/// than that shows, because other moves can then advance the rest of the front as far.
double gain_of(const CostTable& found, const CostTable& before) {
  constexpr double share_of_front = 0.5;
  double advance = 0;
  for (std::size_t p = 0; p < found.size(); ++p) {
    if (std::ranges::max(found[p]) > 1) continue;
    for (std::size_t d = 0; d < before.size(); ++d) {
      double least = 1;
      for (std::size_t k = 0; k < found.width(); ++k)
        least = std::min(least, before[d][k] - found[p][k]);
      advance = std::max(advance, least);
    }
  }
  return added_volume(found, before) + share_of_front * advance;
}

class Search {
 public:
  explicit Search(Stage& stage)
      : stage_(stage),
        budget_(stage.budget_left()),
        n_(static_cast<std::int64_t>(stage.problem().size())),
        is_costly_(stage.problem().is(RAVINE_COSTLY)),
        trade_off_(stage),
        population_(trade_off_.front(), population_size),
        breeding_(trade_off_, population_),
        descents_(trade_off_) {
    if (Modelling::suits(stage)) modelling_.emplace(trade_off_);
    list_moves();
  }

  Ending run() {
    open();
    for (;;) {
      if (const std::optional<Ending> ending = trade_off_.review()) return *ending;
      if (is_done()) return trade_off_.settle();
      make(schedule_.next());
    }
  }

 private:
  void list_moves() {
    const auto always = [] { return true; };
    const auto has_pair = [this] { return trade_off_.front().size() > 1; };
    const auto is_blind = [this] { return !is_modelling(); };
    const auto breed = [this](const char* name, void (Breeding::*move)(std::size_t), auto is_open) {
      schedule_.add({name, [this, move] { (breeding_.*move)(round_size()); }, 0, is_open});
    };
    breed("interpolate", &Breeding::interpolate, has_pair);
    breed("extrapolate", &Breeding::extrapolate, has_pair);
    breed("jump", &Breeding::jump, always);
    breed("nudge", &Breeding::nudge, is_blind);
    breed("cross", &Breeding::cross, is_blind);
    breed("sample", &Breeding::sample, is_blind);
    breed("shift", &Breeding::shift, is_blind);

    // The price is in steps of the local method.
    const auto descend = [&](const char* name, void (Descents::*move)(), std::int64_t steps,
                             bool explores) {
      schedule_.add({name, [this, move] { (descents_.*move)(); },
                     static_cast<double>(steps * descents_.step_cost()), is_blind, explores});
    };
    if (trade_off_.has_slopes()) {
      descend("deepen", &Descents::deepen, 0, false);
      descend("extend", &Descents::extend, 4, false);
      descend("hop", &Descents::hop, 8, true);
      descend("restart", &Descents::restart, 16, true);
      descend("extend-afresh", &Descents::extend_afresh, 24, true);
    }
    constexpr double scan_price = 40;
    const Shape shape = stage_.problem().shape();
    if (!std::ranges::any_of(shape.constraints, &Constraint::equality) &&
        !stage_.problem().is(RAVINE_NOISY))
      schedule_.add({"scan", [this] { descents_.scan(); }, scan_price, is_blind, true});

    if (!modelling_) return;
    const auto is_open = [this] { return is_modelling(); };
    schedule_.add({"model-gap", [this] { modelling_->fill(); }, 0, is_open});
    schedule_.add({"model-end", [this] { modelling_->extend(); }, 0, is_open});
  }

  /// After so many calls, the models take longer than they are worth.
  bool is_modelling() const {
    constexpr std::int64_t most_calls = 300;
    return modelling_ && stage_.cost() < std::min(40 * (n_ + 1), most_calls);
  }

  /// Short rounds while each point changes the picture, and whole batches.
  std::size_t round_size() const {
    const auto size =
        static_cast<std::size_t>(std::clamp<std::int64_t>(clock_ / 60, is_costly_ ? 1 : 4, 40));
    const std::size_t batch = batch_size(stage_);
    return (size + batch - 1) / batch * batch;
  }

  /// A look over the box, and then a first design in the middle of the front and at each end.
  void open() {
    const std::int64_t look =
        modelling_ ? std::min(2 * (n_ + 1), budget_ / 4) : std::min(10 * (n_ + 1), budget_ / 25);
    const std::size_t batch = batch_size(stage_);
    const auto count = static_cast<std::size_t>(std::clamp<std::int64_t>(look, 1, 200));
    breeding_.sample((count + batch - 1) / batch * batch);
    take_stock();
    if (!modelling_ && !trade_off_.has_slopes()) return;
    if (!modelling_) descents_.centre();
    for (std::size_t k = 0; k < trade_off_.criteria.size(); ++k) {
      trade_off_.choose_compromise();
      modelling_ ? modelling_->extend() : descents_.extend();
      take_stock();
    }
    clock_ = grown_at_ = stage_.cost();
  }

  void make(Move& move) {
    const Front& front = trade_off_.front();
    const CostTable before = front.costs();
    const std::int64_t cost_before = stage_.cost();
    move.make();

    CostTable found(before.width());
    for (const Point& point : take_stock()) {
      if (point.feasible) found.add(front.costs_of(point));
    }
    const FrontScale scale = trade_off_.scale();
    const double gain = gain_of(scale.shortfalls(found), scale.shortfalls(before));
    // A move that finds no new point takes its turn all the same.
    const std::int64_t spent = stage_.cost() - cost_before;
    const std::int64_t cost = spent > 0 ? spent : static_cast<std::int64_t>(round_size());
    schedule_.record(move, static_cast<double>(cost), gain);
    clock_ += cost;
    stage_.poll();
    trade_off_.report({{"front_size", front.size()}, {"gain", gain}});
    if (stage_.observed()) stage_.log(std::string("moved by `") + move.name + '`');
  }

  /// Returns the points since it was last called.
  std::vector<Point> take_stock() {
    std::vector<Point> recent = trade_off_.take_recent();
    if (is_modelling()) modelling_->remember(recent);
    population_.admit(recent);
    return recent;
  }

  /// The calls without growth after which the front counts as grown.
  std::int64_t patience() const {
    if (is_costly_) return 8 * (n_ + 1) + 2 * static_cast<std::int64_t>(round_size());
    return std::clamp<std::int64_t>(200 * (n_ + 1), 600, 3000) + 40 * descents_.step_cost();
  }

  /// If calls are cheap, or the user has granted them, it waits longer for another basin. It still
  /// ends in time to check the compromise.
  bool is_done() {
    constexpr std::int64_t longer = 5;
    const double tolerance = is_costly_ ? 5e-3 : 5e-4;
    if (clock_ >= checked_at_ + patience() / 8) {
      checked_at_ = clock_;
      if (trade_off_.has_grown(tolerance)) grown_at_ = clock_;
    }
    const std::int64_t idle = checked_at_ - grown_at_;
    const auto ends = static_cast<std::int64_t>(trade_off_.criteria.size());
    const bool is_late = stage_.budget_left() < 20 * (ends + 2) * descents_.step_cost();
    const bool may_wait = !is_late && (!is_costly_ || has_budget(budget_));
    return idle >= (may_wait ? longer : 1) * patience();
  }

  Stage& stage_;
  std::int64_t budget_;
  std::int64_t n_;
  bool is_costly_;
  TradeOff trade_off_;
  Population population_;
  Breeding breeding_;
  Descents descents_;
  std::optional<Modelling> modelling_;
  Schedule schedule_;
  std::int64_t clock_ = 0;  ///< The cost, and more for the moves that had none.
  std::int64_t checked_at_ = 0;
  std::int64_t grown_at_ = 0;
};

}  // namespace

Ending search_front(Stage& stage) { return Search(stage).run(); }

}  // namespace ravine::fronts
