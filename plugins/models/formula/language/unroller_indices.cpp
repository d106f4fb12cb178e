// The part of the Unroller that finds the items of vectors.
#include <algorithm>
#include <ravine/text.hpp>

#include "language/unicode.hpp"
#include "language/unroller.hpp"

namespace ravine::formula {

/// `quantity` is what `name` stands for with its first `k` indices.
Complex Unroller::item_of(const Syntax& name, std::size_t k, const Quantity& quantity) {
  if (k < name.operands.size()) {
    const Term index = index_in(name, k, quantity);
    if (!index.known()) return item_by_data(name, k, quantity, index);
    return item_of(name, k + 1, step_into(name, k, quantity, index));
  }
  if (quantity.is_list) {
    name.reject(quote(name.name) + (name.operands.empty() ? " is a vector" : " has more indices") +
                ": name one item, as in " +
                quote(name.name + (name.operands.empty() ? "[1]" : "[1][1]")) + ", or use `sum`");
  }
  return {quantity.term, quantity.imaginary};
}

/// For an index from a column, or from the time.
Complex Unroller::item_by_data(const Syntax& name, std::size_t k, const Quantity& list,
                               Term index) {
  if (depends_on_variables(index)) {
    name.operands[k].reject(
        "an index must not depend on a variable; to pick an item, write "
        "`sum(i = 1..n, if(i == k, c[i], 0))`");
  }
  if (name.symbol->state == Symbol::State::growing) {
    name.operands[k].reject(quote(name.name) +
                            " is not whole yet, so its index must not depend on the data");
  }
  if (list.items.empty()) name.reject(quote(name.name) + " is empty");
  spend(name, 3 * std::ssize(list.items));
  std::vector<Term> real_parts;
  std::vector<Term> imaginary_parts;
  for (const Quantity& item : list.items) {
    const Complex value = item_of(name, k + 1, item);
    real_parts.push_back(value.re);
    imaginary_parts.push_back(value.im);
  }
  const Term position = position_of(graph_, index, name.name, list.first_index, list.items.size());
  return {Lookup(std::move(real_parts)).at(graph_, position),
          name.is_complex ? Lookup(std::move(imaginary_parts)).at(graph_, position) : 0};
}

const Quantity& Unroller::look_up(const Syntax& name) {
  const Quantity* quantity = &name.symbol->quantity;
  for (std::size_t k = 0; k < name.operands.size(); ++k) {
    quantity = &step_into(name, k, *quantity, index_in(name, k, *quantity));
  }
  return *quantity;
}

Term Unroller::index_in(const Syntax& name, std::size_t k, const Quantity& list) {
  if (!list.is_list) {
    name.operands[k].reject(quote(name.name) + (k == 0 ? " is one number, so it takes no index"
                                                       : " has fewer indices than are given here"));
  }
  return unroll(name.operands[k]);
}

const Quantity& Unroller::step_into(const Syntax& name, std::size_t k, const Quantity& list,
                                    Term index) {
  const std::int64_t whole = whole_number(name.operands[k], index, "an index");
  const auto position = static_cast<std::size_t>(whole - list.first_index);
  if (position >= list.items.size()) refuse_index(name, k, list, whole);
  return list.items[position];
}

bool Unroller::depends_on_variables(Term term) {
  for (std::size_t id = by_variables_.size(); id <= term.id; ++id) {
    const Vertex& v = graph_[id];
    by_variables_.push_back(is_leaf(v.op) ? v.op == Op::input && v.a < n_
                                          : by_variables_[v.a] || by_variables_[v.b]);
  }
  return by_variables_[term.id];
}

std::int64_t Unroller::whole_number(const Syntax& syntax, Term term, const char* role) const {
  if (!term.known()) {
    syntax.reject(std::string(role) +
                  " must not depend on a variable or on the data; to pick an item, write "
                  "`sum(i = 1..n, if(i == k, c[i], 0))`");
  }
  const double whole = std::round(term.value);
  if (!(std::abs(term.value - whole) <= index_rounding)) {
    syntax.reject(std::string(role) + " must be a whole number, not " + show(term.value, 12) +
                  indices_in_force());
  }
  constexpr double beyond_any_limit = 1e18;
  return static_cast<std::int64_t>(std::clamp(whole, -beyond_any_limit, beyond_any_limit));
}

void Unroller::refuse_index(const Syntax& name, std::size_t k, const Quantity& list,
                            std::int64_t index) const {
  const Syntax& where = name.operands[k];
  if (name.symbol->state == Symbol::State::growing && index >= list.first_index) {
    where.reject(quote(name.name) +
                 " is circular: a formula may use only its earlier items, not item " +
                 std::to_string(index) + indices_in_force() + ", unless it stands below " +
                 quote(name.name));
  }
  const std::string fault = "the index " + std::to_string(index) + " is out of range" +
                            indices_in_force() + ": " + quote(name.name);
  const std::string first = std::to_string(list.first_index);
  if (name.symbol->state == Symbol::State::growing) where.reject(fault + " begins at " + first);
  if (list.items.empty()) where.reject(fault + " is empty");
  const auto last = list.first_index + static_cast<std::int64_t>(list.items.size()) - 1;
  where.reject(fault + " has the items " + first + ".." + std::to_string(last));
}

}  // namespace ravine::formula
