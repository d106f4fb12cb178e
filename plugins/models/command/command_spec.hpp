// The model's options, checked: all that is needed to make a call.
#pragma once

#include <ravine/workspace.h>

#include <filesystem>
#include <optional>
#include <ravine/setup.hpp>
#include <string>
#include <vector>

#include "outputs.hpp"
#include "template.hpp"

namespace ravine::command {

struct CommandSpec {
  std::vector<std::string> output_names() const;

  struct Filled {
    std::string name;
    Template text;
    std::filesystem::perms permissions = std::filesystem::perms::none;  ///< Of a file.
  };

  std::optional<Lets> lets;
  std::vector<Template> words;
  std::vector<Filled> files;
  std::vector<Filled> environment;
  std::vector<std::filesystem::path> copies;
  std::vector<std::filesystem::path> links;
  std::string input;
  std::vector<Output> outputs;
  Vector exit_codes;
  double timeout = infinity;
  std::size_t retries = 0;
  std::string keep;
  const ravine_workspace* workspace = nullptr;
};

/// Reports each fault to the host, and then throws Stopped.
CommandSpec read_spec(const Setup& setup);

/// Nothing if it cannot be read.
std::optional<std::string> read_file(const std::filesystem::path& path);

}  // namespace ravine::command
