// Turns bound syntax into terms of a graph: ranges are unrolled and indices looked up.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/graph.hpp"
#include "language/interpolant.hpp"
#include "language/scope.hpp"
#include "language/syntax.hpp"

namespace ravine::formula {

/// The most numbers, names and operations that a problem's formulas may have, all written out.
inline constexpr std::int64_t unrolled_limit = 30'000'000;

/// Its functions throw BadInput.
class Unroller {
 public:
  /// The graph's first `n` inputs are the variables.
  Unroller(Graph& graph, std::size_t n) : graph_(graph), n_(n) {}

  /// Of a formula that must be real.
  Term unroll(const Syntax& syntax);
  Complex unroll_complex(const Syntax& syntax);
  /// What a bound name with its indices stands for, which may be a list.
  const Quantity& look_up(const Syntax& name);
  /// Calls `body` for each value of the range's index, with the index in force.
  void for_each(const Syntax& range, const std::function<void(std::int64_t)>& body);
  /// The first and the last value of the range's index.
  std::pair<std::int64_t, std::int64_t> ends_of(const Syntax& range);
  /// Calls `body` with the range's index in force at `value`.
  void with_index(const Syntax& range, std::int64_t value, const std::function<void()>& body);
  /// Counts work towards the limit.
  void spend(const Syntax& where, std::int64_t steps = 1);
  bool is_spent() const { return steps_ > unrolled_limit; }
  /// For a message: " (at i = 3)", or nothing.
  std::string indices_in_force() const;
  [[noreturn]] static void refuse_complex(const Syntax& syntax);

  /// What a term that changes with time comes to at `time`, for the formula `moment`.
  std::function<Term(const Syntax& moment, Term timed, Term time)> at_time;

 private:
  struct Index {
    const Syntax* range;
    std::int64_t value;
  };

  struct InForce {
    std::vector<Index>& indices;
    ~InForce() { indices.pop_back(); }
  };

  Term compare(const Syntax& comparison);
  Term connect(const Syntax& connective);
  Complex choose(const Syntax& choice);
  Complex moment(const Syntax& moment);
  [[noreturn]] static void refuse_list(const Syntax& list);

  // Names and their indices.
  Complex item_of(const Syntax& name, std::size_t k, const Quantity& quantity);
  Complex item_by_data(const Syntax& name, std::size_t k, const Quantity& list, Term index);
  Term index_in(const Syntax& name, std::size_t k, const Quantity& list);
  const Quantity& step_into(const Syntax& name, std::size_t k, const Quantity& list, Term index);
  std::int64_t whole_number(const Syntax& syntax, Term term, const char* role) const;
  bool depends_on_variables(Term term);
  [[noreturn]] void refuse_index(const Syntax& name, std::size_t k, const Quantity& list,
                                 std::int64_t index) const;

  // Functions.
  Term call(const Syntax& call);
  Term bessel(const Syntax& call);
  Complex reduce_range(const Syntax& series);
  Complex reduce_vector(const Syntax& call);
  Term interpolate(const Syntax& call);
  /// The vector that an operand names, or else `written`, filled with the list that it is.
  const Quantity& vector_in(const Syntax& call, const Syntax& operand, Quantity& written);

  Graph& graph_;
  std::size_t n_;
  std::vector<Index> indices_;
  std::int64_t steps_ = 0;
  std::vector<bool> by_variables_;  ///< For each vertex that has been asked about.
  // What has been made of whole vectors, so that using it in each term of a sum is not quadratic.
  std::map<std::pair<const Quantity*, const Function*>, Complex> reductions_;
  std::map<std::tuple<const Quantity*, const Quantity*, const Function*>, Interpolant>
      interpolants_;
};

}  // namespace ravine::formula
