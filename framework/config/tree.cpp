#include "config/tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <ravine/text.hpp>

namespace ravine::host {
namespace {

std::optional<double> number_in(std::string_view text) {
  if (text == ".inf" || text == "+.inf" || text == ".Inf" || text == ".INF" || text == "∞") {
    return infinity;
  }
  if (text == "-.inf" || text == "-.Inf" || text == "-.INF" || text == "-∞" || text == "−∞" ||
      text == "−.inf") {
    return -infinity;
  }
  const std::optional<double> number = parse_number(text);
  return number && std::isnan(*number) ? std::nullopt : number;
}

/// Only these are booleans, so that `y`, `n`, `no` and `on` can be names.
std::optional<bool> boolean_in(std::string_view text) {
  if (text == "true" || text == "True" || text == "TRUE") return true;
  if (text == "false" || text == "False" || text == "FALSE") return false;
  return std::nullopt;
}

}  // namespace

std::string text_to_yaml(std::string_view text) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto is_safe = [&](char c) {
    return is_letter(c) || (c >= '0' && c <= '9') ||
           std::string_view("_-./%").find(c) != std::string_view::npos;
  };
  const bool is_bare = !text.empty() && text[0] != '-' && text[0] != '%' &&
                       std::all_of(text.begin(), text.end(), is_safe) && !number_in(text) &&
                       !boolean_in(text) && edit_distance(text.substr(0, 5), "null") != 0;
  if (is_bare) return std::string(text);
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += static_cast<unsigned char>(c) < ' ' ? fmt::format("\\x{:02x}", static_cast<int>(c))
                                                  : std::string(1, c);
  }
  return quoted + '"';
}

const Source& Trees::add_source(std::string name, std::string text) {
  return sources_.emplace_back(Source{std::move(name), std::move(text)});
}

Trees::Stored& Trees::add(std::int32_t kind, Place place) {
  Stored& node = nodes_.emplace_back();
  node.size = sizeof(ravine_node);
  node.kind = kind;
  node.text = "";
  node.place = place;
  return node;
}

Node Trees::null(Place place) { return Node(&add(RAVINE_NULL, place)); }

Node Trees::text(std::string text, Place place) {
  Stored& node = add(RAVINE_TEXT, place);
  node.scalar = std::move(text);
  node.text = node.scalar.c_str();
  return Node(&node);
}

Node Trees::plain(std::string text, Place place) {
  const Node made = this->text(std::move(text), place);
  Stored& node = nodes_.back();
  if (const auto number = number_in(node.scalar)) {
    node.kind = RAVINE_NUMBER;
    node.number = *number;
  } else if (const auto boolean = boolean_in(node.scalar)) {
    node.kind = RAVINE_BOOLEAN;
    node.number = *boolean ? 1 : 0;
  }
  return made;
}

Node Trees::list(const std::vector<Node>& items, Place place) {
  Stored& node = add(RAVINE_LIST, place);
  for (const Node item : items) node.children.push_back(item.raw());
  node.count = items.size();
  node.items = node.children.data();
  return Node(&node);
}

Node Trees::map(const Entries& entries, Place place) {
  Stored& node = add(RAVINE_MAP, place);
  for (const auto& entry : entries) node.children.push_back(entry.second.raw());
  for (const auto& entry : entries) node.children.push_back(entry.first.raw());
  node.count = entries.size();
  node.items = node.children.data();
  node.keys = node.items + node.count;
  return Node(&node);
}

Node Trees::pipeline(Pipeline pipeline, Place place) {
  Stored& node = add(RAVINE_PIPELINE, place);
  node.pipeline = pipeline;
  return Node(&node);
}

Place place_of(Node node) {
  return node.raw() != nullptr ? static_cast<const Trees::Stored*>(node.raw())->place : Place{};
}

std::vector<Node> items_of(Node node) {
  if (!node) return {};
  if (!node.is_list()) return {node};
  std::vector<Node> items;
  for (std::size_t i = 0; i < node.size(); ++i) items.push_back(node.item(i));
  return items;
}

Entries entries_of(Node node) {
  Entries entries;
  for (std::size_t i = 0; node.is_map() && i < node.size(); ++i) {
    entries.emplace_back(node.key(i), node.item(i));
  }
  return entries;
}

Node key_of(Node map, std::string_view name) {
  for (std::size_t i = 0; map.is_map() && i < map.size(); ++i) {
    if (map.key(i).text() == name) return map.key(i);
  }
  return {};
}

std::string to_yaml(Node node) {
  if (node.kind() == RAVINE_TEXT) return text_to_yaml(node.text());
  if (node.is_scalar()) return std::string(node.text());
  if (!node.is_list() && !node.is_map()) return "null";
  std::string inside;
  for (std::size_t i = 0; i < node.size(); ++i) {
    if (i > 0) inside += ", ";
    if (node.is_map()) inside += to_yaml(node.key(i)) + ": ";
    inside += to_yaml(node.item(i));
  }
  return node.is_map() ? '{' + inside + '}' : '[' + inside + ']';
}

std::string to_block_yaml(Node node, const std::string& indent) {
  constexpr std::size_t short_line = 60;
  std::string text;
  for (std::size_t i = 0; i < node.size(); ++i) {
    const Node item = node.item(i);
    const std::string head = indent + (node.is_map() ? to_yaml(node.key(i)) + ':' : "-");
    const std::string line = to_yaml(item);
    const bool is_numbers = item.is_list() && item.size() > 0 && item.item(0).is_number();
    const bool fits = item.size() == 0 || is_numbers || line.size() <= short_line;
    text += head + (fits ? ' ' + line + '\n' : '\n' + to_block_yaml(item, indent + "  "));
  }
  return text;
}

}  // namespace ravine::host
