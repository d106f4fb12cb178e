// A tree that owns its contents, for what a stage finds out: a bound, a table of minima, a front.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "plugin.h"
#include "point.hpp"

namespace ravine {

/// Null, a boolean, a number, text, a list or a map. A list of maps is shown as a table.
class Value {
 public:
  Value() = default;
  template <class Number>
  requires std::is_arithmetic_v<Number> Value(Number number)
      : kind_(std::same_as<Number, bool> ? RAVINE_BOOLEAN : RAVINE_NUMBER),
        number_(static_cast<double>(number)) {}
  Value(std::string text) : kind_(RAVINE_TEXT), text_(std::move(text)) {}
  Value(const char* text) : Value(std::string(text)) {}
  Value(const Vector& numbers) : kind_(RAVINE_LIST), items_(numbers.begin(), numbers.end()) {}
  explicit Value(const ravine_node& node)
      : kind_(node.kind), number_(node.number), text_(node.text != nullptr ? node.text : "") {
    for (std::size_t i = 0; i < node.count; ++i) {
      items_.emplace_back(*node.items[i]);
      if (kind_ == RAVINE_MAP) add_key(node.keys[i]->text);
    }
  }

  static Value list() {
    Value value;
    value.kind_ = RAVINE_LIST;
    return value;
  }
  static Value map(std::initializer_list<std::pair<const char*, Value>> entries = {}) {
    Value value;
    value.kind_ = RAVINE_MAP;
    for (const auto& [key, item] : entries) value.set(key, item);
    return value;
  }

  void add(Value item) {
    kind_ = RAVINE_LIST;
    items_.push_back(std::move(item));
  }
  void set(std::string_view key, Value item) {
    kind_ = RAVINE_MAP;
    const std::size_t i = find(key);
    if (i == keys_.size()) {
      add_key(key);
      items_.emplace_back();
    }
    items_[i] = std::move(item);
  }

  explicit operator bool() const { return kind_ != RAVINE_NULL; }
  std::int32_t kind() const { return kind_; }
  double number() const { return number_; }  ///< NaN if it is none.
  bool flag() const { return kind_ == RAVINE_BOOLEAN && number_ != 0; }
  const std::string& text() const { return text_; }
  const std::vector<Value>& items() const { return items_; }
  const std::vector<std::string>& keys() const { return keys_; }
  /// Null for a missing key.
  const Value& operator[](std::string_view key) const {
    static const Value null;
    const std::size_t i = find(key);
    return i < keys_.size() ? items_[i] : null;
  }

 private:
  /// A map with more keys than this has a hash table: one may have a key for each constraint.
  static constexpr std::size_t most_searched_keys = 32;
  static constexpr std::size_t empty_slot = SIZE_MAX;

  /// The slot that has the key, or else the one where it belongs.
  std::size_t slot_of(std::string_view key) const {
    std::size_t s = std::hash<std::string_view>()(key) % slots_.size();
    while (slots_[s] != empty_slot && keys_[slots_[s]] != key) s = (s + 1) % slots_.size();
    return s;
  }

  void add_key(std::string_view key) {
    keys_.emplace_back(key);
    if (keys_.size() <= most_searched_keys) return;
    const bool is_crowded = 2 * keys_.size() > slots_.size();
    if (is_crowded) slots_.assign(4 * keys_.size(), empty_slot);
    for (std::size_t i = is_crowded ? 0 : keys_.size() - 1; i < keys_.size(); ++i) {
      std::size_t& slot = slots_[slot_of(keys_[i])];
      if (slot == empty_slot) slot = i;
    }
  }

  /// The number of keys, if it is not among them.
  std::size_t find(std::string_view key) const {
    if (!slots_.empty()) {
      const std::size_t found = slots_[slot_of(key)];
      return found != empty_slot ? found : keys_.size();
    }
    std::size_t i = 0;
    while (i < keys_.size() && keys_[i] != key) ++i;
    return i;
  }

  std::int32_t kind_ = RAVINE_NULL;
  double number_ = not_a_number;
  std::string text_;
  std::vector<Value> items_;
  std::vector<std::string> keys_;
  std::vector<std::size_t> slots_;
};

namespace detail {

/// A Value as the C interface sees it. The Value must outlive it.
class ValueNode {
 public:
  explicit ValueNode(const std::string& key) {
    node_.size = sizeof node_;
    node_.kind = RAVINE_TEXT;
    node_.text = key.c_str();
  }
  explicit ValueNode(const Value& value) : ValueNode(value.text()) {
    children_.reserve(value.items().size() + value.keys().size());
    for (const Value& item : value.items()) pointers_.push_back(children_.emplace_back(item).raw());
    for (const auto& key : value.keys()) pointers_.push_back(children_.emplace_back(key).raw());
    node_.kind = value.kind();
    node_.number = value.number();
    node_.count = value.items().size();
    node_.items = pointers_.data();
    node_.keys = pointers_.data() + node_.count;
  }
  const ravine_node* raw() const { return &node_; }

 private:
  ravine_node node_{};
  std::vector<ValueNode> children_;
  std::vector<const ravine_node*> pointers_;
};

}  // namespace detail
}  // namespace ravine
