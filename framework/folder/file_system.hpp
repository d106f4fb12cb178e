// What the file system of a run folder can be trusted with.
//
// SQLite's usual log keeps its index in a file that all who open the journal map into memory, under
// byte locks. That needs one machine. On a cluster's file system the locks may be missing, or hold
// only within a node, and a reader that does not see them cuts the index from under the writer.
#pragma once

#include <filesystem>

namespace ravine::host {

enum class Sharing {
  local,    ///< Locks and mapped memory both work.
  locks,    ///< It is on a network, or cannot be mapped. Its locks may not reach other machines.
  nothing,  ///< It refuses locks.
};

Sharing sharing_of(const std::filesystem::path& journal);

/// Shows that the journal's writer shares its index, for as long as the descriptor that it returns
/// is open. -1 if it cannot.
int announce_shared_index(const std::filesystem::path& journal);
/// True only if such a writer is at work, and its locks can be seen from here.
bool sees_shared_index(const std::filesystem::path& journal);

/// A journal and its log as they were at one moment, taken with no lock and without disturbing a
/// writer. Throws std::filesystem::filesystem_error.
class JournalCopy {
 public:
  explicit JournalCopy(const std::filesystem::path& journal);
  JournalCopy(const JournalCopy&) = delete;
  ~JournalCopy();

  std::filesystem::path file() const { return folder_ / "copy"; }

 private:
  void take(const std::filesystem::path& journal) const;

  std::filesystem::path folder_;
};

inline std::filesystem::path log_of(std::filesystem::path journal) { return journal += "-wal"; }

}  // namespace ravine::host
