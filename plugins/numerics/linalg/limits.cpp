#include "numerics/linalg/limits.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <ravine/text.hpp>

namespace ravine {
namespace {

double measure_memory() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  // A container's limit, in either version of control groups. It reads "max" where there is none.
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    std::string word;
    std::ifstream(path) >> word;
    bytes = std::min(bytes, parse_number(word).value_or(infinity));
  }
  return bytes;
}

std::string gigabytes(double bytes) { return show(bytes / 1e9, 4) + " GB"; }

}  // namespace

double usable_memory() {
  static const double bytes = measure_memory();
  return bytes;
}

void require_memory(const Stage& stage, double numbers, std::string_view what,
                    std::string_view mend) {
  const double bytes = numbers * sizeof(double);
  constexpr double surely_there = 64e6;  // Spares a small run the look at the system.
  if (bytes <= surely_there || bytes <= usable_memory()) return;
  Node(stage.raw()->options)
      .reject(std::string(what) + " would take " + gigabytes(bytes) + " of memory, and there are " +
              gigabytes(usable_memory()) + ": " + std::string(mend));
}

void require_dense_matrices(const Stage& stage, int count, std::string_view mend) {
  const std::size_t n = stage.problem().size();
  require_memory(stage, count * static_cast<double>(n) * static_cast<double>(n),
                 "dense matrices for " + std::to_string(n) + " variables", mend);
}

}  // namespace ravine
