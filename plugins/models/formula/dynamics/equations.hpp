// Differential equations y' = f(t, y, p), and the programs that a solver needs of them: the rates
// with their sensitivity equations, the Jacobian, and the switches.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "engine/program.hpp"
#include "engine/sharing.hpp"

namespace ravine::formula {

/// The equations as the run file states them, in terms of the problem's graph.
struct StatedEquations {
  struct State {
    std::string name;
    std::size_t family;  ///< The same for the items of one vector.
    Term placeholder;    ///< What stands for the state in the rates.
    Term initial{};
    Term rate{};
  };

  std::string time_name = "t";
  Term time;  ///< A placeholder too.
  double from = 0;
  double tolerance = 1e-10;
  double max_step = infinity;
  std::vector<State> states;
};

/// The parameters p are the variables and the columns that the equations use.
///
/// Whatever would make f jump or kink along a solution, such as `t < 5` or the sign in `abs(y)`, is
/// a switch. Its value, the mode, is an input of the programs. So f is smooth as long as the solver
/// holds the modes, and the solver can find the very time at which one should change.
///
/// The solver's unknowns come in blocks of one for each state: y, then for order 1 each dy/dp, then
/// for order 2 each second derivative.
class Equations {
 public:
  static constexpr int highest_order = 2;

  struct Switch {
    Term mode;       ///< What it should be, with the modes of the switches within it held.
    Term guard;      ///< A smooth quantity that has a fixed value where the mode changes.
    bool moves;      ///< The time of the change may depend on the variables.
    bool may_recur;  ///< A test of the time alone, which no state warns of, as `sin(t) > 0`.
  };
  struct JacobianEntry {
    std::size_t row;
    std::size_t column;  ///< The number of states for the slope in the time.
  };
  /// Each gives all the blocks of an order.
  struct Programs {
    Program initial;
    Program rates;
  };

  /// The problem's variables are the first `n` inputs of `source`.
  Equations(const Graph& source, StatedEquations stated, std::size_t n);

  const StatedEquations& stated() const { return stated_; }
  std::size_t states() const { return stated_.states.size(); }
  /// The inputs of the problem's graph that are parameters. The variables come first.
  const std::vector<std::size_t>& parameters() const { return parameters_; }
  std::size_t variables() const { return variables_; }
  const std::vector<Switch>& switches() const { return switches_; }
  bool has_moving_switches() const;

  std::size_t blocks(int order) const;
  /// Of the derivative in the parameters `i`, and `i` and `j`.
  static std::size_t block_of(std::size_t i) { return 1 + i; }
  std::size_t block_of(std::size_t i, std::size_t j) const;

  // The programs' inputs are the parameters, the time, the modes and the unknowns.
  std::size_t time_input() const { return parameters_.size(); }
  std::size_t first_mode() const { return time_input() + 1; }
  std::size_t first_unknown() const { return first_mode() + switches_.size(); }

  const Programs& programs(int order) const;
  /// Gives the entries of df/dy and df/dt that are not plainly 0.
  const Program& jacobian() const { return jacobian_; }
  const std::vector<JacobianEntry>& jacobian_entries() const { return jacobian_entries_; }
  const Program& modes() const { return modes_; }
  /// Gives the total derivatives of all the guards in the time, and then in each variable.
  const Program& guard_slopes() const;

  /// Why a state has no rate, or no initial value, at the programs' `inputs`.
  std::string diagnose_rate(std::size_t state, std::span<const double> inputs) const;
  std::string diagnose_initial(std::size_t state, std::span<const double> inputs) const;

 private:
  class Copier;

  void make_jacobian();
  std::vector<Term> direction_of(Graph& graph, std::size_t variable, int order) const;
  std::vector<Term> with_sensitivities(Graph& graph, std::vector<Term> terms, int order) const;
  Program compiled(const Graph& graph, std::span<const Term> results) const;

  StatedEquations stated_;
  std::vector<std::size_t> parameters_;
  std::size_t variables_ = 0;
  Graph graph_;
  std::vector<Term> initial_;
  std::vector<Term> rates_;
  std::vector<Switch> switches_;

  Program jacobian_;
  std::vector<JacobianEntry> jacobian_entries_;
  Program modes_;
  Lazy<Program> guard_slopes_;
  std::array<Lazy<Programs>, highest_order + 1> programs_;
};

}  // namespace ravine::formula
