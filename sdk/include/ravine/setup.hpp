// What the host gives a model plugin when it opens it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "node.hpp"
#include "plugin.h"
#include "shape.hpp"

namespace ravine {

/// Cheap to copy, and valid as long as the model. After opening, only the last three functions
/// may be called, from any thread.
class Setup {
 public:
  explicit Setup(const ravine_setup* raw) : raw_(raw) {}

  Node option(std::string_view name) const { return options()[name]; }
  Node options() const { return Node(raw_->options); }
  /// The run file's whole `problem` map.
  Node problem() const { return Node(raw_->problem); }
  /// The variables that the run file declares, perhaps none.
  std::vector<Variable> variables() const { return shape_of(*raw_->variables).variables; }
  std::string folder() const { return raw_->folder; }
  std::uint64_t seed() const { return raw_->seed; }
  const ravine_setup* raw() const { return raw_; }

  /// Reports a fault and goes on, to find more. The host then refuses the run.
  void complain(Node where, const std::string& message, std::size_t offset = 0) const {
    raw_->complain(raw_, where.raw(), offset, message.c_str());
  }
  void complain_in_file(const std::string& path, std::size_t line, std::size_t column,
                        const std::string& message) const {
    raw_->complain_in_file(raw_, path.c_str(), line, column, message.c_str());
  }
  /// The file that `path` names, as UTF-8. If there is none, the fault has been reported.
  std::optional<std::string_view> read_text(Node path, const char* encoding = nullptr) const {
    std::size_t length = 0;
    const char* text = raw_->read_text(raw_, path.raw(), encoding, &length);
    if (text == nullptr) return std::nullopt;
    return std::string_view(text, length);
  }
  void depend(const std::string& path) const { raw_->depend(raw_, path.c_str()); }

  void log(const std::string& text) const { raw_->log(raw_, RAVINE_LOG_DETAIL, text.c_str()); }
  void warn(const std::string& text) const { raw_->log(raw_, RAVINE_LOG_WARNING, text.c_str()); }
  /// Whether the run is ending: a long call should then throw Stopped.
  bool stopping() const { return raw_->stopping(raw_) != 0; }

 private:
  const ravine_setup* raw_;
};

}  // namespace ravine
