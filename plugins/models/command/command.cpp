// The `command` model. One call: make a fresh folder, fill it, run the program there, read the
// outputs, and remove the folder unless it is to be kept.
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <fstream>
#include <map>
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>

#include "command_spec.hpp"
#include "job_signal.hpp"
#include "launch.hpp"

namespace ravine::command {
namespace fs = std::filesystem;
namespace {

/// Programs often print six or seven digits; difference steps must be wide enough to show in them.
constexpr double printed_precision = 1e-7;

class CallFolder {
 public:
  explicit CallFolder(const fs::path& pattern) {
    fs::create_directories(pattern.parent_path());
    std::string name = pattern.string() + "XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
      throw fs::filesystem_error("cannot make a folder", name, {errno, std::generic_category()});
    path_ = name;
  }
  CallFolder(const CallFolder&) = delete;
  ~CallFolder() {
    std::error_code error;
    if (!is_kept_) fs::remove_all(path_, error);
  }

  const fs::path& path() const { return path_; }
  void keep() { is_kept_ = true; }

 private:
  fs::path path_;
  bool is_kept_ = false;
};

void write_file(const fs::path& path, const std::string& text) {
  fs::create_directories(path.parent_path());
  std::ofstream file(path, std::ios::binary);
  if (!(file << text << std::flush))
    throw fs::filesystem_error("cannot write", path, {errno, std::generic_category()});
}

/// The last few lines of a file, each indented.
std::string tail_of(const fs::path& path) {
  constexpr std::streamoff most_bytes = 600;
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  file.seekg(std::max<std::streamoff>(0, static_cast<std::streamoff>(file.tellg()) - most_bytes));
  std::string tail;
  for (std::string line; std::getline(file, line);) tail += "\n    " + line;
  return tail;
}

class Command {
 public:
  explicit Command(const Setup& setup)
      : setup_(setup), spec_(read_spec(setup)), variables_(setup.variables()) {}

  Shape shape() const {
    Shape shape;
    shape.variables = variables_;
    shape.outputs = spec_.output_names();
    shape.flags = RAVINE_NO_GOAL | RAVINE_EXTERNAL | RAVINE_COSTLY | RAVINE_CONCURRENT;
    shape.precision = printed_precision;
    return shape;
  }

  void evaluate(const Call& call) {
    call.objective = 0;
    try {
      for (std::size_t attempt = 0; attempt <= spec_.retries; ++attempt) {
        if (try_once(call, attempt == spec_.retries)) return;
      }
    } catch (const fs::filesystem_error& error) {
      // A full disk is no property of this point, and must not be recorded as one.
      throw Broken("cannot prepare a call: " + error.path1().string() + ": " +
                   error.code().message());
    }
  }

 private:
  bool try_once(const Call& call, bool is_last) {
    const char* run_folder = spec_.workspace->run_folder(setup_.raw());
    CallFolder folder(run_folder != nullptr ? fs::path(run_folder) / "calls" / "call-"
                                            : fs::temp_directory_path() / "ravine-call-");
    const Launch launch = prepare(folder.path(), spec_.lets->with_values(call.x));
    const auto stopping = [this] { return setup_.stopping(); };
    const Exit exit = run_program(launch, stopping);
    std::string failure = exit.failure;
    if (failure.empty() && std::find(spec_.exit_codes.begin(), spec_.exit_codes.end(), exit.code) ==
                               spec_.exit_codes.end()) {
      failure = "it ended with exit code " + std::to_string(exit.code);
    }
    if (failure.empty()) failure = read_outputs(folder.path(), call.outputs);
    // A program that traps a signal may show no sign of it. The wait adds a tenth at most.
    if (!failure.empty()) heed_stop(stopping, std::min(exit.seconds / 10, signal_delay_seconds));
    if (spec_.keep == "all") folder.keep();
    if (!failure.empty() && is_last) report(call, failure, folder);
    return failure.empty();
  }

  Launch prepare(const fs::path& folder, std::span<const double> x) const {
    for (const fs::path& path : spec_.copies)
      fs::copy(path, folder / path.filename(), fs::copy_options::recursive);
    for (const fs::path& path : spec_.links) fs::create_symlink(path, folder / path.filename());
    for (const CommandSpec::Filled& file : spec_.files) {
      write_file(folder / file.name, file.text.fill(x));
      fs::permissions(folder / file.name, file.permissions | fs::perms::owner_write);
    }
    Launch launch{{}, environment_, folder, spec_.input, spec_.timeout, grace_};
    for (const Template& word : spec_.words) launch.words.push_back(word.fill(x));
    for (const CommandSpec::Filled& variable : spec_.environment) {
      std::erase_if(launch.environment, [&](const std::string& entry) {
        return entry.starts_with(variable.name + '=');
      });
      launch.environment.push_back(variable.name + '=' + variable.text.fill(x));
    }
    return launch;
  }

  /// Returns what went wrong, if anything did.
  std::string read_outputs(const fs::path& folder, std::span<double> numbers) const {
    std::map<std::string, std::optional<std::string>> texts;
    for (const Output& output : spec_.outputs) {
      const auto [text, is_new] = texts.try_emplace(output.file);
      if (is_new) text->second = read_file(folder / output.file);
      const std::size_t count = output.count();
      try {
        if (!text->second) throw std::runtime_error("the program did not write it");
        output.read(*text->second, numbers.first(count));
      } catch (const std::exception& error) {
        return "cannot read `" + output.name + "` from " +
               (output.file == output_file ? "standard output" : output.file) + ": " + error.what();
      }
      numbers = numbers.subspan(count);
    }
    return {};
  }

  void report(const Call& call, std::string failure, CallFolder& folder) {
    std::string point;
    for (std::size_t i = 0; i < call.x.size(); ++i)
      point += variables_[i].name + " = " + show(call.x[i], 17) + '\n';
    const std::string errors = tail_of(folder.path() / error_file);
    const std::string said = errors.empty() ? tail_of(folder.path() / output_file) : errors;
    write_file(folder.path() / "failure.txt", failure + errors + "\n\n" + point);
    if (spec_.keep != "none") {
      folder.keep();
      failure += "; its folder is " + folder.path().string();
    }
    if (!said.empty())
      failure += errors.empty() ? "\n  The end of its output:" + said
                                : "\n  The end of its error output:" + said;
    // The first failure is shown. It is no warning, which the result would keep: a resumed run,
    // which does not repeat the call, must have the same result.
    const std::int32_t level = has_failed_.exchange(true) ? RAVINE_LOG_DETAIL : RAVINE_LOG_INFO;
    setup_.raw()->log(setup_.raw(), level, ("a call failed: " + failure).c_str());
    call.fail(failure.c_str());
  }

  Setup setup_;
  CommandSpec spec_;
  std::vector<Variable> variables_;
  double grace_ = setup_.option("grace").number();
  std::vector<std::string> environment_ = inherited_environment();
  std::atomic<bool> has_failed_ = false;
};

Model open(const Setup& setup) {
  const auto command = std::make_shared<Command>(setup);
  return Model::pointwise(command->shape(),
                          [command](const Call& call) { command->evaluate(call); });
}

}  // namespace
}  // namespace ravine::command

RAVINE_MODEL("command", ravine::command::open)
