/* Runs one program, and sees to it that no process of it outlives the call or the host.
 *
 * A killed host can clean up nothing, so this small process stands between the two. It is a
 * subreaper: a descendant that loses its parent becomes its child, even one that has left the
 * process group to be a daemon. */
#include "shepherd.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* Time for the program to give back a licence, say, between SIGTERM and SIGKILL. */
enum { grace_milliseconds = 250 };

static long parent_of(const char* id) {
  char text[512];
  snprintf(text, sizeof text, "/proc/%s/stat", id);
  const int file = open(text, O_RDONLY);
  if (file < 0) return 0;
  const ssize_t size = read(file, text, sizeof text - 1);
  close(file);
  text[size > 0 ? size : 0] = 0;
  /* "id (name) S parent ...", where the name may hold anything. */
  const char* name_end = strrchr(text, ')');
  return name_end != NULL && strlen(name_end) > 4 ? strtol(name_end + 4, NULL, 10) : 0;
}

/* Returns how many it could kill. */
static int kill_children(void) {
  int killed = 0;
  DIR* processes = opendir("/proc");
  if (processes == NULL) return 0;
  for (const struct dirent* entry; (entry = readdir(processes)) != NULL;) {
    const pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
    if (id > 0 && parent_of(entry->d_name) == getpid() && kill(id, SIGKILL) == 0) ++killed;
  }
  closedir(processes);
  return killed;
}

static void kill_descendants(void) {
  for (pid_t ended; (ended = waitpid(-1, NULL, WNOHANG)) >= 0;) {
    if (ended > 0) continue;
    if (kill_children() == 0) return;
    waitpid(-1, NULL, 0);
  }
}

/* Leaves it a zombie, so that its number, which is also its group's, is not given out again. */
static int has_ended(pid_t program) {
  siginfo_t info = {0};
  return waitid(P_PID, (id_t)program, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

/* Until the program ends, or the host wants it to. */
static void watch(pid_t program, int signals) {
  struct pollfd events[] = {{signals, POLLIN, 0}, {shepherd_lifeline, POLLIN, 0}};
  while (!has_ended(program)) {
    poll(events, 2, -1);
    struct signalfd_siginfo signal;
    while (read(signals, &signal, sizeof signal) > 0) {
    }
    if (events[1].revents == 0) continue;
    kill(-program, SIGTERM);
    if (!has_ended(program)) poll(events, 1, grace_milliseconds);
    return;
  }
}

static int start(pid_t* program, char** words) {
  sigset_t signals;
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  const int error = posix_spawn(program, words[0], NULL, &attributes, words, environ);
  posix_spawnattr_destroy(&attributes);
  return error;
}

int main(int count, char** words) {
  if (count < 2 || fcntl(shepherd_lifeline, F_SETFD, FD_CLOEXEC) != 0) {
    fputs("This is a part of Ravine's `command` model, and is not run by hand.\n", stderr);
    return 2;
  }
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  /* Only the lifeline ends the shepherd: a signal would leave the program unwatched. */
  sigset_t signals;
  sigfillset(&signals);
  sigprocmask(SIG_BLOCK, &signals, NULL);
  signal(SIGCHLD, SIG_DFL);
  sigemptyset(&signals);
  sigaddset(&signals, SIGCHLD);

  pid_t program = 0;
  struct shepherd_report report = {start(&program, words + 1), 0};
  if (report.start_error == 0) {
    watch(program, signalfd(-1, &signals, SFD_NONBLOCK));
    kill(-program, SIGKILL);
    kill(program, SIGKILL);
    waitpid(program, &report.status, 0);
    kill_descendants();
  }
  return send(shepherd_lifeline, &report, sizeof report, MSG_NOSIGNAL) < 0;
}
