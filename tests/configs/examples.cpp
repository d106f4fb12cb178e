// Every example that a user can read is solved: those in configs/, in the manifests, and in the
// docs.
#include <algorithm>
#include <ravine/catalog.hpp>

#include "answers.hpp"
#include "support/files.hpp"
#include "support/optional.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

std::vector<std::filesystem::path> files_in(const std::string& folder,
                                            const std::string& extension) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(source_folder() / folder)) {
    if (entry.path().extension() == extension) files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

/// The whole run files among a page's YAML blocks.
std::vector<std::string> run_files_in(const std::string& page) {
  const std::string opening = "```yaml\n";
  std::vector<std::string> blocks;
  for (std::size_t at = 0; (at = page.find(opening, at)) != std::string::npos;) {
    at += opening.size();
    const std::string block = page.substr(at, page.find("```", at) - at);
    if (('\n' + block).find("\nproblem:") != std::string::npos) blocks.push_back(block);
  }
  return blocks;
}

/// Paths in it are as from configs/problems.
void check_answer(const std::string& yaml, const Answer& right) {
  const Result result = Solver::from_text(yaml, source_folder() / "configs/problems").run();
  INFO(yaml << result.message);
  CHECK(result.status == right.status);
  CHECK_THAT(result.objective, near(right.objective, right.tolerance));
}

}  // namespace

TEST_CASE("the example problems have their answers") {
  const auto file = GENERATE(from_range(files_in("configs/problems", ".yaml")));
  CAPTURE(file);
  check_answer(read_file(file), problem_answers.at(file.stem()));
}

TEST_CASE("each plugin has a sound manifest, with an example that has its answer") {
  const Catalog catalog;
  CHECK(catalog.warnings().empty());
  for (const PluginInfo& plugin : catalog.plugins()) {
    INFO(plugin.name);
    CHECK_FALSE(plugin.summary.empty());
    for (const OptionInfo& option : plugin.options) CHECK_FALSE(option.about.empty());
    if (plugin.kind != "pipeline") check_answer(plugin.example, manifest_answers.at(plugin.name));
  }
}

TEST_CASE("the run files in the docs have their answers") {
  auto pages = files_in("docs", ".md");
  pages.push_back(source_folder() / "README.md");
  for (const auto& page : pages) {
    if (page.stem() == "reference") continue;  // Its examples are the manifests'.
    INFO(page);
    const std::vector<std::string> run_files = run_files_in(read_file(page));
    const auto known = page_answers.find(page.stem());
    REQUIRE(run_files.size() == (known != page_answers.end() ? known->second.size() : 0));
    for (std::size_t k = 0; k < run_files.size(); ++k) check_answer(run_files[k], known->second[k]);
  }
}

TEST_CASE("the links between the docs lead somewhere") {
  auto pages = files_in("docs", ".md");
  pages.push_back(source_folder() / "README.md");
  for (const auto& page : pages) {
    const std::string text = read_file(page);
    for (std::size_t at = 0; (at = text.find("](", at)) != std::string::npos;) {
      at += 2;
      const std::string target = text.substr(at, text.find_first_of(")#", at) - at);
      if (target.find_first_of("./") == std::string::npos ||
          target.find_first_of(" :") != std::string::npos)
        continue;
      INFO(page << " links to " << target);
      CHECK(std::filesystem::exists(page.parent_path() / target));
    }
  }
}

TEST_CASE("the reference is that of the manifests") {
  if (!is_built("ipopt")) {
    SUCCEED("the reference is of a build with all the optional plugins");
    return;
  }
  INFO("`./dev docs` writes it anew");
  CHECK((run_ravine({"reference"}).out == read_file(source_folder() / "docs/reference.md")));
}

}  // namespace ravine::test
