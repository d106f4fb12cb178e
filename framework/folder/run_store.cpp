#include "folder/run_store.hpp"

#include <fmt/format.h>

#include "config/overrides.hpp"
#include "config/words.hpp"

namespace ravine::host {
namespace fs = std::filesystem;

RunStore::RunStore(PreparedRun& prepared, RunState& run, SearchFunction search)
    : prepared_(prepared), run_(run) {
  const Request& request = prepared.request;
  const bool is_external = (prepared.problem->shape().flags & RAVINE_EXTERNAL) != 0;
  const bool is_kept = !request.out.empty() || (is_external && !request.file.empty());
  if (!is_kept && request.reuse.empty()) return;

  Provenance now = provenance_of(prepared);
  try {
    open_reused(now);
    if (!is_kept) return;
    if (request.resumes) {
      reopen(now);
    } else {
      folder_.emplace(request.out.empty() ? RunFolder::create_numbered(request.file.stem().string())
                                          : RunFolder::create(request.out));
    }
    write_run_file(now);
    recorder_.emplace(folder_->path() / file_name::journal, prepared.problem->model(),
                      prepared.problem->shape(), run);
    if (own_) find_earlier_calls(now, search);
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error& error) {
    refuse(folder_ ? folder_->path() : request.reuse, error.what());
  }
  if (request.out.empty())
    prepared.messages.log(LogLevel::info, "the run is kept in " + folder_->path().string());
}

void RunStore::open_reused(const Provenance& now) {
  const fs::path& path = prepared_.request.reuse;
  if (path.empty()) return;
  require_same_model(read_provenance(path, prepared_), now, path);
  reused_.emplace(path / file_name::journal, Database::Mode::read);
}

void RunStore::reopen(Provenance& now) {
  const fs::path& path = folder_.emplace(RunFolder::reopen(prepared_.request.out)).path();
  const Provenance then = read_provenance(path, prepared_);
  now.earlier = then.earlier;
  if (then.problem != now.problem) {
    refuse(path / file_name::run,
           fmt::format("the `problem` is not the one that this run began with; solve the new one "
                       "with `ravine run FILE --reuse {}`",
                       path.string()));
  }
  require_same_model(then, now, path);
  const fs::path journal = path / file_name::journal;
  was_torn_ = own_.emplace(journal).is_torn();
  if (was_torn_) {
    own_.reset();
    mend_journal(journal);
    prepared_.messages.log(LogLevel::info,
                           fmt::format("the journal was torn; {} calls were whole, and are kept",
                                       own_.emplace(journal).size()));
  }
  // If no call ever had a value, the new timeout or retries are meant as the mend.
  if (!has_same_options(path, prepared_) && own_->size() > 0) {
    const std::size_t all = own_->size();
    own_.reset();
    Journal writer(journal);
    writer.drop_last_failures(Layout(prepared_.problem->model()), 0, all);
    writer.close();
    own_.emplace(journal);
  }
}

void RunStore::find_earlier_calls(Provenance& now, SearchFunction search) {
  // The calls that a torn journal has lost would pass for new ones.
  if (!was_torn_ && strays_from_journal(prepared_, search, journals(), now.earlier)) {
    now.earlier = own_->size();
    write_run_file(now);
    prepared_.messages.log(
        LogLevel::info,
        fmt::format("the search now asks for other points than before; its {} so far stay spent, "
                    "and it goes on from them",
                    counted(now.earlier, "call")));
  }
  run_.earlier_calls = journals().earlier_calls(*prepared_.problem, now.earlier);
}

/// The run file as it was resolved, which stands on its own but for the paths within `problem`.
void RunStore::write_run_file(const Provenance& now) const {
  const RunFile& file = prepared_.file;
  Trees& trees = prepared_.documents.trees;
  Node root = with_entry(trees, file.root, trees.text("seed", {}),
                         trees.plain(std::to_string(file.seed), {}));
  std::vector<Node> folders;
  for (const std::string& folder : prepared_.request.plugin_path)
    folders.push_back(trees.text(fs::absolute(folder).lexically_normal().string(), {}));
  folders.insert(folders.end(), file.plugin_path.begin(), file.plugin_path.end());
  if (!folders.empty())
    root = with_entry(trees, root, trees.text("plugin_path", {}), trees.list(folders, {}));

  // The run file comes last: a folder that has one is whole.
  replace_file(folder_->path() / file_name::provenance, to_yaml(now, folder_->path()));
  replace_file(folder_->path() / file_name::run, to_block_yaml(root));
}

Evaluator& RunStore::connect(Evaluator& workers) {
  UserProblem& problem = *prepared_.problem;
  if (folder_) prepared_.services.run_folder = fs::absolute(folder_->path()).string();
  if (own_ || reused_)
    replay_.emplace(problem.model(), workers, journals().own, journals().reused, recorder(), run_);
  Evaluator& whole = problem.complete(replay_ ? *replay_ : workers);
  if (recorder_) recorder_->stand_before(whole);
  Evaluator& recorded = recorder_ ? *recorder_ : whole;
  Evaluator& watched =
      problem.has_model() ? watch_.emplace(run_, problem.shape(), recorded) : recorded;
  if ((problem.shape().flags & RAVINE_COSTLY) == 0) return watched;
  return log_.emplace(run_, problem.shape(), watched, journals().reusable(problem));
}

void RunStore::finish(Result& result) {
  if (replay_)
    prepared_.messages.log(
        LogLevel::info, fmt::format("{} calls were answered from the journal", replay_->saved()));
  if (reused_) result.evaluations.reused = static_cast<std::int64_t>(reused_->used());
  if (log_) log_->advise();
  replay_.reset();
  own_.reset();
  if (recorder_)
    recorder_->finish(result.status != Status::interrupted && result.status != Status::failed);
  result.warnings = prepared_.messages.finish();
  if (!folder_) return;
  result.folder = folder_->path().string();
  try {
    // By its whole path, as the model may have changed the working folder.
    replace_file(fs::path(prepared_.services.run_folder) / file_name::result,
                 to_json(result) + '\n');
  } catch (const std::runtime_error& error) {
    prepared_.messages.warn(error.what());
    result.warnings = prepared_.messages.finish();
  }
}

}  // namespace ravine::host
