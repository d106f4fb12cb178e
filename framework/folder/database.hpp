// The little of SQLite that the journal needs.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <stdexcept>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace ravine::host {

struct DatabaseError : std::runtime_error {
  DatabaseError(const std::string& message, bool torn)
      : std::runtime_error(message), is_torn(torn) {}
  bool is_torn;  ///< The file is damaged, rather than out of reach.
};

/// Binary data, as against text.
struct Blob {
  explicit Blob(std::string_view data) : bytes(data) {}
  explicit Blob(std::span<const double> numbers)
      : bytes(reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()) {}
  std::string_view bytes;
};

/// Everything here throws DatabaseError.
class Statement {
 public:
  /// Starts it again with these parameters, which must live until it has been stepped.
  template <class... Parameters>
  Statement& with(const Parameters&... parameters) {
    reset();
    [[maybe_unused]] int index = 0;
    (bind(++index, parameters), ...);
    return *this;
  }
  /// Whether there is a further row.
  bool step();
  void reset();

  std::int64_t integer(int column) const;
  double number(int column) const;  ///< NaN for NULL.
  std::string_view bytes(int column) const;

 private:
  friend class Database;
  explicit Statement(sqlite3_stmt* statement);
  void bind(int index, std::int64_t value);
  void bind(int index, double value);
  void bind(int index, std::string_view text);
  void bind(int index, Blob blob);

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

class Database {
 public:
  enum class Mode {
    read,    ///< From any machine, while another process may be writing. It changes no file.
    follow,  ///< For the run that has the folder: to read, and see what it writes itself.
    write,
  };
  Database(const std::filesystem::path& file, Mode mode);

  void execute(const std::string& sql);
  Statement prepare(const std::string& sql) const;

 private:
  std::shared_ptr<sqlite3> connection_;
};

}  // namespace ravine::host
