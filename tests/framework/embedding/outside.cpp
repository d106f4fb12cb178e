// What an outsider builds on: the frozen interface, the examples, `ravine new`, and the guides.
#include <ravine/catalog.hpp>
#include <sstream>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

std::string built(const std::string& path) {
  return build_folder() / "tests/framework/embedding" / path;
}

/// With every run of white space made one space.
std::string squeezed(const std::string& text) {
  std::istringstream words(text);
  std::string line;
  for (std::string word; words >> word;) line += word + ' ';
  return line;
}

std::string code_of(const fs::path& header) {
  std::string text = read_file(header);
  for (auto at = text.find("/*"); at != std::string::npos; at = text.find("/*", at))
    text.erase(at, text.find("*/", at) + 2 - at);
  return squeezed(text);
}

/// Each stretch of `text` from `opening` up to the next `closing`.
std::vector<std::string> stretches(const std::string& text, const std::string& opening,
                                   const std::string& closing) {
  std::vector<std::string> found;
  for (auto at = text.find(opening); at != std::string::npos; at = text.find(opening, at)) {
    const std::size_t end = text.find(closing, at + opening.size());
    found.push_back(text.substr(at, end - at));
    at = end + closing.size();
  }
  return found;
}

}  // namespace

TEST_CASE("the interface has grown only at the ends of version 1's structs and enumerations") {
  const std::string frozen =
      code_of(source_folder() / "tests/framework/embedding/version-1/ravine/plugin.h");
  const std::string current = code_of(source_folder() / "sdk/include/ravine/plugin.h");
  std::size_t count = 0;
  for (const char* opening : {"typedef struct", "enum {"}) {
    for (const std::string& part : stretches(frozen, opening, " }")) {
      CHECK_THAT(current, Contains(part));
      ++count;
    }
  }
  CHECK(count == 21);
}

TEST_CASE("a plugin built for version 1 still works") {
  const Result result =
      Solver::from_text("problem: {variables: {x: [0, 2]}, minimize: exp(x) - 2*x}")
          .plugin_path(built("veteran"))
          .pipeline("veteran")
          .run();
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.stages.at(0).findings["stepped_to"].number(), near(2 / std::exp(1), 1e-12));
  CHECK_THAT(result["x"], near(std::log(2), 1e-6));
}

#ifdef RAVINE_TEST_CLANG
TEST_CASE("a plugin built by clang keeps the contract") {
  const Finished check = run_ravine({"check-plugin", built("by-clang")});
  INFO(check.out << check.err);
  CHECK(check.code == 0);
}
#endif

TEST_CASE("each plugin exports one symbol") {
  std::vector<std::string> command{"/usr/bin/env", "nm", "-D", "--defined-only", "-j"};
  std::string expected;
  const Catalog catalog({built("examples")});
  for (const PluginInfo& plugin : catalog.plugins()) {
    if (plugin.kind == "pipeline") continue;
    command.push_back(fs::path(plugin.path).replace_filename(plugin.name + ".so"));
    expected += "ravine_plugin_entry\n";
  }
  CHECK(Process(command).wait().out == expected);
}

TEST_CASE("the embedding examples run") {
  std::vector<std::string> programs{"can-cpp", "can-c"};
#ifdef RAVINE_TEST_FORTRAN
  programs.emplace_back("can-fortran");
#endif
  for (const std::string& program : programs) {
    const Finished run = Process({built("examples/embedding/" + program)}).wait();
    INFO(program << ": " << run.err);
    CHECK(run.code == 0);
    CHECK_THAT(run.out, Contains("area 264.357 at r = 3.744"));
  }
  CHECK(Process({built("examples/embedding/tour-cpp")}).wait().code == 0);
}

#ifdef RAVINE_TEST_FORTRAN
TEST_CASE("the ten-bar truss has its lightest design, and its local one") {
  const Result result = Solver::from_text(Catalog({built("examples")})["ten-bar-truss"].example)
                            .plugin_path(built("examples"))
                            .run();
  CHECK(result.status == Status::converged);
  // The figures are rounded to 0.005, and a violation of 1e-6 is worth as much again.
  CHECK_THAT(result.objective, near(5060.85, 0.01));
  const std::vector<Value>& minima = result.stages.at(0).findings["minima"].items();
  REQUIRE(minima.size() >= 2);
  CHECK_THAT(minima[1]["value"].number(), near(5076.67, 0.01));
}
#endif

TEST_CASE("`ravine new` names the project throughout, and overwrites nothing") {
  const TempFolder folder;
  const auto make = [&](std::vector<std::string> words) {
    words.insert(words.begin(), "new");
    return run_ravine(words, folder.path());
  };
  REQUIRE(make({"model", "tin-can", "--language", "c"}).code == 0);
  for (const char* file : {"CMakeLists.txt", "tin_can.c", "plugin.yaml", "example.yaml"})
    CHECK_THAT(read_file(folder.path() / "tin-can" / file),
               Contains("tin-can") && !Contains("my-"));

  const auto [words, message] = GENERATE(table<std::vector<std::string>, std::string>({
      {{"method", "tin-can"}, "exists already"},
      {{"method", "../Up"}, "lower case"},
      {{"metod", "fine"}, "did you mean `method`"},
      {{"method", "fine", "--language", "rust"}, "`c++` or `c`"},
  }));
  const Finished refused = make(words);
  CHECK(refused.code == 2);
  CHECK_THAT(refused.err, Contains(message));
  CHECK_FALSE(fs::exists(folder.path() / "fine"));
}

TEST_CASE("completion offers commands, flags and names") {
  const auto [typed, offered] = GENERATE(table<std::vector<std::string>, std::string>({
      {{"--complete", "check-"}, "check-plugin\n"},
      {{"--complete", "run", "a.yaml", "--se"}, "--set\n--seed\n"},
      {{"--complete", "run", "--pipeline", "nelder"}, "nelder-mead\n"},
      {{"--complete", "run", ""}, ""},
      {{"--complete", "new", "t"}, "transform\n"},
      {{"--complete", "new", "model", "--language", ""}, "c++\nc\n"},
  }));
  CHECK(run_ravine(typed).out == offered);
}

TEST_CASE("the code in the guides is cut from files that are compiled") {
  const std::string page = GENERATE("plugins.md", "interface.md", "embedding.md");
  const std::string text = read_file(source_folder() / "docs" / page);
  std::size_t listings = 0;
  for (const char* language : {"```cpp\n", "```c\n", "```fortran\n"})
    listings += stretches(text, language, "```").size();
  REQUIRE(listings > 0);

  const std::string mark = "<!-- from ";
  for (const std::string& listing : stretches(text, mark, "\n```\n")) {
    const std::string file = listing.substr(mark.size(), listing.find(" -->") - mark.size());
    const std::size_t fence = listing.find("```");
    const std::size_t code = listing.find('\n', fence);
    INFO(page << " quotes " << file);
    CHECK_THAT(squeezed(read_file(source_folder() / file)),
               Contains(squeezed(listing.substr(code))));
    if (file.ends_with(".cpp") || file.ends_with(".c") || file.ends_with(".h") ||
        file.ends_with(".f90"))
      --listings;
  }
  CHECK(listings == 0);
}

}  // namespace ravine::test
