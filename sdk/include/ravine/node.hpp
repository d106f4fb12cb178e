// A view of the host's read-only trees: a plugin's options, or a part of the run file.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "errors.hpp"
#include "plugin.h"
#include "point.hpp"

namespace ravine {

/// A child pipeline, from an option or from Stage::parse.
using Pipeline = const ravine_pipeline*;

/// Reading a node as what it is not throws BadInput.
class Node {
 public:
  Node() = default;
  explicit Node(const ravine_node* node) : node_(node) {}

  /// False for a key that is missing or null, such as an option that has no default.
  explicit operator bool() const { return kind() != RAVINE_NULL; }
  std::int32_t kind() const { return node_ != nullptr ? node_->kind : RAVINE_NULL; }
  bool is_number() const { return kind() == RAVINE_NUMBER; }
  bool is_list() const { return kind() == RAVINE_LIST; }
  bool is_map() const { return kind() == RAVINE_MAP; }
  bool is_scalar() const {
    return is_number() || kind() == RAVINE_TEXT || kind() == RAVINE_BOOLEAN;
  }

  double number() const { return expect(is_number(), "a number").number; }
  double number_or(double fallback) const { return *this ? number() : fallback; }
  std::size_t count() const {
    const double value = number();
    expect(value >= 0 && value <= 0x1p53, "a count");
    const auto whole = static_cast<std::size_t>(value);
    expect(static_cast<double>(whole) == value, "a whole number");
    return whole;
  }
  std::size_t count_or(std::size_t fallback) const { return *this ? count() : fallback; }
  bool flag() const { return expect(kind() == RAVINE_BOOLEAN, "true or false").number != 0; }
  std::string_view text() const { return expect(is_scalar(), "text").text; }
  Pipeline pipeline() const { return expect(kind() == RAVINE_PIPELINE, "a pipeline").pipeline; }
  Vector numbers() const {
    Vector values(expect(is_list(), "a list of numbers").count);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = item(i).number();
    return values;
  }

  /// The number of items in a list or a map; 0 for anything else.
  std::size_t size() const { return is_list() || is_map() ? node_->count : 0; }
  Node item(std::size_t i) const { return Node(expect(i < size(), "more items").items[i]); }
  Node key(std::size_t i) const { return Node(expect(is_map() && i < size(), "a map").keys[i]); }
  Node operator[](std::string_view name) const {
    for (std::size_t i = 0; is_map() && i < node_->count; ++i) {
      if (name == node_->keys[i]->text) return item(i);
    }
    return {};
  }

  [[noreturn]] void reject(const std::string& message, std::size_t offset = 0) const {
    throw BadInput(node_, message, offset);
  }
  const ravine_node* raw() const { return node_; }

 private:
  const ravine_node& expect(bool holds, const char* what) const {
    if (!holds) reject(std::string("expected ") + what);
    return *node_;
  }

  const ravine_node* node_ = nullptr;
};

}  // namespace ravine
