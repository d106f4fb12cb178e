// Reads `ode`, and turns a state at a time, such as `A(5)`, into a call of its solution.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "dynamics/system.hpp"
#include "problem/reader.hpp"

namespace ravine::formula {

/// The time and the states are placeholders in the graph, so a `let` may use them as a rate does.
/// A `let` may also use the solution, so the rates are read just before the first one that does.
class OdeReader {
 public:
  /// Defines the time and the states. Comes after the constants and the variables.
  explicit OdeReader(Reader& reader);
  OdeReader(const OdeReader&) = delete;
  OdeReader& operator=(const OdeReader&) = delete;

  /// Reads the initial values and the rates, unless that has been done.
  void read_equations();

  /// Null after a fault.
  const std::shared_ptr<System>& system() const { return system_; }
  /// Each time at which the formulas have used the solution.
  std::vector<Term> times();

 private:
  struct Declaration {
    Heading heading;
    Node initial;
    Node rate;
    std::size_t first_state;
  };

  void read_settings(const Reader::Keys& keys);
  void declare(const Entry& entry);
  void add_states(Quantity& quantity, std::span<const Syntax> ranges, const std::string& name,
                  Node key);
  Symbol& define(const std::string& name, Symbol::Kind kind, Node where);
  Term new_placeholder();
  void read_formulas(const Declaration& declaration, bool of_rates);
  void make_system();

  Term at_time(const Syntax& moment, Term timed, Term time);
  Term solution_at(Id placeholder, Term time);
  bool is_placeholder(Id id) const;
  bool is_timed(Id id);

  Reader& reader_;
  Node key_;
  StatedEquations stated_;
  std::vector<Declaration> declarations_;
  enum class Phase { declared, reading, read } phase_ = Phase::declared;
  Callee::Pointer placeholder_;
  std::size_t placeholders_ = 0;
  std::vector<bool> timed_;  ///< For each vertex that has been asked about.

  std::shared_ptr<System> system_;
  std::vector<Callee::Pointer> callees_;  ///< Of the states.
  std::optional<Term> parameters_;        ///< As a list of arguments.
};

}  // namespace ravine::formula
