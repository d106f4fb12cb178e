#include "folder/file_system.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>

#include "folder/run_folder.hpp"

namespace ravine::host {
namespace fs = std::filesystem;
namespace {

bool is_on_network(const fs::path& folder) {
  constexpr std::array<std::uint32_t, 13> types{
      0x6969,      // NFS
      0x0bd00bd0,  // Lustre
      0x47504653,  // GPFS
      0x19830326,  // BeeGFS
      0x00c36400,  // Ceph
      0xaad7aaea,  // PanFS
      0x5346414f,  // AFS
      0x01161970,  // GFS2
      0x7461636f,  // OCFS2
      0xff534d42,  // CIFS
      0xfe534d42,  // SMB2
      0x01021997,  // 9P
      0x65735546,  // FUSE, which may be any of these.
  };
  struct statfs system {};
  return statfs(folder.c_str(), &system) == 0 &&
         std::ranges::count(types, static_cast<std::uint32_t>(system.f_type)) > 0;
}

/// Locks are tried on this file, because to close the journal would drop those that SQLite holds.
int open_lock_file(const fs::path& journal) {
  return open((journal.parent_path() / file_name::lock).c_str(), O_RDONLY | O_CLOEXEC);
}

struct flock first_byte(short type) {
  struct flock range {};
  range.l_type = type;
  range.l_len = 1;
  return range;
}

/// It changes whenever the log begins again. Empty if there is no log.
std::string log_heading(const fs::path& journal) {
  constexpr std::streamsize heading_bytes = 32;
  std::string heading(heading_bytes, '\0');
  std::ifstream log(log_of(journal), std::ios::binary);
  return log.read(heading.data(), heading_bytes) ? heading : std::string();
}

}  // namespace

Sharing sharing_of(const fs::path& journal) {
  int file = open_lock_file(journal);
  if (file < 0) file = open(journal.c_str(), O_RDONLY | O_CLOEXEC);  // No run has it, then.
  if (file < 0) return Sharing::local;
  struct flock range = first_byte(F_RDLCK);
  const bool has_locks = fcntl(file, F_SETLK, &range) == 0 || errno == EAGAIN || errno == EACCES;
  void* const page = mmap(nullptr, 1, PROT_READ, MAP_SHARED, file, 0);
  if (page != MAP_FAILED) munmap(page, 1);
  close(file);
  if (!has_locks) return Sharing::nothing;
  return page == MAP_FAILED || is_on_network(journal.parent_path()) ? Sharing::locks
                                                                    : Sharing::local;
}

int announce_shared_index(const fs::path& journal) {
  const int file = open_lock_file(journal);
  // This kind of lock belongs to the descriptor, so readers in this process see it too.
  struct flock range = first_byte(F_RDLCK);
  if (file >= 0) fcntl(file, F_OFD_SETLK, &range);
  return file;
}

bool sees_shared_index(const fs::path& journal) {
  const int file = is_on_network(journal.parent_path()) ? -1 : open_lock_file(journal);
  if (file < 0) return false;
  struct flock range = first_byte(F_WRLCK);
  const bool is_seen =
      fcntl(file, F_GETLK, &range) == 0 && range.l_type == F_RDLCK && range.l_pid == -1;
  close(file);
  return is_seen;
}

JournalCopy::JournalCopy(const fs::path& journal) {
  std::string name = fs::temp_directory_path() / "ravine-journal-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw fs::filesystem_error("cannot make a folder", name, {errno, std::generic_category()});
  folder_ = name;
  try {
    take(journal);
  } catch (const fs::filesystem_error&) {
    fs::remove_all(folder_);
    throw;
  }
}

JournalCopy::~JournalCopy() {
  std::error_code error;
  fs::remove_all(folder_, error);
}

// The writer changes only pages that are in its log, so the log, copied later, makes good whatever
// was caught half-way. That fails if the log began again meanwhile. Should it do so every time, the
// last copy is read as a torn journal is.
void JournalCopy::take(const fs::path& journal) const {
  constexpr int most_attempts = 20;
  const auto copy = [](const fs::path& from, const fs::path& to) {
    fs::copy_file(from, to);
    fs::permissions(to, fs::perms::owner_write, fs::perm_options::add);
  };
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    fs::remove(file());
    fs::remove(log_of(file()));
    const std::string heading = log_heading(journal);
    copy(journal, file());
    try {
      copy(log_of(journal), log_of(file()));
    } catch (const fs::filesystem_error&) {
      if (fs::exists(log_of(journal))) throw;  // Or else the run has just ended.
    }
    if (log_heading(journal) == heading) return;
  }
}

}  // namespace ravine::host
