// Collects what is wrong with the input, so that the user sees all of it at once.
#pragma once

#include <ravine/input_error.hpp>
#include <string>
#include <vector>

#include "config/tree.hpp"

namespace ravine::host {

class Faults {
 public:
  void add(Fault fault);
  void add(Place place, std::string message);
  /// `offset` counts bytes into the node's text.
  void add(Node where, std::string message, std::size_t offset = 0);

  /// Runs `check`. A BadInput from it becomes a fault, at `context` if it names no node.
  /// Returns whether it added no fault.
  template <class Check>
  bool guard(Node context, const Check& check) {
    const std::size_t before = count();
    try {
      check();
    } catch (const BadInput& error) {
      add(error.where != nullptr ? Node(error.where) : context, error.what(), error.offset);
    }
    return count() == before;
  }

  /// Adds a fault, with the nearest name, for each key of `map` that is not `known`.
  /// `what` completes "unknown ... `name`".
  void check_keys(Node map, const std::vector<std::string>& known, std::string_view what);

  std::size_t count() const { return count_; }
  /// Throws InputError if there are faults, and forgets them.
  void raise();

 private:
  std::vector<Fault> faults_;
  std::size_t count_ = 0;
};

/// "file:line:column"
std::string describe(Place place);
/// "`a`, `b` or `c`"
std::string list_names(const std::vector<std::string>& names, std::string_view conjunction);
/// "; did you mean ...?", or else a list of all the names if they are few.
std::string suggest(std::string_view word, const std::vector<std::string>& names);

// These read a node or throw BadInput, with a message that names `what` and the mend.
double read_number(Node node, std::string_view what);
std::int64_t read_count(Node node, std::string_view what, std::int64_t least, std::int64_t most);
bool read_flag(Node node, std::string_view what);
std::string read_text(Node node, std::string_view what);
std::string read_choice(Node node, std::string_view what, const std::vector<std::string>& choices);

}  // namespace ravine::host
