#include "workers/runtimes.hpp"

#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <cstdio>
#include <future>
#include <iostream>
#include <string>
#include <thread>

namespace ravine::host {
namespace {

/// `symbol` in each loaded library whose name has `stem` in it. Python's packages bring their own
/// copies, each with its own state.
template <class Function>
std::vector<Function*> loaded_symbols(std::string_view stem, const char* symbol) {
  std::vector<std::string> libraries;
  dl_iterate_phdr(
      [](dl_phdr_info* library, std::size_t, void* names) {
        static_cast<std::vector<std::string>*>(names)->emplace_back(library->dlpi_name);
        return 0;
      },
      &libraries);
  std::vector<Function*> found;
  for (const std::string& name : libraries) {
    if (name.find(stem) == std::string::npos) continue;
    void* library = dlopen(name.c_str(), RTLD_LAZY | RTLD_NOLOAD);
    if (library == nullptr) continue;
    if (void* address = dlsym(library, symbol))
      found.push_back(reinterpret_cast<Function*>(address));
    dlclose(library);
  }
  return found;
}

}  // namespace

Runtimes::Runtimes()
    : flush_(loaded_symbols<Flush>("libgfortran", "_gfortran_flush_i4")),
      parallel_(loaded_symbols<Parallel>("libgomp", "GOMP_parallel")) {}

void Runtimes::flush_fortran_if_free() {
  if (flush_.empty()) return;
  constexpr std::chrono::seconds patience{2};
  std::promise<void> done;
  const std::future<void> flushed = done.get_future();
  std::thread flusher([all = flush_, done = std::move(done)]() mutable {
    for (Flush* flush : all) flush(nullptr);
    done.set_value();
  });
  if (flushed.wait_for(patience) == std::future_status::ready) return flusher.join();
  flusher.detach();
  flush_.clear();
}

void Runtimes::flush_all() const {
  for (Flush* flush : flush_) flush(nullptr);
  std::cout.flush();
  std::clog.flush();
  std::fflush(nullptr);
}

// GCC's OpenMP keeps a pool of threads for the outermost regions, and starts threads anew for those
// within them. So `body` runs within a region of one thread. LLVM's and Intel's notice a fork.
void Runtimes::nest(std::span<Parallel* const> regions, const std::function<void()>& body) {
  if (regions.empty()) return body();
  std::function<void()> rest = [&] { nest(regions.subspan(1), body); };
  regions[0]([](void* next) { (*static_cast<std::function<void()>*>(next))(); }, &rest, 1, 0);
}

}  // namespace ravine::host
