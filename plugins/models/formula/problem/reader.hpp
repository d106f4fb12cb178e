// What the readers of a problem's sections share: the graph, the names, and the count of faults.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <ravine/setup.hpp>
#include <string>
#include <vector>

#include "engine/graph.hpp"
#include "language/scope.hpp"
#include "language/syntax.hpp"
#include "language/unroller.hpp"

namespace ravine::formula {

/// An item of a list or a map. That of a list has no key.
struct Entry {
  Node key;
  Node value;
};

class OdeReader;

class Reader {
 public:
  explicit Reader(const Setup& given) : setup(given) {}
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  /// Throws Stopped once there are too many faults to be of use.
  void complain(Node where, const std::string& message, std::size_t offset = 0);
  void complain_in_file(const std::string& path, std::size_t line, std::size_t column,
                        const std::string& message);
  /// For a fault that the host has reported.
  void note_fault() { ++faults_; }
  bool has_faults() const { return faults_ > 0; }

  /// Reports what `step` throws, so that reading goes on to the next fault. True if all went well.
  bool attempt(const std::function<void()>& step);

  /// The items of a list or a map, or else the node itself. Reports and leaves out formulas that
  /// YAML has torn apart at their commas. An empty value is reported too.
  std::vector<Entry> entries(Node section);
  /// The same, where an item of a list may also be written `- name: formula`.
  std::vector<Entry> labelled_entries(Node section);
  /// The entries of a map whose keys must be among `known`.
  class Keys;

  /// Binds a formula that lies within `ranges`. Its faults are reported, and end the attempt.
  void bind(Syntax& formula, const std::vector<Syntax>& ranges = {});
  /// Binds the ranges of a key.
  void bind(Heading& heading);
  Syntax read(Node formula, const std::vector<Syntax>& ranges = {});
  /// A formula that must be a quantity, not a condition.
  Term term(const Syntax& formula);
  /// A formula that must be a finite number, known before the search.
  double number(Node formula);

  /// Calls `body` for each choice of the ranges' indices, which it is given as "[2][3]".
  void for_each(std::span<const Syntax> ranges, const std::function<void(const std::string&)>& body,
                const std::string& indices = "");

  const Setup& setup;
  Graph graph;
  Scope scope;
  Unroller unroller{graph, setup.raw()->variables->variable_count};
  Scope::Fallback fallback = [](const Syntax&) { return nullptr; };
  std::shared_ptr<OdeReader> ode;  ///< If the problem has one, once the definitions are read.

 private:
  void bind(Syntax& syntax, std::vector<std::string>& indices);

  std::size_t faults_ = 0;
};

class Reader::Keys {
 public:
  /// `owner` is what messages call the map.
  Keys(Reader& reader, Node map, const std::string& owner, const std::vector<std::string>& known);

  /// Null if the key is absent or has been reported.
  Node operator[](std::string_view key) const;
  /// Whether a key was written, even if it has been reported.
  bool has(std::string_view key) const { return key_in(map_, key).raw() != nullptr; }
  /// The place in `words` of the key's value, if it is given and is one of them.
  std::optional<std::size_t> choice(std::string_view key,
                                    const std::vector<std::string>& words) const;

  /// The node of the key itself, to point at.
  static Node key_in(Node map, std::string_view key);

 private:
  Reader& reader_;
  Node map_;
  std::vector<Entry> entries_;
};

/// "`a`, `b` or `c`"
std::string listed(const std::vector<std::string>& words, const char* conjunction);

}  // namespace ravine::formula
