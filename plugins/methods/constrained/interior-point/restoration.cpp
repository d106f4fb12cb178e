// Departure from Wächter and Biegler: it minimises ½ |c|², not the sum of |c|. That needs no
// further variables, and its Newton system has the same pattern as the main one. The damping is
// Levenberg and Marquardt's: it shrinks with |c|, and grows when a step has to be shortened.
#include "restoration.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::interior {
namespace {

/// This many steps in a row must lower ½ |c|² by a hundredth.
constexpr int most_idle_steps = 25;
/// The barrier's weight, as a share of the mean square of c, so that c outweighs it.
constexpr double barrier_share = 1e-2;

class Restoration {
 public:
  Restoration(const StandardForm& form, KktSystem& system, Iterate& here)
      : form_(form), system_(system), here_(here), barrier_(form, weight_to_suit()) {
    barrier_.centre(here.v, infinity);
  }

  bool run(const std::function<bool(const Iterate&)>& is_done) {
    if (!form_.differentiate(here_, 0, here_.c)) return false;
    double to_beat = infinity;
    for (int idle = 0; idle < most_idle_steps && barrier_.weight() > 0; ++idle) {
      if (!advance()) return false;
      if (is_done(here_)) return true;
      if (squares(here_) < to_beat) {
        to_beat = 0.99 * squares(here_);
        idle = 0;
      } else if (idle % 2 == 0) {
        barrier_.set_weight(barrier_.weight() / 5);  // It may be the barrier that holds c up.
      }
      barrier_.set_weight(std::min(barrier_.weight(), weight_to_suit()));
    }
    return false;
  }

 private:
  static double squares(const Iterate& iterate) { return dot(iterate.c, iterate.c) / 2; }
  double weight_to_suit() const {
    return barrier_share * squares(here_) / static_cast<double>(here_.v.size());
  }
  double merit(const Iterate& iterate) const {
    return squares(iterate) + barrier_.value(iterate.v);
  }

  bool advance() {
    constexpr double armijo = 1e-4;
    constexpr int most_halvings = 30;
    const double size = max_norm(here_.c);
    if (!system_.factorise(here_, {barrier_.curvature(here_.v), size, 1, caution_ * size})) {
      return false;
    }
    const Vector gradient = transposed_times(here_.jacobian, here_.c) + barrier_.gradient(here_.v);
    const Vector step = system_.solve(gradient, Vector(here_.c.size())).v;
    const double before = merit(here_);
    const double slope = dot(gradient, step);
    const double longest = barrier_.longest_share(here_.v, step);
    for (int halvings = 0; halvings < most_halvings; ++halvings) {
      const double share = std::ldexp(longest, -halvings);
      trial_.v = barrier_.moved(here_.v, share, step);
      if (!form_.evaluate(trial_) || !(merit(trial_) <= before + armijo * share * slope)) continue;
      if (halvings == 0 && system_.damping() > caution_ * size) lengthen(step);
      if (!form_.differentiate(trial_, 0, trial_.c)) continue;
      barrier_.follow(here_.v, step, trial_.v);
      caution_ *= halvings > 0 || longest < 0.1 ? 4 : 0.25;
      std::swap(here_, trial_);
      return true;
    }
    return false;
  }

  /// Near a saddle, as where a start of zeros makes the slopes vanish, the damped step is far too
  /// short. It is doubled for as long as that pays.
  void lengthen(const Vector& step) {
    constexpr int most_doublings = 10;
    Iterate farther;
    for (int doublings = 1; doublings <= most_doublings; ++doublings) {
      const Vector longer = std::ldexp(1.0, doublings) * step;
      if (barrier_.longest_share(here_.v, longer) < 1) return;
      farther.v = barrier_.moved(here_.v, 1, longer);
      if (!form_.evaluate(farther) || !(merit(farther) < merit(trial_))) return;
      std::swap(trial_, farther);
    }
  }

  const StandardForm& form_;
  KktSystem& system_;
  Iterate& here_;
  Iterate trial_;
  Barrier barrier_;
  double caution_ = 1e-2;  ///< The damping, as a share of |c|.
};

}  // namespace

bool restore(const StandardForm& form, KktSystem& system, Iterate& here,
             const std::function<bool(const Iterate&)>& is_done) {
  return Restoration(form, system, here).run(is_done);
}

}  // namespace ravine::interior
