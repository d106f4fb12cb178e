// The run file's `let`s that fields name, computed from the variables before each call.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <ravine/setup.hpp>
#include <span>
#include <string>
#include <string_view>

namespace ravine::command {

/// The place of the first of some numbers among those that `Lets::with_values` returns, and how
/// many they are.
using Places = std::pair<std::size_t, std::size_t>;

class Lets {
 public:
  /// `outputs` are the model's, which a `let` may use unless a field names it.
  Lets(const Setup& setup, std::vector<std::string> outputs);
  Lets(Lets&&) noexcept;
  ~Lets();

  /// The names that `let` defines.
  std::vector<std::string> names() const;
  /// `name` or `name[2]`; nothing if no `let` has that name. Only while the model is opened. Throws
  /// std::runtime_error, or Stopped once the faults of the formulas have been reported.
  std::optional<Places> find(std::string_view field);
  /// The text of each `let` and constant on which those that were found rest, by its name.
  const std::map<std::string, std::string>& definitions() const;

  /// `x`, and then the values of those that were found. From any thread. Throws std::runtime_error
  /// if one is not finite.
  Vector with_values(std::span<const double> x) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ravine::command
