/* What the `command` model and its shepherd agree on. */
#pragma once

/* Its arguments are the folder to work in, the milliseconds of grace between SIGTERM and SIGKILL,
 * and then the program with its own. */

/* A socket to the host. When it closes, for any reason, the shepherd ends the program. */
enum { shepherd_lifeline = 3 };

/* What the shepherd writes to the lifeline once every process is gone. */
struct shepherd_report {
  int start_error;   /* The errno if the program could not be started, or else 0. */
  int status;        /* As waitpid gives it. */
  int was_signalled; /* The shepherd itself was told to end, as a whole job is by its scheduler. */
};
