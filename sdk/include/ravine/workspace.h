/* An optional ability of the host, for a model that works with files. Ask ravine_setup.extension
 * for it by the name and revision below. The rules of plugin.h hold. */
#ifndef RAVINE_WORKSPACE_H
#define RAVINE_WORKSPACE_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */
#define RAVINE_WORKSPACE "ravine.workspace"
#define RAVINE_WORKSPACE_REVISION 1

typedef struct ravine_workspace {
  /* The run folder, absolute, where the model may keep files in folders of its own; NULL if the
   * run has none. Known once evaluation begins, and valid until `close`. From any thread. */
  const char* (*run_folder)(const ravine_setup* setup);

  /* Says that the values depend on something other than the options, the variables and the files
   * named to `depend`: a constant of the run file, say. An earlier run's answers are reused only
   * if all such values agree. Only during `open`. */
  void (*depend_on_value)(const ravine_setup* setup, const char* name, const char* value);
} ravine_workspace;
/* NOLINTEND(modernize-*) */

#endif
