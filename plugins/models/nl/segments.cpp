#include "segments.hpp"

#include <algorithm>
#include <optional>

#include "operators.hpp"

namespace ravine::nl {
namespace {

/// A constraint's or an objective's two parts, which come in separate segments.
struct Parts {
  std::optional<Term> nonlinear;
  Term linear;
};

class SegmentReader {
 public:
  SegmentReader(Scanner& in, const Header& header, std::span<const std::size_t> places)
      : in_(in),
        header_(header),
        known_(header.variables + header.defined_variables),
        rows_(header.constraints),
        objectives_(header.objectives) {
    contents_.variables.resize(header.variables);
    contents_.rows.resize(header.constraints);
    contents_.objectives.resize(header.objectives);
    for (std::size_t place = 0; place < header.variables; ++place) graph().input(place);
    for (std::size_t i = 0; i < header.variables; ++i) {
      known_[i] = graph().input(places[i]);
      contents_.variables[i].integer = header.is_integer[i];
    }
  }

  Contents read() {
    while (!in_.at_end()) read_segment();
    require_all_segments();
    for (std::size_t j = 0; j < rows_.size(); ++j) contents_.rows[j].body = joined(rows_[j]);
    for (std::size_t k = 0; k < objectives_.size(); ++k)
      contents_.objectives[k].body = joined(objectives_[k]);
    return std::move(contents_);
  }

 private:
  Graph& graph() { return contents_.graph; }
  Term joined(const Parts& parts) { return graph().add(*parts.nonlinear, parts.linear); }

  void read_segment() {
    // clang-format off
    switch (in_.letter()) {
      case 'C': return read_constraint();
      case 'O': return read_objective();
      case 'V': return read_defined_variable();
      case 'J': return read_linear_part(rows_, "constraint", jacobian_entries_);
      case 'G': return read_linear_part(objectives_, "objective", gradient_entries_);
      case 'r': return read_limits(contents_.rows, has_ranges_);
      case 'b': return read_limits(contents_.variables, has_bounds_);
      case 'x': return read_starts();
      case 'd': return skip_dual_starts();
      case 'k': return skip_column_counts();
      case 'S': return read_suffix();
      case 'F': return refuse_function();
      case '\n':
      case '\r': return;
      default: in_.reject("expected the letter that begins a segment");
    }
    // clang-format on
  }

  /// A file that is cut between two segments shows it only in what is missing.
  void require_all_segments() const {
    const auto is_whole = [](const Parts& parts) { return parts.nonlinear.has_value(); };
    if (!std::ranges::all_of(rows_, is_whole)) in_.reject_as_torn("before a constraint");
    if (!std::ranges::all_of(objectives_, is_whole)) in_.reject_as_torn("before an objective");
    if (!has_ranges_ && header_.constraints > 0)
      in_.reject_as_torn("before the constraints' limits");
    if (!has_bounds_ && header_.variables > 0) in_.reject_as_torn("before the variables' bounds");
    if (jacobian_entries_ < header_.jacobian_entries ||
        gradient_entries_ < header_.gradient_entries)
      in_.reject_as_torn("before the last linear terms");
  }

  void read_constraint() {
    Parts& row = rows_[in_.index(rows_.size(), "constraint")];
    in_.end_line();
    row.nonlinear = read_expression();
  }

  void read_objective() {
    const std::size_t k = in_.index(objectives_.size(), "objective");
    contents_.objectives[k].maximize = in_.integer() != 0;
    in_.end_line();
    objectives_[k].nonlinear = read_expression();
  }

  void read_defined_variable() {
    std::optional<Term>& defined = known_[in_.index(known_.size(), "defined variable")];
    if (defined) in_.reject("this variable is defined twice");
    const std::size_t count = in_.count();
    in_.integer();  // Where it is used.
    in_.end_line();
    const Term linear = read_linear_terms(count);
    const Term nonlinear = read_expression();
    defined = graph().add(nonlinear, linear);
  }

  void read_linear_part(std::vector<Parts>& functions, const char* noun, std::size_t& entries) {
    Parts& function = functions[in_.index(functions.size(), noun)];
    const std::size_t count = in_.count();
    in_.end_line();
    function.linear = read_linear_terms(count);
    entries += count;
  }

  /// A coefficient of 0 only marks a variable of the nonlinear part.
  Term read_linear_terms(std::size_t count) {
    Term sum;
    for (std::size_t k = 0; k < count; ++k) {
      const Term variable = read_variable();
      const double coefficient = in_.number();
      in_.end_line();
      if (coefficient != 0) sum = graph().add(sum, graph().multiply(coefficient, variable));
    }
    return sum;
  }

  template <class Limited>
  void read_limits(std::vector<Limited>& items, bool& was_read) {
    in_.end_line();
    for (Limited& item : items) {
      constexpr char range = '0', upper = '1', lower = '2', free = '3', equal = '4';
      const char kind = in_.letter();
      if (kind == '5') in_.refuse("complementarity constraints");
      if (kind != range && kind != upper && kind != lower && kind != free && kind != equal)
        in_.reject("expected a kind of limit, from 0 to 4");
      if (kind == range || kind == lower || kind == equal) item.lower = in_.number();
      if (kind == range || kind == upper) item.upper = in_.number();
      if (kind == equal) item.upper = item.lower;
      in_.end_line();
    }
    was_read = true;
  }

  /// Reads a count, and then as many lines.
  template <class Function>
  void for_each_line(Function read_line) {
    const std::size_t count = in_.count();
    in_.end_line();
    for (std::size_t k = 0; k < count; ++k) {
      read_line();
      in_.end_line();
    }
  }

  void read_starts() {
    for_each_line([this] {
      Variable& variable = contents_.variables[in_.index(header_.variables, "variable")];
      variable.start = in_.number();
    });
  }

  void skip_dual_starts() {
    for_each_line([this] {
      in_.index(header_.constraints, "constraint");
      in_.number();
    });
  }

  void skip_column_counts() {
    for_each_line([this] { in_.integer(); });
  }

  /// Suffixes are advice, except for those that state special ordered sets.
  void read_suffix() {
    constexpr std::int64_t real_values = 4;
    const bool is_real = (in_.integer() & real_values) != 0;
    const std::size_t count = in_.count();
    const std::string_view name = in_.name();
    if (count > 0 && (name == "sosno" || name == "sos"))
      in_.refuse("special ordered sets (SOS constraints)");
    in_.end_line();
    for (std::size_t k = 0; k < count; ++k) {
      in_.integer();
      is_real ? void(in_.number()) : void(in_.integer());
      in_.end_line();
    }
  }

  [[noreturn]] void refuse_function() {
    for (int k = 0; k < 3; ++k) in_.integer();  // Its number, its type and its arity.
    in_.refuse("the imported function `" + std::string(in_.name()) + '`');
  }

  Term read_variable() {
    const std::optional<Term>& variable = known_[in_.index(known_.size(), "variable")];
    if (!variable) in_.reject("this variable is used before it is defined");
    return *variable;
  }

  /// An operator that still waits for operands.
  struct Pending {
    const Operator* op;
    std::size_t first;  ///< The place of its first operand on the stack.
    std::size_t arity;
  };

  /// Prefix notation. There is no recursion, because a long sum may be nested to any depth.
  Term read_expression() {
    std::vector<Pending> pending;
    std::vector<Term> stack;
    do {
      if (const char kind = in_.letter(); kind == 'o') {
        pending.push_back(read_operator(stack.size()));
      } else {
        stack.push_back(read_leaf(kind));
      }
      in_.end_line();
      while (!pending.empty() && stack.size() == pending.back().first + pending.back().arity) {
        const Pending& ready = pending.back();
        stack[ready.first] = ready.op->apply(graph(), Operands(stack).subspan(ready.first));
        stack.resize(ready.first + 1);
        pending.pop_back();
      }
    } while (!pending.empty());
    return stack[0];
  }

  Pending read_operator(std::size_t first) {
    const std::int64_t code = in_.integer();
    const Operator* op = find_operator(code);
    if (op == nullptr) {
      const char* name = unsupported_name(code);
      if (name != nullptr) in_.refuse(std::string("the operator `") + name + '`');
      in_.reject("there is no operator number " + std::to_string(code));
    }
    if (op->arity != Operator::counted) return {op, first, op->arity};
    in_.end_line();
    const std::size_t count = in_.count();
    if (count == 0) in_.reject("this operator has no operands");
    return {op, first, code == piecewise_linear_code ? 2 * count : count};
  }

  Term read_leaf(char kind) {
    // clang-format off
    switch (kind) {
      case 'v': return read_variable();
      case 'n': return in_.number();
      case 'l': return static_cast<double>(in_.integer());
      case 's': return static_cast<double>(in_.short_integer());
      case 'f': in_.refuse("an imported function");
      case 'h': in_.refuse("a string in an expression");
      default: in_.reject("expected an operator, a variable or a number");
    }
    // clang-format on
  }

  Scanner& in_;
  const Header& header_;
  Contents contents_;
  std::vector<std::optional<Term>> known_;  ///< The variables, and then the defined ones.
  std::vector<Parts> rows_;
  std::vector<Parts> objectives_;
  std::size_t jacobian_entries_ = 0;
  std::size_t gradient_entries_ = 0;
  bool has_ranges_ = false;
  bool has_bounds_ = false;
};

}  // namespace

Contents read_segments(Scanner& in, const Header& header, std::span<const std::size_t> places) {
  return SegmentReader(in, header, places).read();
}

}  // namespace ravine::nl
