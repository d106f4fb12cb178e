#include "problem/vectors.hpp"

#include <algorithm>

namespace ravine::formula {
namespace {

class GrowingVector {
 public:
  GrowingVector(Reader& reader, Symbol::Kind kind, const Heading& heading)
      : reader_(reader), symbol_(reader.scope.define(heading.name, kind)), ranges_(heading.ranges) {
    symbol_.state = Symbol::State::growing;
    symbol_.quantity.is_list = true;
  }

  void read(Node formula) { formula_ = reader_.read(formula, ranges_); }

  /// Takes over what kind of value the formula has. True if that is news to the formulas.
  bool learn_kind() {
    classify(formula_);
    const bool is_news =
        symbol_.is_complex != formula_.is_complex || symbol_.is_timed != formula_.is_timed;
    symbol_.is_complex = formula_.is_complex;
    symbol_.is_timed = formula_.is_timed;
    return is_news;
  }

  void grow_alone() { grow(symbol_.quantity, ranges_); }

  void find_ends() {
    std::tie(next_, last_) = reader_.unroller.ends_of(ranges_[0]);
    symbol_.quantity.first_index = next_;
  }
  /// The first index of the next item; `none` once it is whole.
  std::int64_t next() const { return next_ <= last_ ? next_ : none; }
  void grow_next() {
    reader_.unroller.with_index(
        ranges_[0], next_++, [this] { add_item(symbol_.quantity, std::span(ranges_).subspan(1)); });
  }

  void finish() { symbol_.state = Symbol::State::ready; }

  static constexpr std::int64_t none = INT64_MAX;

 private:
  void grow(Quantity& list, std::span<const Syntax> ranges) {
    list.is_list = true;
    reader_.unroller.for_each(ranges[0], [&](std::int64_t index) {
      if (list.items.empty()) list.first_index = index;
      add_item(list, ranges.subspan(1));
    });
  }

  /// An item joins its list only when it is whole, so that it cannot be used in its own formula.
  void add_item(Quantity& list, std::span<const Syntax> inner_ranges) {
    if (!inner_ranges.empty()) return grow(list.items.emplace_back(), inner_ranges);
    list.items.push_back(defined_value(reader_, symbol_.kind, formula_));
  }

  Reader& reader_;
  Symbol& symbol_;
  const std::vector<Syntax>& ranges_;
  Syntax formula_;
  std::int64_t next_ = 0;
  std::int64_t last_ = 0;
};

void grow_side_by_side(std::vector<GrowingVector>& vectors) {
  for (GrowingVector& vector : vectors) vector.find_ends();
  while (true) {
    GrowingVector& behind = *std::ranges::min_element(vectors, {}, &GrowingVector::next);
    if (behind.next() == GrowingVector::none) return;
    behind.grow_next();
  }
}

}  // namespace

void define_vectors(Reader& reader, Symbol::Kind kind,
                    std::span<const VectorDefinition> definitions) {
  for (const VectorDefinition& definition : definitions) reader.bind(*definition.heading);
  std::vector<GrowingVector> vectors;
  for (const VectorDefinition& definition : definitions)
    vectors.emplace_back(reader, kind, *definition.heading);
  for (std::size_t k = 0; k < vectors.size(); ++k) vectors[k].read(definitions[k].formula);
  for (bool has_news = true; has_news;) {
    has_news = false;
    for (GrowingVector& vector : vectors) has_news = vector.learn_kind() || has_news;
  }
  if (vectors.size() == 1) {
    vectors[0].grow_alone();
  } else {
    grow_side_by_side(vectors);
  }
  for (GrowingVector& vector : vectors) vector.finish();
}

Quantity defined_value(Reader& reader, Symbol::Kind kind, const Syntax& formula) {
  const Complex value = reader.unroller.unroll_complex(formula);
  const auto is_void = [](Term part) { return part.known() && std::isnan(part.value); };
  if (kind == Symbol::Kind::constant && (is_void(value.re) || is_void(value.im))) {
    formula.reject("this constant has no value" + reader.unroller.indices_in_force());
  }
  return Quantity::of(value);
}

}  // namespace ravine::formula
