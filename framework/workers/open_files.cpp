#include "workers/open_files.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>

namespace ravine::host {
namespace {

std::string link_to(int descriptor) { return "/proc/self/fd/" + std::to_string(descriptor); }

/// Puts `fresh` in the place of `descriptor`, unless it could not be opened.
void take_place(int fresh, int descriptor) {
  if (fresh < 0) return;
  dup3(fresh, descriptor, (fcntl(descriptor, F_GETFD) & FD_CLOEXEC) != 0 ? O_CLOEXEC : 0);
  close(fresh);
}

int copy_in_memory(int descriptor, off_t size) {
  const int copy = memfd_create("scratch", MFD_CLOEXEC);
  for (off_t done = 0; copy >= 0 && done < size;) {
    if (sendfile(copy, descriptor, &done, static_cast<std::size_t>(size - done)) > 0) continue;
    close(copy);
    return -1;
  }
  return copy;
}

}  // namespace

int OpenFiles::File::access() const { return flags & O_ACCMODE; }

/// The program may have closed it since, and opened another under its number.
bool OpenFiles::File::is_still_open() const {
  struct stat now {};
  return fstat(descriptor, &now) == 0 && now.st_dev == status.st_dev && now.st_ino == status.st_ino;
}

OpenFiles::OpenFiles() {
  std::error_code error;
  std::vector<int> descriptors;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", error))
    descriptors.push_back(std::stoi(entry.path().filename()));
  for (const int descriptor : descriptors) {
    File file{descriptor, fcntl(descriptor, F_GETFL), {}, lseek(descriptor, 0, SEEK_CUR)};
    if (fstat(descriptor, &file.status) == 0) files_.push_back(file);
  }
}

void OpenFiles::make_own(bool has_siblings) const {
  for (const File& file : files_) {
    // A file that is only written keeps its shared offset, which puts line after line.
    const bool has_offset = S_ISREG(file.status.st_mode) || S_ISDIR(file.status.st_mode);
    const bool is_output = file.access() == O_WRONLY || file.descriptor == STDOUT_FILENO ||
                           file.descriptor == STDERR_FILENO;
    if (!has_offset || is_output || !file.is_still_open()) continue;

    // Fortran opens a log, a table and a scratch file alike, for reading and writing.
    const bool is_writable = file.access() == O_RDWR;
    const bool is_scratch = is_writable && file.status.st_nlink == 0;
    const bool may_be_log = is_writable && !is_scratch && file.is_at_end();
    const int flags = (file.flags & (O_ACCMODE | O_APPEND | O_DIRECT | O_SYNC)) | O_CLOEXEC |
                      (may_be_log && has_siblings ? O_APPEND : 0);
    const int fresh = is_scratch ? copy_in_memory(file.descriptor, file.status.st_size)
                                 : open(link_to(file.descriptor).c_str(), flags);
    may_be_log ? lseek(fresh, 0, SEEK_END) : lseek(fresh, file.offset, SEEK_SET);
    take_place(fresh, file.descriptor);
  }
}

// The parent cannot flush all its streams: it would wait for any thread that is reading one.
void OpenFiles::drop_buffered_output() const {
  std::vector<std::pair<int, int>> set_aside;
  for (const File& file : files_) {
    const int kept = file.access() != O_RDONLY && file.is_still_open() ? dup(file.descriptor) : -1;
    if (kept < 0) continue;
    set_aside.emplace_back(kept, file.descriptor);
    take_place(open("/dev/null", O_RDWR), file.descriptor);
  }
  std::fflush(nullptr);
  for (const auto& [kept, descriptor] : set_aside) take_place(kept, descriptor);
}

std::vector<std::string> OpenFiles::catch_up() const {
  std::vector<std::string> written;
  for (const File& file : files_) {
    struct stat now {};
    if (!S_ISREG(file.status.st_mode) || file.access() != O_RDWR || !file.is_still_open() ||
        file.descriptor <= STDERR_FILENO || fstat(file.descriptor, &now) != 0 || now.st_nlink == 0)
      continue;
    const timespec& then = file.status.st_mtim;
    if (now.st_size == file.status.st_size && now.st_mtim.tv_sec == then.tv_sec &&
        now.st_mtim.tv_nsec == then.tv_nsec)
      continue;
    if (file.is_at_end() && lseek(file.descriptor, 0, SEEK_CUR) == file.offset)
      lseek(file.descriptor, 0, SEEK_END);
    std::error_code error;
    written.push_back(std::filesystem::read_symlink(link_to(file.descriptor), error));
  }
  return written;
}

}  // namespace ravine::host
