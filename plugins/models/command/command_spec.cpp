#include "command_spec.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <set>
#include <sstream>

namespace ravine::command {
namespace fs = std::filesystem;
namespace {

std::optional<fs::path> find_on_path(std::string_view name) {
  const char* variable = std::getenv("PATH");
  std::istringstream folders(variable != nullptr ? variable : "/usr/bin:/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const fs::path file = fs::path(folder) / name;
    if (!folder.empty() && access(file.c_str(), X_OK) == 0 && !fs::is_directory(file))
      return fs::absolute(file);
  }
  return std::nullopt;
}

class RecipeReader {
 public:
  explicit RecipeReader(const Setup& setup) : setup_(setup), names_(setup) {}

  CommandSpec read() {
    for_entries("outputs", [&](Node name, Node spec) { add_output(name, spec); });
    names_.lets.emplace(setup_, spec_.output_names());
    for_entries("templates", [&](Node name, Node path) { add_template(name, path); });
    for_items("copy", [&](Node path) { spec_.copies.push_back(bring(path)); });
    for_items("link", [&](Node path) { spec_.links.push_back(bring(path)); });
    for_entries("environment", [&](Node name, Node value) {
      spec_.environment.push_back({std::string(name.text()), fillable(value)});
    });
    for_items("run", [&](Node word) {
      spec_.words.push_back(word.raw() == setup_.option("run").item(0).raw() ? program(word)
                                                                             : argument(word));
    });
    guard([&] { read_input(setup_.option("input")); });
    if (!has_fault_) guard([&] { check_whole(); });
    if (has_fault_) throw Stopped{};

    spec_.exit_codes = setup_.option("exit_codes").numbers();
    spec_.timeout = setup_.option("timeout").number_or(infinity);
    spec_.retries = setup_.option("retries").count();
    spec_.keep = setup_.option("keep").text();
    const ravine_setup* raw = setup_.raw();
    spec_.workspace = static_cast<const ravine_workspace*>(
        raw->extension(raw, RAVINE_WORKSPACE, RAVINE_WORKSPACE_REVISION));
    for (const auto& [name, value] : names_.used_constants)
      spec_.workspace->depend_on_value(raw, name.c_str(), value.c_str());
    for (const auto& [name, text] : spec_.lets.emplace(std::move(*names_.lets)).definitions())
      spec_.workspace->depend_on_value(raw, name.c_str(), text.c_str());
    return std::move(spec_);
  }

 private:
  template <class Step>
  void guard(const Step& step) {
    try {
      step();
    } catch (const BadInput& error) {
      setup_.complain(Node(error.where), error.what(), error.offset);
      has_fault_ = true;
    }
  }

  template <class Take>
  void for_items(const char* option, const Take& take) {
    const Node list = setup_.option(option);
    for (std::size_t i = 0; i < list.size(); ++i) guard([&] { take(list.item(i)); });
  }

  template <class Take>
  void for_entries(const char* option, const Take& take) {
    const Node map = setup_.option(option);
    if (map && !map.is_map())
      return guard([&] { map.reject('`' + std::string(option) + "` must be a map"); });
    for (std::size_t i = 0; i < map.size(); ++i) guard([&] { take(map.key(i), map.item(i)); });
  }

  void add_output(Node name, Node spec) {
    const Output& output = spec_.outputs.emplace_back(read_output(name, spec));
    written_.insert(output.file);
    if (const std::string grid = output.name + "_grid";
        output.is_curve && setup_.option("outputs")[grid]) {
      name.reject('`' + grid + "` is the name of this curve's abscissae; rename the other output");
    }
  }

  fs::path beside_run_file(Node path) const {
    const fs::path whole = (fs::path(setup_.folder()) / path.text()).lexically_normal();
    return whole.has_filename() ? whole : whole.parent_path();
  }

  /// A file or folder of the user's, which the answers depend on.
  fs::path existing(Node node) {
    fs::path path = beside_run_file(node);
    if (!fs::exists(path))
      node.reject("there is no " + path.string() + "; a path is relative to the run file");
    if (!fs::is_directory(path)) {
      setup_.depend(path);
      return path;
    }
    for (const auto& entry : fs::recursive_directory_iterator(path)) {
      if (entry.is_regular_file()) setup_.depend(entry.path());
    }
    return path;
  }

  void claim(const fs::path& name, Node where) {
    // A file written below a link would land among the user's own.
    const bool is_below_link =
        std::any_of(inputs_.begin(), inputs_.end(),
                    [&](const fs::path& input) { return *input.begin() == name; });
    if (is_below_link || !inputs_.insert(name).second)
      where.reject("the call's folder gets a `" + name.string() + "` already");
  }

  fs::path bring(Node node) {
    fs::path path = existing(node);
    claim(path.filename(), node);
    return path;
  }

  Template fillable(Node node) {
    try {
      return {node.text(), names_};
    } catch (const TemplateError& error) {
      node.reject(error.message, error.offset);
    }
  }

  /// A template's bytes are kept as they are, in whatever code page the program reads.
  void add_template(Node name, Node source) {
    const std::string target = name_within_folder(name);
    claim(target, name);
    const fs::path path = existing(source);
    std::optional<std::string> text = read_file(path);
    if (!text) source.reject("cannot read " + path.string());
    if (text->find('\0') != std::string::npos)
      source.reject("this template is in UTF-16, or no text; save it as UTF-8");
    if (text->starts_with("\xEF\xBB\xBF")) text->erase(0, 3);
    try {
      spec_.files.push_back({target, {*text, names_}, fs::status(path).permissions()});
    } catch (const TemplateError& error) {
      const std::string_view before = std::string_view(*text).substr(0, error.offset);
      const auto line =
          static_cast<std::size_t>(1 + std::count(before.begin(), before.end(), '\n'));
      setup_.complain_in_file(std::string(source.text()), line, before.size() - before.rfind('\n'),
                              error.message);
      has_fault_ = true;
    }
  }

  bool is_in_call_folder(Node word) const {
    const fs::path name = fs::path(word.text()).lexically_normal();
    return !name.empty() &&
           (inputs_.contains(name) || inputs_.contains(*name.begin()) || written_.contains(name));
  }

  Template program(Node word) {
    const std::string name(word.text());
    if (is_in_call_folder(word)) return fillable(word);
    if (name.find('/') != std::string::npos) {
      const fs::path path = existing(word);
      if (access(path.c_str(), X_OK) != 0 || fs::is_directory(path))
        word.reject(path.string() +
                    " is not executable; use chmod +x, or name its interpreter first");
      return Template(path.string());
    }
    if (const std::optional<fs::path> path = find_on_path(name)) return Template(path->string());
    word.reject("there is no program `" + name + "` on the PATH" +
                (name.find(' ') != std::string::npos
                     ? "; there is no shell, so list each argument on its own: [program, argument]"
                 : fs::exists(beside_run_file(word))
                     ? "; for the one beside the run file, write ./" + name
                     : ""));
  }

  /// The program runs elsewhere, so an argument that names a file beside the run file gets its
  /// whole path.
  Template argument(Node word) {
    const std::string_view text = word.text();
    std::error_code error;
    const bool is_path = text.starts_with("./") || text.starts_with("../");
    const bool is_relative = !text.empty() && !text.starts_with('/') && !is_in_call_folder(word);
    if (is_relative && fs::is_regular_file(beside_run_file(word), error))
      return Template(existing(word).string());
    if (is_relative && is_path && fs::is_directory(beside_run_file(word), error))
      return Template(beside_run_file(word).string());
    return fillable(word);
  }

  void read_input(Node input) {
    if (!input) return;
    spec_.input = name_within_folder(input);
    if (!inputs_.contains(spec_.input))
      input.reject("`input` must be a file of `templates`, `copy` or `link`");
  }

  void check_whole() const {
    if (spec_.words.empty()) setup_.option("run").reject("`run` must name a program");
    if (spec_.outputs.empty()) setup_.option("outputs").reject("`outputs` must name at least one");
    if (!names_.uses_variables && !names_.variables.empty()) {
      setup_.option("run").reject("no variable reaches the program; write \"{{" +
                                  names_.variables.begin()->first +
                                  "}}\" in an argument or a template");
    }
  }

  const Setup& setup_;
  Names names_;
  CommandSpec spec_;
  std::set<fs::path> inputs_;   ///< What the call's folder holds before the program starts.
  std::set<fs::path> written_;  ///< What the program is to write there.
  bool has_fault_ = false;
};

}  // namespace

std::vector<std::string> CommandSpec::output_names() const {
  std::vector<std::string> names;
  for (const Output& output : outputs) {
    for (std::string& name : output.number_names()) names.push_back(std::move(name));
  }
  return names;
}

CommandSpec read_spec(const Setup& setup) { return RecipeReader(setup).read(); }

std::optional<std::string> read_file(const fs::path& path) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  std::ifstream file(path, std::ios::binary);
  if (error || !file) return std::nullopt;
  std::string text(size, '\0');
  if (!file.read(text.data(), static_cast<std::streamsize>(size))) return std::nullopt;
  return text;
}

}  // namespace ravine::command
