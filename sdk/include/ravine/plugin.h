/* The Ravine plugin interface, in plain C99.
 *
 * A plugin is a shared library that exports `ravine_plugin_entry`, with a `plugin.yaml` beside it.
 * It is a model, which makes a problem, or a stage, which improves candidate points on a problem.
 *
 * Rules that hold throughout:
 * - A struct with a `size` field is zeroed, then given its sizeof, by whoever fills it. Such
 *   structs grow only at the end, and a zero in a later field means "as before". Neither side
 *   touches a field beyond the other's `size`, and whoever copies one sets the copy's `size`.
 * - Memory stays with the side that made it. A pointer passed to a function is valid until that
 *   function returns, unless its comment says otherwise.
 * - Text is UTF-8 and ends with a zero byte. Matrices are dense, row after row, unless packed.
 * - No exception or longjmp crosses a function of this file.
 * - A stage calls the host only from the thread on which its `run` was called. Several runs of
 *   one plugin may be under way at once, so a plugin keeps no state in globals.
 */
#ifndef RAVINE_PLUGIN_H
#define RAVINE_PLUGIN_H

/* NOLINTBEGIN(modernize-*): this file is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RAVINE_INTERFACE_VERSION 1
#define RAVINE_EXPORT __attribute__((visibility("default")))

/* How a call went. */
typedef int32_t ravine_code;
enum {
  RAVINE_OK = 0,
  RAVINE_STOP = 1, /* The budget, the target or the user ends this stage: return now. */
  RAVINE_ERROR = 2 /* The callee is broken, and the run fails. Not for a single bad point. */
};

/* Why a stage or a pipeline ended. */
typedef int32_t ravine_status;
enum {
  RAVINE_CONVERGED = 0,
  RAVINE_TARGET = 1,
  RAVINE_BUDGET = 2,
  RAVINE_STALLED = 3,
  RAVINE_INFEASIBLE = 4,
  RAVINE_UNBOUNDED = 5,
  RAVINE_FAILED = 6,
  RAVINE_INTERRUPTED = 7,
  RAVINE_PAUSED = 8 /* Of a job only: see ravine_job.pause_after. */
};

enum { RAVINE_LOG_DETAIL = 0, RAVINE_LOG_INFO = 1, RAVINE_LOG_WARNING = 2 };

/* Takes a message, and copies it. May be called from any thread. */
typedef struct ravine_sink {
  void* self;
  void (*write)(void* self, const char* text);
} ravine_sink;

/* ---- Options and findings ------------------------------------------------------------------ */

typedef struct ravine_pipeline ravine_pipeline;

enum {
  RAVINE_NULL = 0,
  RAVINE_BOOLEAN = 1,
  RAVINE_NUMBER = 2,
  RAVINE_TEXT = 3,
  RAVINE_LIST = 4,
  RAVINE_MAP = 5,
  RAVINE_PIPELINE = 6
};

/* A node of a read-only tree, as in YAML. */
typedef struct ravine_node {
  size_t size;
  int32_t kind;
  const char* text; /* Any scalar, as it was written. */
  double number;    /* A number; 0 or 1 for a boolean. */
  size_t count;     /* Of a list or a map. */
  const struct ravine_node* const* items;
  const struct ravine_node* const* keys; /* Of a map: one scalar for each item. */
  const ravine_pipeline* pipeline;
} ravine_node;

/* ---- Problems ------------------------------------------------------------------------------ */

enum {
  RAVINE_POINT_OK = 0,
  RAVINE_POINT_FAILED = 1 /* No value here. Back off, or try elsewhere. */
};

/* Bits of ravine_batch.flags. */
enum {
  RAVINE_PRECISE = 1,      /* Where derivatives come from differences, use central ones. */
  RAVINE_VALUES_KNOWN = 2, /* To a model: only the derivatives will be read. */
  /* Do not snap the variables that structure.h calls relaxable. A point that lies between their
   * values is never the best point. A transform passes this on to the problem beneath it. */
  RAVINE_RELAXED = 4
};

/* Points to evaluate, and room for the answers, point after point. With n variables, m
 * constraints, r residuals and k outputs, the comments give each array's length for one point.
 *
 * A stage sets the arrays it wants and leaves the others NULL. A problem that the host calls
 * always gets the four value arrays, and fills those and each derivative that is not NULL.
 * A number that is not finite fails its point. */
typedef struct ravine_batch {
  size_t size;
  size_t count;
  uint32_t flags;
  const double* x; /* n */
  int32_t* status; /* 1, never NULL. The host presets RAVINE_POINT_OK for a problem. */

  double* objective;   /* 1. Always minimised. With residuals, the sum of their squares. */
  double* constraints; /* m. Each holds where it is <= 0, or == 0 for an equality. */
  double* residuals;   /* r */
  double* outputs;     /* k */

  double* gradient;            /* n */
  double* constraint_jacobian; /* m by n */
  double* residual_jacobian;   /* r by n */
  double* output_jacobian;     /* k by n */

  /* The Hessian of w[0] * objective + w[1] * constraint 1 + ... + w[m] * constraint m. */
  double* hessian;       /* n by n */
  const double* weights; /* 1 + m; never NULL when a Hessian is wanted. */

  const ravine_sink* why; /* Takes the reason for a failed point or an error. May be NULL. */

  /* The same matrices, packed as structure.h describes. These were appended: see `size`. */
  double* packed_constraint_jacobian;
  double* packed_residual_jacobian;
  double* packed_hessian;
} ravine_batch;

/* Bits of ravine_problem.flags. */
enum {
  RAVINE_GRADIENTS = 1 << 0,           /* Fills the gradient and the Jacobians. */
  RAVINE_HESSIANS = 1 << 1,            /* Fills the Hessian. */
  RAVINE_ESTIMATED_GRADIENTS = 1 << 2, /* They rest on differences: inexact, and dear. */
  RAVINE_ESTIMATED_HESSIANS = 1 << 3,
  RAVINE_MAXIMIZE = 1 << 4,  /* The user's objective is minus `objective`. */
  RAVINE_EQUATIONS = 1 << 5, /* The residuals must all vanish. */
  RAVINE_FIT = 1 << 6,       /* The residuals are the rows of a data table. */
  RAVINE_NO_GOAL = 1 << 7,   /* Outputs only: the run file's formulas supply the objective. */
  RAVINE_NOISY = 1 << 8,     /* The same point may give other values, so nothing is cached. */
  RAVINE_COSTLY = 1 << 9,    /* Every call is worth keeping. */
  RAVINE_EXTERNAL = 1 << 10, /* Runs outside the process. */
  RAVINE_BATCHED = 1 << 11,  /* Is faster on many points at once than on one at a time. */
  /* `evaluate` may be entered again before it has returned: a model's from other threads, a
   * stage's own problem's from children that run side by side on the stage's thread. */
  RAVINE_CONCURRENT = 1 << 12,
  RAVINE_LINE = 1 << 13 /* The one variable is a step from 0 along a search direction. */
};

enum { RAVINE_REAL = 0, RAVINE_INTEGER = 1, RAVINE_CATALOGUE = 2 };
enum { RAVINE_INEQUALITY = 0, RAVINE_EQUALITY = 1 };

/* Something that evaluates batches. The problem that a stage is given has every array set, has
 * no fixed variables, and gives all derivatives. In one that a plugin makes, an array may be NULL
 * where a default is stated. Names such as "x[1]", "x[2]" in a row form a vector. */
typedef struct ravine_problem {
  size_t size;
  void* self; /* For the maker's own use. */
  uint32_t flags;
  ravine_code (*evaluate)(const struct ravine_problem* problem, const ravine_batch* batch);

  size_t variable_count;
  const char* const* variable_names; /* Default: x[1], x[2], ... */
  const double* lower;               /* Default: minus infinity. */
  const double* upper;               /* Default: infinity. */
  const double* start;               /* Default, also for a NaN: the middle, or nearest 0. */
  const double* scale;               /* Typical magnitudes. Default, also for a 0: a guess. */
  const int32_t* variable_kinds;     /* Default: RAVINE_REAL. */
  const size_t* catalogue_sizes;     /* Default: no catalogues. */
  const double* const* catalogues;   /* For each variable, its values in rising order. */

  size_t constraint_count;
  const char* const* constraint_names; /* Default: numbered. */
  const int32_t* constraint_kinds;     /* Default: RAVINE_INEQUALITY. */

  size_t residual_count;

  size_t output_count;
  const char* const* output_names;

  /* The first outputs may be criteria, in the user's sign. The objective is then their
   * weighted sum, until a transform folds them in another way. */
  size_t criterion_count;
  const double* criterion_signs;   /* 1 for a criterion to lower, -1 for one to raise. */
  const double* criterion_weights; /* Not negative. */
  const double* criterion_scales;  /* Positive, or 0 where the user gave none. */

  double precision; /* The values' relative error, which sets difference steps. 0: rounding. */

  /* Optional abilities, by name and revision; NULL for one it lacks. May itself be NULL. */
  const void* (*extension)(const struct ravine_problem* problem, const char* name,
                           uint32_t revision);
} ravine_problem;

/* ---- Stages -------------------------------------------------------------------------------- */

/* A point that one stage hands to the next. */
typedef struct ravine_candidate {
  size_t size;
  const double* x;
  double objective; /* NaN when not known. */
  double violation;
  double step; /* How far from x to look first, in the variables' units. 0: no advice. */
} ravine_candidate;

/* One row of a method's iteration table. */
typedef struct ravine_iteration {
  size_t size;
  const double* x; /* The current point, or NULL. */
  double objective;
  size_t count; /* The method's own quantities. */
  const char* const* names;
  const double* values;
} ravine_iteration;

/* Bits of ravine_job.flags. */
enum { RAVINE_VERIFY = 1 /* End with the check that a whole run ends with. */ };

/* A request to run a child pipeline, and its outcome. */
typedef struct ravine_job {
  size_t size;
  const ravine_pipeline* pipeline;
  const ravine_problem* problem; /* The stage's own, or one that it made. */
  size_t candidate_count;        /* With none, the child begins at the problem's start. */
  const ravine_candidate* const* candidates;
  uint32_t flags;
  int64_t budget; /* A cap on the child's cost. 0: none of its own. */
  /* Hand control back, with RAVINE_PAUSED, once the job has cost this much in all. 0: never.
   * Pass the same struct to `run` again to go on, or to `abandon`. */
  int64_t pause_after;

  /* Set by the host. The pointers are valid until the stage's next call of the host. */
  void* handle;
  ravine_status status;
  const char* message;
  int64_t cost;
  size_t result_count; /* The best first. None if the child had no usable point. */
  const ravine_candidate* const* results;
} ravine_job;

/* What the host gives a stage. All of it is valid until the stage's `run` returns. */
typedef struct ravine_stage {
  size_t size;
  const ravine_problem* problem;
  const ravine_node* options; /* A map, checked against the manifest, with its defaults. */
  size_t candidate_count;     /* At least one; the best first; all inside the bounds. */
  const ravine_candidate* const* candidates;
  uint64_t seed;    /* Follows from the run's seed and this stage's place in the pipeline. */
  double tolerance; /* The largest violation that counts as feasible. */
  double target;    /* The objective at which the run stops; minus infinity for none. */
  int32_t observed; /* 0 when nobody reads this stage's iteration reports. */

  int64_t (*cost)(const struct ravine_stage* stage);        /* Spent by this stage so far. */
  int64_t (*budget_left)(const struct ravine_stage* stage); /* INT64_MAX for no limit. */

  /* Random numbers from this stage's stream: in [0, 1), and standard normal. */
  void (*uniform)(const struct ravine_stage* stage, double* numbers, size_t count);
  void (*normal)(const struct ravine_stage* stage, double* numbers, size_t count);

  /* Leaves these to the next stage, in place of any left before. The host adds the best point
   * that the stage saw, so most stages never call this. On a noisy problem, where the best value
   * seen is only the luckiest, the first of these is the stage's answer. */
  void (*keep)(const struct ravine_stage* stage, const ravine_candidate* const* candidates,
               size_t count);
  void (*report)(const struct ravine_stage* stage, const ravine_iteration* iteration);
  /* Adds a finding to this stage's entry in the result, in place of one with the same key. */
  void (*publish)(const struct ravine_stage* stage, const char* key, const ravine_node* value);
  void (*log)(const struct ravine_stage* stage, int32_t level, const char* text);
  /* Refuses an option: `where` is a node of `options`. Return RAVINE_FAILED afterwards. */
  void (*complain)(const struct ravine_stage* stage, const ravine_node* where, const char* text);

  /* A pipeline from YAML text or a recipe's name, valid for the whole run. NULL if it is wrong,
   * with the reason in `why`. */
  const ravine_pipeline* (*parse)(const struct ravine_stage* stage, const char* text,
                                  const ravine_sink* why);
  /* Runs the jobs, `width` of them side by side, in lock step. RAVINE_STOP and RAVINE_ERROR end
   * this stage too; the jobs' outcomes are set even then. */
  ravine_code (*run)(const struct ravine_stage* stage, ravine_job* const* jobs, size_t count,
                     size_t width);
  void (*abandon)(const struct ravine_stage* stage, ravine_job* job);

  /* Declares that the run's result is about `problem`, such as a fold of the criteria. Returns
   * it behind the host's gate, to evaluate or to give to jobs, or NULL if it is malformed. Its
   * variables and outputs are matched to the user's variables by name. It must outlive the last
   * such use. Only for a stage whose manifest says `restates: true`. */
  const ravine_problem* (*restate)(const struct ravine_stage* stage, const ravine_problem* problem);

  const void* (*extension)(const struct ravine_stage* stage, const char* name, uint32_t revision);
} ravine_stage;

/* ---- Models -------------------------------------------------------------------------------- */

/* What the host gives a model. It is valid until the model is closed. `log` and `stopping` may
 * be called from any thread; the other functions only during `open`. */
typedef struct ravine_setup {
  size_t size;
  const ravine_node* options; /* A map, checked against the manifest, with its defaults. */
  const ravine_node* problem; /* The run file's whole `problem` map. */
  /* The variables that the run file declares, perhaps none. It cannot be evaluated. A model may
   * take these as its own, or declare others; the host matches the two sets by name. */
  const ravine_problem* variables;
  const char* folder; /* The run file's folder, absolute. */
  uint64_t seed;

  /* Reports a fault in the input, `offset` bytes into the text of the node `where`. A model may
   * report several before its `open` returns NULL. */
  void (*complain)(const struct ravine_setup* setup, const ravine_node* where, size_t offset,
                   const char* text);
  void (*complain_in_file)(const struct ravine_setup* setup, const char* path, size_t line,
                           size_t column, const char* text);
  /* The text of the file that the node `path` names, as UTF-8 with "\n" line ends, valid until
   * `open` returns. A NULL `encoding` is detected. On failure: NULL, and the fault is reported. */
  const char* (*read_text)(const struct ravine_setup* setup, const ravine_node* path,
                           const char* encoding, size_t* length);
  /* Says that the values depend on a file, so that a run is not resumed after it has changed. */
  void (*depend)(const struct ravine_setup* setup, const char* path);

  void (*log)(const struct ravine_setup* setup, int32_t level, const char* text);
  /* Not 0 once the run is ending: a long call should give up and return RAVINE_STOP. */
  int32_t (*stopping)(const struct ravine_setup* setup);

  const void* (*extension)(const struct ravine_setup* setup, const char* name, uint32_t revision);
} ravine_setup;

/* ---- The entry point ----------------------------------------------------------------------- */

/* A stage sets `run`. A model sets `open` and `close`. */
typedef struct ravine_plugin {
  size_t size;
  uint32_t interface_version; /* RAVINE_INTERFACE_VERSION */
  const char* name;           /* As in the manifest. */

  /* Says in a few words, to `why`, what ended it. After RAVINE_STOP the status is ignored. */
  ravine_status (*run)(const ravine_stage* stage, const ravine_sink* why);

  /* Evaluates nothing and starts no program. The problem is valid until `close`. */
  const ravine_problem* (*open)(const ravine_setup* setup);
  void (*close)(const ravine_problem* problem);

  const void* (*extension)(const char* name, uint32_t revision); /* May be NULL. */
} ravine_plugin;

/* The one symbol that a plugin exports. What it returns is never freed. Any thread may call it. */
RAVINE_EXPORT const ravine_plugin* ravine_plugin_entry(void);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */
#endif
