/* Preloaded, this makes every disk behave as a cluster's may. The variable DISK says how:
 *   no-locks     locks are refused, as by NFS with no lock daemon;
 *   local-locks  they succeed and nobody else sees them, as from another node under `localflock`;
 *   lustre       the same, and the file system gives its name. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/vfs.h>

static int is_disk(const char* kind) {
  const char* disk = getenv("DISK");
  return disk != NULL && strcmp(disk, kind) == 0;
}

static int pretend_to_lock(void) {
  if (!is_disk("no-locks")) return 0;
  errno = ENOLCK;
  return -1;
}

static int control(int file, int command, void* argument) {
  switch (command) {
    case F_GETLK:
    case F_OFD_GETLK:
      ((struct flock*)argument)->l_type = F_UNLCK;
      return pretend_to_lock();
    case F_SETLK:
    case F_SETLKW:
    case F_OFD_SETLK:
    case F_OFD_SETLKW:
      return pretend_to_lock();
    default:
      return ((int (*)(int, int, ...))dlsym(RTLD_NEXT, "fcntl"))(file, command, argument);
  }
}

int fcntl(int file, int command, ...) {
  va_list rest;
  va_start(rest, command);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  return control(file, command, argument);
}
int fcntl64(int file, int command, ...) __attribute__((alias("fcntl")));

int flock(int file, int operation) {
  (void)file;
  (void)operation;
  return pretend_to_lock();
}

int statfs(const char* path, struct statfs* system) {
  const int code = ((int (*)(const char*, struct statfs*))dlsym(RTLD_NEXT, "statfs"))(path, system);
  if (is_disk("lustre")) system->f_type = 0x0bd00bd0;
  return code;
}
