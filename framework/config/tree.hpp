// YAML as the host keeps it: trees that never change, whose nodes know where they were written.
#pragma once

#include <deque>
#include <filesystem>
#include <ravine/node.hpp>
#include <string>
#include <utility>
#include <vector>

namespace ravine::host {

struct Source {
  std::string name;  ///< A file's path as the user gave it, or a flag such as "--set".
  std::string text;
};

struct Place {
  const Source* source = nullptr;
  std::size_t offset = 0;
};

using Entries = std::vector<std::pair<Node, Node>>;

/// Owns sources and nodes. Every Node in the host comes from here.
class Trees {
 public:
  const Source& add_source(std::string name, std::string text);

  Node null(Place place);
  Node text(std::string text, Place place);
  /// An unquoted scalar: a number or a boolean if it reads as one.
  Node plain(std::string text, Place place);
  Node list(const std::vector<Node>& items, Place place);
  Node map(const Entries& entries, Place place);
  Node pipeline(Pipeline pipeline, Place place);

 private:
  friend Place place_of(Node node);
  struct Stored : ravine_node {
    Place place;
    std::string scalar;
    std::vector<const ravine_node*> children;
  };
  Stored& add(std::int32_t kind, Place place);

  std::deque<Source> sources_;
  std::deque<Stored> nodes_;
};

Place place_of(Node node);
/// A list's items; any other node as a list of one.
std::vector<Node> items_of(Node node);
/// A map's keys and values; none for any other node.
Entries entries_of(Node node);
/// The key of `map` that has this name; a null pointer's Node if there is none.
Node key_of(Node map, std::string_view name);
/// On one line, in YAML's flow style.
std::string to_yaml(Node node);
/// On several lines, as a person would write it.
std::string to_block_yaml(Node node, const std::string& indent = "");
/// Quoted, if it could be read as anything but text.
std::string text_to_yaml(std::string_view text);

}  // namespace ravine::host
