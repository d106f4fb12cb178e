#include "ravine/contract.hpp"

#include "contract/subject.hpp"
#include "contract/trial.hpp"
#include "registry/library.hpp"

namespace ravine {
namespace {

using namespace host::contract;

void library_matches_manifest(const Subject& subject) { host::load_plugin(subject.manifest()); }

void example_runs(const Subject& subject) {
  if (subject.info().example.empty()) throw Declined("its manifest has no `example`");
  const Trial trial{.text = subject.info().example};
  const Record record = run_trial(subject, trial);
  if (exit_code(record.result.status) != 0) record.breach("its example finds no answer");
}

CaseResult judge(const Case& one, const Subject& subject) {
  try {
    return {Verdict::passed, "", one.run(subject)};
  } catch (const Declined& reason) {
    return {Verdict::skipped, reason.what()};
  } catch (const std::exception& error) {
    return {Verdict::failed, error.what()};
  }
}

bool is_within(const std::filesystem::path& file, const std::filesystem::path& folder) {
  const std::filesystem::path below = file.lexically_relative(folder);
  return !below.empty() && *below.begin() != "..";
}

}  // namespace

std::vector<ContractCase> contract_of(const std::string& plugin,
                                      const std::vector<std::string>& plugin_path) {
  const auto subject = std::make_shared<const Subject>(plugin, plugin_path);
  if (subject->manifest().is_recipe()) return {};
  std::vector<ContractCase> cases;
  const auto add = [&](const std::vector<Case>& more) {
    for (const Case& one : more)
      cases.push_back({one.name, [one, subject] { return judge(one, *subject); }});
  };
  add({plain_case("manifest", library_matches_manifest), plain_case("example", example_runs)});
  if (subject->manifest().is_model()) {
    add(model_cases());
    add(claim_cases());
  } else {
    add(answer_cases());
    add(conduct_cases());
  }
  return cases;
}

FolderContents plugins_in(const std::string& folder) {
  host::Registry registry;
  host::Faults faults;
  registry.add_folder(folder, {}, faults);
  faults.raise();
  FolderContents contents;
  for (const host::Manifest* manifest : registry.all()) {
    if (!manifest->is_recipe() && is_within(manifest->info.path, folder))
      contents.plugins.push_back(manifest->info);
  }
  for (const Fault& fault : registry.broken()) {
    if (is_within(fault.file, folder)) contents.faults.push_back(fault);
  }
  return contents;
}

}  // namespace ravine
