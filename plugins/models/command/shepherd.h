/* What the `command` model and its shepherd agree on. */
#pragma once

/* A socket to the host. When it closes, for any reason, the shepherd kills the program. */
enum { shepherd_lifeline = 3 };

/* What the shepherd writes to the lifeline once every process is gone. */
struct shepherd_report {
  int start_error; /* The errno if the program could not be started, or else 0. */
  int status;      /* As waitpid gives it. */
};
