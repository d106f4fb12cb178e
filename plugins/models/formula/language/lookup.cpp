#include "language/lookup.hpp"

#include <algorithm>
#include <ravine/text.hpp>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

class KnownItems final : public Callee {
 public:
  explicit KnownItems(const std::vector<Term>& items) {
    for (const Term& item : items) values_.push_back(item.value);
  }

  double value(Arguments position) const override {
    return std::isnan(position[0]) ? not_a_number : values_[static_cast<std::size_t>(position[0])];
  }
  std::string explain(Arguments position) const override {
    return "an item of a list is " + show(value(position));
  }

 private:
  Vector values_;
};

class CheckedIndex final : public Callee {
 public:
  CheckedIndex(std::string name, double first, double last)
      : name_(std::move(name)), first_(first), last_(last) {}

  double value(Arguments index) const override {
    const double whole = std::round(index[0]);
    const bool exists =
        std::abs(index[0] - whole) <= index_rounding && whole >= first_ && whole <= last_;
    return exists ? whole - first_ : not_a_number;
  }
  std::string explain(Arguments index) const override {
    return quote(name_) + " has the items " + show(first_, 12) + ".." + show(last_, 12) +
           ", but the index is " + show(index[0], 12);
  }

 private:
  std::string name_;
  double first_;
  double last_;
};

}  // namespace

Lookup::Lookup(std::vector<Term> items) : items_(std::move(items)) {
  if (std::ranges::all_of(items_, &Term::known)) table_ = std::make_shared<KnownItems>(items_);
}

/// Items that depend on variables are summed through gates, so that each keeps its own slope.
Term Lookup::at(Graph& graph, Term position) const {
  if (table_) return graph.call(table_, position);
  if (position.known()) {
    return std::isnan(position.value) ? position : items_[static_cast<std::size_t>(position.value)];
  }
  Term picked = 0;
  for (std::size_t k = 0; k < items_.size(); ++k) {
    const Term is_it = graph.apply(Op::equal, position, static_cast<double>(k));
    picked = graph.add(picked, graph.apply(Op::gate, is_it, items_[k]));
  }
  return picked;
}

Term position_of(Graph& graph, Term index, const std::string& name, std::int64_t first,
                 std::size_t count) {
  const auto from = static_cast<double>(first);
  return graph.call(
      std::make_shared<CheckedIndex>(name, from, from + static_cast<double>(count) - 1), index);
}

}  // namespace ravine::formula
