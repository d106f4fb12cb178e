// The files that a program has open when its workers are forked. A fork shares each one's offset,
// so workers that reread a table would take each other's lines.
#pragma once

#include <sys/stat.h>

#include <string>
#include <vector>

namespace ravine::host {

class OpenFiles {
 public:
  /// Notes the files that are open now.
  OpenFiles();

  /// In a worker: gives it an offset of its own in each file that it can read, and a copy of each
  /// scratch file that has no name. With `has_siblings`, what it adds to a file goes to the end.
  void make_own(bool has_siblings) const;
  /// In a worker: empties the C streams' buffers, whose contents are the parent's to write.
  void drop_buffered_output() const;
  /// In the parent, once the workers have ended: moves past what they have added to its files.
  /// Returns the names of those that are open for reading too, and were written.
  std::vector<std::string> catch_up() const;

 private:
  struct File {
    int descriptor;
    int flags;
    struct stat status;
    off_t offset;

    int access() const;
    bool is_still_open() const;
    bool is_at_end() const { return offset == status.st_size; }
  };

  std::vector<File> files_;
};

}  // namespace ravine::host
