// Files and programs, for tests that use the product from outside.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ravine::test {

std::filesystem::path source_folder();
std::filesystem::path build_folder();
std::string read_file(const std::filesystem::path& path);

/// A fresh folder, removed with all it holds.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  ~TempFolder();

  const std::filesystem::path& path() const { return path_; }
  /// Writes a file, with any folders it needs, and returns its path.
  std::string write(const std::string& name, const std::string& bytes) const;

 private:
  std::filesystem::path path_;
};

struct Finished {
  int code = 0;  ///< 128 + the signal, if one ended it.
  std::string out;
  std::string err;
};

/// A program, started with no shell and no input. It is killed if it is not waited for.
class Process {
 public:
  explicit Process(std::vector<std::string> words, const std::filesystem::path& folder = ".");
  Process(const Process&) = delete;
  ~Process();

  void signal(int number) const;
  /// What it has written to standard error so far.
  std::string errors() const;
  Finished wait();

 private:
  TempFolder streams_;
  int id_ = 0;
};

std::string ravine_program();
/// Runs the `ravine` program to its end.
Finished run_ravine(std::vector<std::string> arguments, const std::filesystem::path& folder = ".");
/// `words`, as a command for that many MPI ranks, which use only this machine's loopback.
std::vector<std::string> on_ranks(int ranks, std::vector<std::string> words);

}  // namespace ravine::test
