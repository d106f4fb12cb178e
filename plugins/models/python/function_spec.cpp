#include "function_spec.hpp"

#include <ravine/workspace.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <ravine/text.hpp>
#include <set>
#include <sstream>

namespace ravine::python {
namespace fs = std::filesystem;
namespace {

std::string json_text(std::string_view text) {
  std::string json = "\"";
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (code >= ' ' && c != '"' && c != '\\') {
      json += c;
    } else {
      constexpr std::string_view digits = "0123456789abcdef";
      json += std::string("\\u00") + digits[code / 16] + digits[code % 16];
    }
  }
  return json + '"';
}

void add_item(std::string& list, const std::string& item) {
  list += (list.empty() ? "" : ", ") + item;
}

/// Null for anything but a number, a truth value, text, or a list of those.
std::string json_of(Node node) {
  if (node.kind() == RAVINE_BOOLEAN) return node.flag() ? "true" : "false";
  if (node.kind() == RAVINE_TEXT) return json_text(node.text());
  if (node.is_number() && std::isinf(node.number()))
    return node.number() > 0 ? "Infinity" : "-Infinity";
  if (node.is_number()) return std::isnan(node.number()) ? "NaN" : show(node.number(), 17);
  std::string items;
  for (std::size_t i = 0; i < node.size(); ++i) add_item(items, json_of(node.item(i)));
  return node.is_list() ? '[' + items + ']' : "null";
}

/// {3, 4} for "x[3][4]".
std::vector<std::size_t> indices_in(const std::string& name) {
  std::vector<std::size_t> indices;
  for (std::size_t at = name.find('['); at != std::string::npos; at = name.find('[', at + 1))
    indices.push_back(std::strtoul(name.c_str() + at + 1, nullptr, 10));
  return indices;
}

bool takes_whole_values(const Variable& v) {
  const auto is_whole = [](double value) { return value == std::floor(value); };
  return v.integer || (!v.values.empty() && std::ranges::all_of(v.values, is_whole));
}

/// The entries of a vector or a matrix make one argument, whose shape the last of them shows.
std::string describe_variables(const std::vector<Variable>& variables) {
  const auto base = [](const Variable& v) { return v.name.substr(0, v.name.find('[')); };
  std::string list;
  for (auto first = variables.begin(); first != variables.end();) {
    const auto end = std::find_if(first, variables.end(),
                                  [&](const Variable& v) { return base(v) != base(*first); });
    std::string shape;
    for (const std::size_t size : indices_in(end[-1].name)) add_item(shape, std::to_string(size));
    add_item(list, R"({"name": )" + json_text(base(*first)) + R"(, "first": )" +
                       std::to_string(first - variables.begin()) + R"(, "shape": [)" + shape +
                       R"(], "whole": )" +
                       (std::all_of(first, end, takes_whole_values) ? "true}" : "false}"));
    first = end;
  }
  return list;
}

bool mentions(std::string_view source, std::string_view word) {
  const auto is_in_name = [&](std::size_t at) {
    return at < source.size() &&
           (std::isalnum(static_cast<unsigned char>(source[at])) != 0 || source[at] == '_');
  };
  for (auto at = source.find(word); at != source.npos; at = source.find(word, at + 1)) {
    if (!is_in_name(at - 1) && !is_in_name(at + word.size())) return true;
  }
  return false;
}

/// Only those that the source mentions, so that a run with another limit can reuse the answers.
std::string describe_constants(const Setup& setup, std::optional<std::string_view> source) {
  const auto* workspace = static_cast<const ravine_workspace*>(
      setup.raw()->extension(setup.raw(), RAVINE_WORKSPACE, RAVINE_WORKSPACE_REVISION));
  const Node constants = setup.problem()["constants"];
  std::string map;
  for (std::size_t i = 0; constants.is_map() && i < constants.size(); ++i) {
    const std::string name(constants.key(i).text());
    if (source && !mentions(*source, name)) continue;
    const std::string value = json_of(constants.item(i));
    if (workspace != nullptr) workspace->depend_on_value(setup.raw(), name.c_str(), value.c_str());
    add_item(map, json_text(name) + ": " + value);
  }
  return map;
}

class OutputReader {
 public:
  /// A name, a map of names to sizes, or a list of either.
  void read(Node outputs) {
    if (outputs.is_scalar()) return add(outputs, {});
    for (std::size_t i = 0; i < outputs.size(); ++i)
      outputs.is_map() ? add(outputs.key(i), outputs.item(i)) : read(outputs.item(i));
  }

  std::vector<std::string> entries;
  std::string description;

 private:
  void add(Node key, Node size) {
    constexpr std::size_t most_entries = 1'000'000;
    const std::string name(key.text());
    if (!names_.insert(name).second) key.reject("the output `" + name + "` is listed twice");
    const std::size_t count = size.count_or(1);
    if (count == 0 || count > most_entries) size.reject("a size runs from 1 to 1,000,000");
    for (std::size_t i = 1; i <= count; ++i)
      entries.push_back(size ? name + '[' + std::to_string(i) + ']' : name);
    add_item(description,
             R"({"name": )" + json_text(name) + R"(, "size": )" + std::to_string(count) + '}');
  }

  std::set<std::string> names_;
};

std::string environment_or(const char* name, const char* fallback) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? value : fallback;
}

/// Links are not resolved: a virtual environment is found by the path that Python was started by.
std::string find_interpreter(const Setup& setup) {
  const Node option = setup.option("interpreter");
  const std::string name =
      option ? std::string(option.text()) : environment_or("RAVINE_PYTHON", "python3");
  const auto runs = [](const fs::path& path) {
    return access(path.c_str(), X_OK) == 0 && fs::is_regular_file(path);
  };
  if (name.find('/') != std::string::npos) {
    const fs::path path = option ? fs::path(setup.folder()) / name : fs::absolute(name);
    if (runs(path)) return path;
  } else {
    std::istringstream folders(environment_or("PATH", "/usr/bin"));
    for (std::string folder; std::getline(folders, folder, ':');) {
      if (const fs::path path = fs::path(folder) / name; runs(path)) return fs::absolute(path);
    }
  }
  option.reject("there is no Python called `" + name +
                "`; install the package python3, or give its path as `interpreter`");
}

}  // namespace

FunctionSpec read_function_spec(const Setup& setup) {
  const Node file = setup.option("file");
  const Node module = setup.option("module");
  if (static_cast<bool>(file) == static_cast<bool>(module))
    module.reject("say where the function is, by either `file` or `module`");
  const auto source = file ? setup.read_text(file) : std::nullopt;
  if (file && !source) throw Stopped{};
  const std::string path = file ? (fs::path(setup.folder()) / file.text()).string() : "";

  OutputReader outputs;
  outputs.read(setup.option("outputs"));
  const std::vector<Variable> variables = setup.variables();
  std::string description = R"({"file": )" + json_text(path) + R"(, "module": )" + json_of(module) +
                            R"(, "function": )" + json_text(setup.option("function").text()) +
                            R"(, "size": )" + std::to_string(variables.size()) +
                            R"(, "variables": [)" + describe_variables(variables) +
                            R"(], "constants": {)" + describe_constants(setup, source) +
                            R"(}, "outputs": [)" + outputs.description + "]}\n";
  return {find_interpreter(setup), setup.folder(), setup.option("timeout").number_or(infinity),
          std::move(outputs.entries), std::move(description)};
}

}  // namespace ravine::python
