#include "cli/interrupt.hpp"

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <ctime>

namespace ravine::cli {
namespace {

std::atomic<const std::function<void()>*> listening = nullptr;
std::atomic<std::time_t> first_signal = 0;

extern "C" void on_signal(int /*signal*/) {
  // One Ctrl-C may arrive twice at once: from the terminal, and from a wrapper such as `timeout`.
  const std::time_t now = std::time(nullptr);
  std::time_t first = 0;
  if (!first_signal.compare_exchange_strong(first, now) && now - first > 1) std::_Exit(130);
  if (const auto* cancel = listening.load()) (*cancel)();
}

}  // namespace

void CancelOnSignal::listen() {
  listening = &cancel_;
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then an error like a full disk.
                                  // Under nohup a hang-up stays ignored.
  struct sigaction before {};
  if (sigaction(SIGHUP, nullptr, &before) == 0 && before.sa_handler == SIG_DFL)
    sigaction(SIGHUP, &action, nullptr);
}

CancelOnSignal::~CancelOnSignal() { listening = nullptr; }

}  // namespace ravine::cli
