// Binds the names in a formula to their symbols, and finds what kind of value each part has.
#include <algorithm>

#include "language/scope.hpp"
#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

using Kind = Syntax::Kind;

/// Looking for the nearest name is slow, and a formula may hold any number of wrong ones.
constexpr std::size_t most_faults_in_a_formula = 20;

class Binder {
 public:
  Binder(const Scope& scope, std::vector<std::string>& indices, const Scope::Fallback& fallback,
         std::vector<BadInput>& faults)
      : scope_(scope), indices_(indices), fallback_(fallback), faults_(faults) {}

  bool succeeded() const { return succeeded_; }

  void bind(Syntax& syntax) {
    if (refused_.size() >= most_faults_in_a_formula) return;
    if (syntax.kind == Kind::call && !syntax.name.empty()) bind_call(syntax);
    if (syntax.kind == Kind::moment) return bind_moment(syntax);
    if (syntax.kind == Kind::series && is_shadowed(syntax)) refuse_call(syntax);
    if (syntax.kind == Kind::name) bind_name(syntax);
    if (syntax.kind == Kind::number && !syntax.name.empty() && scope_.find(syntax.name)) {
      refuse(syntax, "this may be a product with `" + syntax.name +
                         "` or a Fortran exponent: write `*` for the one, `e` for the other");
    }
    for (Syntax& operand : syntax.operands) bind(operand);
    if (syntax.kind == Kind::range) indices_.push_back(syntax.name);
    if (syntax.kind == Kind::series && !indices_.empty()) indices_.pop_back();
  }

 private:
  void bind_name(Syntax& name) {
    const auto index = std::find(indices_.rbegin(), indices_.rend(), name.name);
    if (index != indices_.rend()) {
      name.index = static_cast<std::size_t>(indices_.rend() - index) - 1;
      if (!name.operands.empty()) refuse(name, quote(name.name) + " is an index, not a vector");
      return;
    }
    name.symbol = scope_.find(name.name);
    try {
      if (name.symbol == nullptr) name.symbol = scope_.table_column(name);
      if (name.symbol == nullptr) name.symbol = fallback_(name);
    } catch (const BadInput& fault) {
      return refuse(name, fault.what());
    }
    if (name.symbol == nullptr) {
      refuse(name, "unknown name " + quote(name.name) + scope_.suggest(name.name, indices_));
    } else if (name.symbol->state == Symbol::State::text) {
      refuse(name,
             "the constant " + quote(name.name) +
                 " is text, which a formula cannot use; read as a formula: " + name.symbol->fault);
    } else if (name.symbol->state == Symbol::State::broken) {
      succeeded_ = false;
    } else if (name.symbol->is_timed && !scope_.is_within_time) {
      refuse(name,
             quote(name.name) + " changes with time: say when, as in " + quote(name.name + "(10)"));
    }
  }

  /// A call of a name that changes with time becomes a moment, and that of a curve a look-up.
  void bind_call(Syntax& call) {
    const Symbol* timed = scope_.find_timed(call.name);
    const bool is_users = call.function == nullptr || call.function->is_shadowed_by_names();
    if (timed != nullptr && is_users) {
      if (call.operands.size() != 1)
        return refuse(call, quote(call.name) + " takes 1 argument, the time");
      call.kind = Kind::moment;
      call.operands.insert(call.operands.begin(),
                           {Kind::name, call.source, call.offset, call.name});
    } else if (is_users && is_curve(call.name)) {
      if (call.operands.size() != 1) return refuse(call, quote(call.name) + " takes 1 argument");
      call.function = &curve_of_model;
      for (const char* suffix : {"_grid", ""})
        call.operands.push_back({Kind::name, call.source, call.offset, call.name + suffix});
    } else if (call.function == nullptr || is_shadowed(call)) {
      refuse_call(call);
    }
  }

  /// A model gives the curve `gain` as two vectors of outputs: `gain` over `gain_grid`.
  bool is_curve(const std::string& name) const {
    const auto is_output_vector = [](const Symbol* symbol) {
      return symbol != nullptr && symbol->kind == Symbol::Kind::variable &&
             symbol->quantity.is_list;
    };
    return is_output_vector(scope_.find(name)) && is_output_vector(scope_.find(name + "_grid"));
  }

  void bind_moment(Syntax& moment) {
    Syntax& name = moment.operands[0];
    name.symbol = scope_.find_timed(name.name);
    if (name.symbol == nullptr) {
      refuse(name, "an operator is missing: for a product, write " + quote(name.name + "[…]*(…)"));
    } else if (name.symbol->state == Symbol::State::broken) {
      succeeded_ = false;
    } else {
      scope_.before_moment(moment);
    }
    for (Syntax& index : name.operands) bind(index);
    bind(moment.operands[1]);
  }

  /// A column does not count: it is defined by its first use, which may come before or after.
  bool is_shadowed(const Syntax& call) const {
    const Symbol* symbol = scope_.find(call.name);
    return symbol != nullptr && symbol->kind != Symbol::Kind::column &&
           call.function->is_shadowed_by_names();
  }

  void refuse_call(const Syntax& call) {
    const Symbol* symbol = scope_.find(call.name);
    if (symbol == nullptr) {
      return refuse(call, "unknown function " + quote(call.name) + suggest_function(call.name));
    }
    if (symbol->state == Symbol::State::broken) {
      succeeded_ = false;
      return;
    }
    refuse(call, quote(call.name) + " is " + describe(symbol->kind) + ", not a function: write " +
                     quote(call.name + (symbol->quantity.is_list ? "[…]" : "*(…)")) +
                     (call.function != nullptr ? ", or rename it to call the function" : ""));
  }

  void refuse(const Syntax& where, const std::string& message) {
    succeeded_ = false;
    const bool is_new = std::find(refused_.begin(), refused_.end(), where.name) == refused_.end();
    if (is_new) faults_.emplace_back(where.source.raw(), message, where.offset);
    refused_.push_back(where.name);
  }

  const Scope& scope_;
  std::vector<std::string>& indices_;
  const Scope::Fallback& fallback_;
  std::vector<BadInput>& faults_;
  std::vector<std::string> refused_;
  bool succeeded_ = true;
};

}  // namespace

void classify(Syntax& syntax) {
  auto& operands = syntax.operands;
  for (Syntax& operand : operands) classify(operand);
  const auto any = [&](bool Syntax::*trait, std::size_t from = 0) {
    return std::ranges::any_of(std::span(operands).subspan(from), trait);
  };
  syntax.is_timed = any(&Syntax::is_timed, syntax.kind == Kind::moment ? 1 : 0) ||
                    (syntax.symbol != nullptr && syntax.symbol->is_timed);
  switch (syntax.kind) {
    case Kind::name:
      syntax.is_complex = syntax.symbol != nullptr && syntax.symbol->is_complex;
      break;
    case Kind::moment:
      syntax.is_complex = operands[0].is_complex;
      break;
    case Kind::choice:
      syntax.is_complex = any(&Syntax::is_complex, 1);
      break;
    case Kind::call:
    case Kind::series:
    case Kind::chain:
    case Kind::list:
      syntax.is_complex =
          any(&Syntax::is_complex) && (syntax.function == nullptr || syntax.function->is_complex());
      break;
    default:
      break;
  }
}

bool Scope::bind(Syntax& syntax, std::vector<std::string>& indices, const Fallback& fallback,
                 std::vector<BadInput>& faults) const {
  Binder binder(*this, indices, fallback, faults);
  binder.bind(syntax);
  classify(syntax);
  return binder.succeeded();
}

}  // namespace ravine::formula
