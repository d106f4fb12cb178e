/* Runs one program, and sees to it that no process of it outlives the call or the host.
 *
 * A killed host can clean up nothing, so this small process stands between the two. It is a
 * subreaper: a descendant that loses its parent becomes its child, even one that has left the
 * process group to be a daemon. */
#include "shepherd.h"

#include <dirent.h>
#include <errno.h>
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
#include <time.h>
#include <unistd.h>

static pid_t parent_of(pid_t id) {
  char text[512];
  snprintf(text, sizeof text, "/proc/%d/stat", id);
  const int file = open(text, O_RDONLY);
  if (file < 0) return 0;
  const ssize_t size = read(file, text, sizeof text - 1);
  close(file);
  text[size > 0 ? size : 0] = 0;
  /* "id (name) S parent ...", where the name may hold anything. */
  const char* name_end = strrchr(text, ')');
  return name_end != NULL && strlen(name_end) > 4 ? (pid_t)strtol(name_end + 4, NULL, 10) : 0;
}

static int is_descendant(pid_t id) {
  while (id > 1 && (id = parent_of(id)) != getpid()) {
  }
  return id == getpid();
}

/* Signals those outside the group `spared`, and returns how many it could. */
static int signal_descendants(int signal, pid_t spared) {
  int count = 0;
  DIR* processes = opendir("/proc");
  if (processes == NULL) return 0;
  for (const struct dirent* entry; (entry = readdir(processes)) != NULL;) {
    const pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
    if (id > 1 && is_descendant(id) && getpgid(id) != spared && kill(id, signal) == 0) ++count;
  }
  closedir(processes);
  return count;
}

/* Buries the orphans that have ended, which a wrapper script may be watching by their numbers. The
 * program stays a zombie, so that its number, which is also its group's, is not given out again. */
static int has_ended(pid_t program) {
  for (;;) {
    siginfo_t info = {0};
    if (waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) != 0) return 1;
    if (info.si_pid == 0 || info.si_pid == program) return info.si_pid == program;
    waitpid(info.si_pid, NULL, 0);
  }
}

/* Buries all that have ended, and returns whether any are left. */
static int has_children(pid_t program, struct shepherd_report* report) {
  int status = 0;
  pid_t ended = 0;
  while ((ended = waitpid(-1, &status, WNOHANG)) > 0) {
    if (ended == program) report->status = status;
  }
  return ended == 0;
}

static void read_signals(int signals, struct shepherd_report* report) {
  struct signalfd_siginfo signal;
  while (read(signals, &signal, sizeof signal) > 0)
    report->was_signalled |= signal.ssi_signo != SIGCHLD;
}

/* Until the program ends, or the host wants it to. */
static void watch(pid_t program, int signals, struct shepherd_report* report) {
  struct pollfd events[] = {{signals, POLLIN, 0}, {shepherd_lifeline, POLLIN, 0}};
  while (events[1].revents == 0 && !has_ended(program)) {
    poll(events, 2, -1);
    read_signals(signals, report);
  }
}

static long now_in_milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* Every process gets the grace, to give back a licence, say, even if its wrapper has died. */
static void end_all(pid_t program, int signals, long grace, struct shepherd_report* report) {
  enum { poll_milliseconds = 20 };
  kill(-program, SIGTERM);
  if (!has_children(program, report)) return;
  signal_descendants(SIGTERM, program);
  const long deadline = now_in_milliseconds() + grace;
  struct pollfd event = {signals, POLLIN, 0};
  while (has_children(program, report)) {
    if (now_in_milliseconds() >= deadline && signal_descendants(SIGKILL, 0) == 0) return;
    poll(&event, 1, poll_milliseconds);
    read_signals(signals, report);
  }
}

/* The embedding program's files are none of the simulator's business. */
static void close_inherited_files(void) {
  DIR* files = opendir("/proc/self/fd");
  if (files == NULL) return;
  for (const struct dirent* entry; (entry = readdir(files)) != NULL;) {
    const int file = (int)strtol(entry->d_name, NULL, 10);
    if (file > shepherd_lifeline && file != dirfd(files)) close(file);
  }
  closedir(files);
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
  if (count < 4 || fcntl(shepherd_lifeline, F_SETFD, FD_CLOEXEC) != 0) {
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
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGHUP);
  close_inherited_files();

  pid_t program = 0;
  struct shepherd_report report = {chdir(words[1]) == 0 ? start(&program, words + 3) : errno, 0, 0};
  if (report.start_error == 0) {
    const int events = signalfd(-1, &signals, SFD_NONBLOCK);
    watch(program, events, &report);
    end_all(program, events, strtol(words[2], NULL, 10), &report);
    read_signals(events, &report);
  }
  return send(shepherd_lifeline, &report, sizeof report, MSG_NOSIGNAL) < 0;
}
