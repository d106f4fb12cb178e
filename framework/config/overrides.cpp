#include "config/overrides.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

namespace ravine::host {
namespace {

bool is_stage_named(Node stage, std::string_view name) {
  if (stage.is_map()) return stage.size() == 1 && stage.key(0).text() == name;
  return stage.is_scalar() && stage.text() == name;
}

bool is_pair_of_bounds(Node node) {
  return node.is_list() && node.size() == 2 && node.item(0).is_number() && node.item(1).is_number();
}

Node replace(Trees& trees, Node node, std::span<const Node> path, Node value);

Node replace_in_list(Trees& trees, Node list, std::span<const Node> path, Node value) {
  const Node key = path[0];
  std::vector<Node> items = items_of(list);
  if (key.is_number()) {
    const auto size = static_cast<std::int64_t>(items.size());
    Node& item =
        items[static_cast<std::size_t>(read_count(key, "a position in this list", 1, size) - 1)];
    item = replace(trees, item, path.subspan(1), value);
  } else {
    const auto named = [&](Node stage) { return is_stage_named(stage, key.text()); };
    const auto count = std::count_if(items.begin(), items.end(), named);
    if (count != 1) {
      key.reject(fmt::format("the list here has {} items named `{}`; give a position from 1 to {}",
                             count, key.text(), items.size()));
    }
    Node& item = *std::find_if(items.begin(), items.end(), named);
    item = replace(trees, item, path, value);
  }
  return trees.list(items, place_of(list));
}

Node replace(Trees& trees, Node node, std::span<const Node> path, Node value) {
  if (path.empty()) return value;
  const Node key = path[0];
  const Place place = place_of(node.raw() != nullptr ? node : key);
  if (is_pair_of_bounds(node) && !key.is_number()) {
    node = trees.map(
        {{trees.text("lower", place), node.item(0)}, {trees.text("upper", place), node.item(1)}},
        place);
  }
  if (node.is_list()) return replace_in_list(trees, node, path, value);
  if (node.is_scalar() && !is_stage_named(node, key.text())) {
    key.reject(fmt::format("`{}` cannot be set inside the value `{}`", key.text(), node.text()));
  }
  Node inner = node[key.text()];
  // `budget: 20` is short for `budget: {evaluations: 20}`.
  if (key.text() == "budget" && inner.is_number() && path.size() > 1)
    inner = trees.map({{trees.text("evaluations", place), inner}}, place);
  return with_entry(trees, node, key, replace(trees, inner, path.subspan(1), value));
}

}  // namespace

Node with_entry(Trees& trees, Node map, Node key, Node value) {
  Entries entries = entries_of(map);
  const auto same = [&](const auto& entry) { return entry.first.text() == key.text(); };
  if (const auto old = std::find_if(entries.begin(), entries.end(), same); old != entries.end()) {
    old->second = value;
  } else {
    entries.emplace_back(key, value);
  }
  return trees.map(entries, place_of(map.is_map() ? map : key));
}

Node with_setting(Documents& documents, Node root, const std::string& path,
                  const std::string& value) {
  const Source& source = documents.trees.add_source("--set", path + '=' + value);
  std::vector<Node> keys;
  for (std::size_t from = 0; from <= path.size();) {
    const std::size_t to = std::min(path.find('.', from), path.size());
    keys.push_back(documents.trees.plain(path.substr(from, to - from), {&source, from}));
    from = to + 1;
  }
  const Node parsed = documents.parse("--set " + path, value);
  if (parsed.raw() == nullptr) return root;
  documents.faults.guard(keys[0], [&] {
    for (const Node key : keys) {
      if (key.text().empty())
        key.reject("a part of the key is empty; write it as in budget.evaluations=500");
    }
    root = replace(documents.trees, root, keys, parsed);
  });
  return root;
}

}  // namespace ravine::host
