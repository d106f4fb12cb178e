// A fit's formulas as a short list of steps over a few of its rows: what starts are drawn from.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "engine/row_evaluator.hpp"
#include "fitting/periodogram.hpp"

namespace ravine::formula {

/// Enough to show a column's range, and where its values crowd.
inline constexpr std::size_t outline_rows = 48;
using Profile = std::array<double, outline_rows>;

/// `count` rows that are spread evenly through the table, but in no step that a period could share.
std::vector<std::size_t> scattered_rows(std::size_t rows, std::size_t count);
/// A copy of the response that has only these rows.
Fit with_rows(const Fit& fit, const std::vector<std::size_t>& rows);

struct Outline {
  /// What a step is used for, if that is all that it is used for.
  enum class Role : std::uint8_t {
    unknown,
    other,
    angle,    ///< Added into the argument of a sine, with a constant factor.
    exponent  ///< Likewise of an exponential.
  };

  /// A parameter that is only ever added into an angle or an exponent, with its factor there.
  struct Offset {
    std::size_t parameter;
    double factor;
  };

  /// The largest parts of a formula that have no parameter in them are constants, with `values`.
  struct Step {
    Op op = Op::constant;
    std::size_t a = 0;  ///< Earlier steps. For an input, `a` is the parameter.
    std::size_t b = 0;
    Profile values{};
    bool varies = false;  ///< From row to row.
    std::size_t response = 0;
    bool is_difference = false;  ///< Of the response's two sides.
    Role role = Role::unknown;
    std::optional<Offset> offset{};
    const Periodogram* frequencies = nullptr;  ///< Of a sine.
  };

  /// The sizes that a response's data suggest.
  struct Extent {
    Profile observed{};
    double span = 1;  ///< Of its first predictor.
  };

  Outline(const Graph& graph, const std::vector<const Fit*>& fits, std::size_t n);
  Outline(const Outline&) = delete;

  /// Whether a step adds, negates, or scales by a constant.
  bool is_link(const Step& step) const;
  /// The factor of an operand in such a step.
  double factor_in(const Step& link, bool second) const;
  /// Of an exponential or a power of a constant: the logarithm of its base.
  std::optional<double> log_base(const Step& step) const;

  std::vector<Step> steps;
  std::vector<Extent> extents;
  std::vector<Role> roles;  ///< Of each parameter.
  Vector periods;           ///< 0 for a parameter that is no phase.

 private:
  bool is_number(std::size_t step) const {
    return steps[step].op == Op::constant && !steps[step].varies;
  }
  void add_response(const Graph& graph, const Fit& fit);
  void find_roles();
  void find_offsets();

  std::deque<Periodogram> periodograms_;
};

constexpr bool is_periodic(Op op) { return op == Op::sin || op == Op::cos || op == Op::tan; }
/// Computed outside the graph.
constexpr bool is_opaque(Op op) { return op == Op::pair || op == Op::call; }

}  // namespace ravine::formula
