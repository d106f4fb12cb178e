// The formula is walked from its leaves. Products pass their free sizes on, and each other
// operation settles one, by what it needs of its operands to have any effect on the rows:
//
//   a sum or a comparison   its two sides are equal at some row, or near in size
//   an exponential, tanh…   its argument changes by about 1 over some of the rows
//   a sine                  it has a number of cycles that the rows can show, or that they do show
//   a power                 its exponent is a small number
//
// No curve is known by name. The odds below only say how formulas tend to be written, with positive
// parameters; every case stays possible.
#include "fitting/draw.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <ravine/random.hpp>

#include "fitting/scaling_state.hpp"

namespace ravine::formula {
namespace {

/// The odds of a negative parameter where the formula leaves the sign open.
constexpr double odds_of_flip = 0.25;
/// The odds that `x - m`, or `x + m`, passes through 0; and then that it does so beside the rows.
constexpr double odds_that_difference_vanishes = 0.9;
constexpr double odds_that_sum_vanishes = 0.25;
constexpr double odds_of_outside = 0.25;
/// The odds that a frequency is one of the periodogram's; then that it is half of that, as in sin².
constexpr double odds_of_peak = 0.7;
constexpr double odds_of_half = 0.15;
constexpr double fewest_cycles = 0.2;
/// Sizes that are "near" each other are within this factor.
constexpr double near_factor = 6;
constexpr double least_exponent = 0.2;
constexpr double greatest_exponent = 5;

/// The finite values of a profile, in rising order.
Vector sorted_values(const Profile& profile) {
  Vector values;
  std::copy_if(profile.begin(), profile.end(), std::back_inserter(values),
               [](double value) { return std::isfinite(value); });
  std::sort(values.begin(), values.end());
  return values;
}

double spread_of(const Profile& profile) {
  const Vector values = sorted_values(profile);
  return values.empty() ? 0 : values.back() - values.front();
}

double inner_product(const Profile& a, const Profile& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

class Draw {
 public:
  Draw(const Outline& outline, const Priors& priors, std::uint64_t seed, const std::uint8_t* kept,
       std::span<double> x)
      : outline_(outline),
        priors_(priors),
        random_(seed),
        state_(outline, priors.linear, kept, x),
        none_(x.size()) {
    for (std::size_t j = 0; j < x.size(); ++j) {
      if (kept[j] == 0 && outline.roles[j] == Outline::Role::angle) {
        x[j] = outline.periods[j] * random_.uniform(-0.5, 0.5);
      }
    }
  }

  void run() {
    for (const Outline::Step& step : outline_.steps) state_.add_step(prepare(step));
  }

 private:
  bool chance(double odds) { return random_.uniform() < odds; }
  double log_uniform(double low, double high) {
    return low * std::pow(high / low, random_.uniform());
  }
  double near_one() { return log_uniform(1 / near_factor, near_factor); }
  double some_sign() { return chance(odds_of_flip) ? -1 : 1; }
  const Dimension& of(std::size_t step) const { return state_.dimension(step); }
  bool varies(std::size_t step) const { return outline_.steps[step].varies; }

  /// Settles what the step needs of its operands, and returns its dimension.
  Dimension prepare(const Outline::Step& step) {
    if (step.op == Op::constant) return none_;
    if (step.op == Op::input) return step.offset ? none_ : state_.dimension_of_parameter(step.a);
    if (const std::optional<double> log_base = outline_.log_base(step)) {
      return prepare_exponential(step.b, *log_base);
    }
    if (const std::optional<double> power = power_of_operand(step.op)) {
      return combined(none_, of(step.a), *power);
    }
    switch (step.op) {
      case Op::multiply:
      case Op::chain:
      case Op::gate:
        return combined(of(step.a), of(step.b), 1);
      case Op::divide:
        return combined(of(step.a), of(step.b), -1);
      case Op::power:
        return prepare_power(step);
      case Op::add:
      case Op::subtract:
      case Op::min:
      case Op::max:
      case Op::hypot:
        balance(step);
        return is_settled(of(step.a)) ? of(step.b) : of(step.a);
      case Op::log:
      case Op::log10:
      case Op::log2:
        state_.settle(of(step.a), near_one() / size_at_some_row(state_.values(step.a)));
        return none_;
      default:
        prepare_function(step);
        return none_;
    }
  }

  static std::optional<double> power_of_operand(Op op) {
    if (op == Op::negate || op == Op::abs) return 1;
    if (op == Op::square) return 2;
    if (op == Op::sqrt || op == Op::length) return 0.5;
    if (op == Op::cbrt) return 1.0 / 3;
    if (op == Op::sign) return 0;
    return {};
  }

  /// For an operation whose value has no dimension.
  void prepare_function(const Outline::Step& step) {
    if (is_comparison(step.op) || step.op == Op::atan2) return balance(step);
    if (step.frequencies != nullptr) return settle_frequency(step);
    for (const std::size_t operand : {step.a, step.b}) {
      if (is_settled(of(operand))) continue;
      if (is_opaque(step.op)) {
        guess_argument(operand);
      } else {
        settle_rate(operand, 1);
      }
    }
  }

  /// Half of the time, each decade of sizes that the rows hold is about as likely as any other.
  double size_at_some_row(Profile values) {
    for (double& value : values) value = value == 0 ? not_a_number : std::abs(value);
    const Vector sizes = sorted_values(values);
    if (sizes.empty()) return 0;
    const auto count = static_cast<double>(sizes.size());
    const double rank = chance(0.5) ? log_uniform(1, count + 1) - 1 : random_.uniform(0, count);
    return sizes[std::min(static_cast<std::size_t>(rank), sizes.size() - 1)];
  }

  /// A value among those of the profile, or sometimes beyond one end.
  double location_in(const Profile& profile) {
    const Vector values = sorted_values(profile);
    if (values.size() < 2) return 0;
    if (chance(odds_of_outside)) {
      const double distance = (values.back() - values.front()) * log_uniform(0.01, 5);
      return chance(0.5) ? values.front() - distance : values.back() + distance;
    }
    const std::size_t k = random_.index(values.size() - 1);
    return random_.uniform(values[k], values[k + 1]);
  }

  void balance(const Outline::Step& step) {
    const Dimension ratio = combined(of(step.a), of(step.b), -1);
    const bool in_argument = step.role != Outline::Role::other && outline_.is_link(step);
    if (is_settled(ratio) || (in_argument && (is_settled(of(step.a)) || is_settled(of(step.b))))) {
      return;
    }
    const Profile a = in_argument ? state_.open_part(step.a) : state_.values(step.a);
    const Profile b = in_argument ? state_.open_part(step.b) : state_.values(step.b);
    state_.settle(ratio, balancing_factor(step, a, b, state_.can_flip(ratio)));
  }

  /// By which to multiply a/b.
  double balancing_factor(const Outline::Step& step, const Profile& a, const Profile& b,
                          bool can_flip) {
    const double equal_sign = step.op == Op::add ? -1 : 1;
    const double evenly = std::sqrt(inner_product(b, b)) / std::sqrt(inner_product(a, a));
    if (step.is_difference && varies(step.a) && varies(step.b)) {
      return std::copysign(evenly, equal_sign * inner_product(a, b));
    }
    if (varies(step.a) == varies(step.b)) {
      const std::size_t row = random_.index(outline_rows);
      const double at_row = std::abs(b[row] / a[row]);
      return some_sign() * near_one() * (std::isnormal(at_row) ? at_row : evenly);
    }
    const Profile& varying = varies(step.a) ? a : b;
    const double level = varies(step.a) ? b[0] : a[0];
    const bool vanishes =
        chance(step.op == Op::add ? odds_that_sum_vanishes : odds_that_difference_vanishes);
    const double factor = vanishes && can_flip
                              ? equal_sign * location_in(varying) / level
                              : near_one() * size_at_some_row(varying) / std::abs(level);
    return varies(step.a) ? 1 / factor : factor;
  }

  /// Either the argument itself is near 1 at some row, or its distance from its value nearest to 0.
  void settle_rate(std::size_t argument, double slope) {
    if (is_settled(of(argument))) return;
    Profile part = state_.open_part(argument);
    if (spread_of(part) > 0 && chance(0.7)) {
      const auto is_nearer = [](double a, double b) { return std::abs(a) < std::abs(b); };
      const double nearest = *std::min_element(part.begin(), part.end(), is_nearer);
      for (double& value : part) value -= nearest;
    }
    state_.settle(of(argument),
                  some_sign() * near_one() / std::abs(slope * size_at_some_row(part)));
  }

  /// An offset in the exponent is a factor of the whole, and so a free size like any other.
  Dimension prepare_exponential(std::size_t argument, double log_base) {
    settle_rate(argument, log_base);
    const std::optional<Outline::Offset>& offset = outline_.steps[argument].offset;
    if (!offset) return none_;
    const Dimension& free = state_.dimension_of_parameter(offset->parameter);
    if (free[offset->parameter] != 0) {
      state_.shift(offset->parameter,
                   -state_.values(argument)[random_.index(outline_rows)] / offset->factor);
    }
    return combined(none_, free, offset->factor * log_base);
  }

  Dimension prepare_power(const Outline::Step& step) {
    if (!varies(step.b)) {
      const double exponent = some_sign() * log_uniform(least_exponent, greatest_exponent);
      state_.settle(of(step.b), exponent / std::abs(state_.values(step.b)[0]));
      return combined(none_, of(step.a), state_.values(step.b)[0]);
    }
    settle_rate(step.b, 1);
    const double rate = (chance(0.5) ? -1 : 1) * near_one() / spread_of(state_.values(step.b));
    state_.settle(of(step.a), std::exp(rate) / size_at_some_row(state_.values(step.a)));
    return none_;
  }

  void settle_frequency(const Outline::Step& step) {
    const double spread = spread_of(state_.open_part(step.a));
    if (spread == 0) return settle_rate(step.a, 1);
    const auto& [highest, peaks] = *step.frequencies;
    double cycles = log_uniform(fewest_cycles, highest);
    if (!peaks.empty() && chance(odds_of_peak)) {
      const double rank = log_uniform(1, static_cast<double>(peaks.size() + 1)) - 1;
      cycles = peaks[std::min(static_cast<std::size_t>(rank), peaks.size() - 1)];
      if (chance(odds_of_half)) cycles /= 2;
    }
    state_.settle(of(step.a), 2 * std::numbers::pi * cycles / spread);
  }

  /// Nothing is seen of how a differential equation or a look-up table uses its arguments. One may
  /// be near its start, or be made of the data's own units as a rate, a level or a time is.
  void guess_argument(std::size_t argument) {
    const Outline::Step& step = outline_.steps[argument];
    const double start = step.op == Op::input ? priors_.starts[step.a] : not_a_number;
    if (step.varies) return state_.settle(of(argument), std::sqrt(near_one()));
    const Outline::Extent& extent = outline_.extents[random_.index(outline_.extents.size())];
    const double level = std::sqrt(inner_product(extent.observed, extent.observed) / outline_rows);
    const double rate = near_factor / 2 / extent.span;
    const std::array sizes{rate,  rate,  rate,     rate / level, rate * level,
                           level, level, 1 / rate, 1.0};
    const double size =
        std::isnormal(start) && chance(0.5) ? start : sizes[random_.index(sizes.size())];
    state_.settle(of(argument), size * near_one() / std::abs(state_.values(argument)[0]));
  }

  const Outline& outline_;
  const Priors& priors_;
  Random random_;
  ScalingState state_;
  const Dimension none_;
};

}  // namespace

void draw_start(const Outline& outline, const Priors& priors, std::uint64_t seed,
                const std::uint8_t* kept, std::span<double> x) {
  Draw(outline, priors, seed, kept, x).run();
}

}  // namespace ravine::formula
