#include "solver/tuning.h"

#include "base/options/options.h"
#include "base/petsc_compat.h"
#include "base/reporting/messages.h"
#include "solver/multigrid/pc.h"

/* A sound preconditioner fails now and then at a shock, but not this often. */
enum { FAILURES_BEFORE_WARNING = 3, OPTION_LENGTH = 256 };
static const char advice[] = "see \"Other preconditioners\" in performance.md";

/* Aggregates are not smoothed and ILU is the smoother, as Chebyshev and Jacobi need a definite matrix. hypre's
   BoomerAMG has no setting that works, so its ILU stands in. */
static const struct {
  const char *type, *family, *name, *value;
} defaults[] = {
    {PCGAMG, "pc_gamg_type", "pc_gamg_agg_nsmooths", "0"},
    {PCGAMG, "mg_levels_ksp_type", "mg_levels_ksp_type", "richardson"},
    {PCGAMG, "mg_levels_ksp_max_it", "mg_levels_ksp_max_it", "1"},
    {PCGAMG, "mg_levels_pc_type", "mg_levels_pc_type", "bjacobi"},
    {PCHYPRE, "pc_hypre_", "pc_hypre_type", RD_HYPRE_ILU},
};

/* Options that PETSc reads, but that cannot act on the implicit method. Each name may be the start of several. */
static const struct {
  const char *name, *why;
} idle[] = {
    {"snes_convergence_test", "the continuation judges its steps itself; set -snes_rtol, -snes_atol or -snes_stol"},
    {"snes_norm_schedule", "the continuation needs the residual's norm at every step"},
    {"snes_max_fail", "a step that fails is taken back and tried at a lower CFL number; set -snes_max_it"},
    {"snes_grid_sequence", "the start from coarser meshes is -rd_coarse_start"},
};

static const char *const explicitOptions[] = {
    "snes_rtol", "snes_atol", "snes_max_it", "snes_max_funcs", "snes_divergence_tolerance", "snes_force_iteration"};

static bool StartsWith(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

/* The next option with this prefix in a text from PetscOptionsGetAll, without its dash and prefix; NULL at the end. */
static const char *NextOption(const char **cursor, const char *prefix, char word[OPTION_LENGTH]) {
  while (*(*cursor += strspn(*cursor, " "))) {
    const size_t length = strcspn(*cursor, " ");
    snprintf(word, OPTION_LENGTH, "%.*s", (int)length, *cursor);
    *cursor += length;
    if (word[0] == '-' && StartsWith(word + 1, prefix)) return word + 1 + strlen(prefix);
  }
  return NULL;
}

static bool HasFamily(const char *options, const char *prefix, const char *family) {
  char word[OPTION_LENGTH];
  for (const char *name; (name = NextOption(&options, prefix, word));)
    if (StartsWith(name, family)) return true;
  return false;
}

static PetscErrorCode SetPreconditionerDefaults(const char *options, const char *prefix) {
  char type[OPTION_LENGTH] = "", name[OPTION_LENGTH];
  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetString(NULL, prefix, "-pc_type", type, sizeof type, NULL));
  for (size_t i = 0; i < sizeof defaults / sizeof *defaults; i++) {
    if (strcmp(type, defaults[i].type) != 0 || HasFamily(options, prefix, defaults[i].family)) continue;
    snprintf(name, sizeof name, "-%s%s", prefix, defaults[i].name);
    PetscCall(RdOptionsSetDefault(name, defaults[i].value));
    if (strcmp(type, PCHYPRE) == 0)
      RdNote("-pc_type hypre takes %s %s, as BoomerAMG does not suit these matrices", name, defaults[i].value);
  }
  PetscFunctionReturn(0);
}

static const char *WhyIdleInExplicit(const char *name) {
  for (size_t i = 0; i < sizeof explicitOptions / sizeof *explicitOptions; i++)
    if (strcmp(name, explicitOptions[i]) == 0) return NULL;
  if (!StartsWith(name, "snes_") && !StartsWith(name, "ksp_") && !StartsWith(name, "pc_")) return NULL;
  return "the explicit method takes no Newton steps";
}

static const char *WhyIdleInImplicit(const char *name, bool ownSearch) {
  for (size_t i = 0; i < sizeof idle / sizeof *idle; i++)
    if (StartsWith(name, idle[i].name)) return idle[i].why;
  if (!ownSearch || !StartsWith(name, "snes_linesearch_") || strcmp(name, "snes_linesearch_type") == 0) return NULL;
  return "our line search damps each node by itself; add -snes_linesearch_type bt, or another of PETSc's";
}

static PetscErrorCode WarnOfIdleOptions(const RdSolver *solver, const char *options, const char *prefix) {
  char word[OPTION_LENGTH];
  SNESLineSearch search;
  PetscBool ownSearch;
  PetscFunctionBeginUser;
  PetscCall(SNESGetLineSearch(solver->snes, &search));
  PetscCall(PetscObjectTypeCompare((PetscObject)search, SNESLINESEARCHSHELL, &ownSearch));
  for (const char *name; (name = NextOption(&options, prefix, word));) {
    const char *why = solver->options.explicitSteps ? WhyIdleInExplicit(name) : WhyIdleInImplicit(name, ownSearch);
    PetscBool used;
    if (!why) continue;
    RdWarnOfUsage("%s has no effect: %s", word, why);
    PetscCall(PetscOptionsHasName(NULL, NULL, word, &used)); /* which spares a second warning, that it is unused */
  }
  PetscFunctionReturn(0);
}

/* Each step of the continuation is one linear solve with the Jacobian, which only Newton's methods make. */
static PetscErrorCode KeepToNewton(const RdSolver *solver, const char *prefix) {
  SNESType type;
  PetscFunctionBeginUser;
  PetscCall(SNESGetType(solver->snes, &type));
  PetscCheck(strcmp(type, SNESNEWTONLS) == 0 || strcmp(type, SNESNEWTONTR) == 0, solver->op->mesh->comm,
             PETSC_ERR_USER_INPUT,
             "-%ssnes_type %s cannot take the steps of the continuation; give newtonls or newtontr", prefix, type);
  PetscCall(SNESSetGridSequence(solver->snes, 0));
  PetscCall(SNESSetNormSchedule(solver->snes, SNES_NORM_ALWAYS));
  PetscCall(SNESSetMaxNonlinearStepFailures(solver->snes, 1));
  PetscFunctionReturn(0);
}

PetscErrorCode RdTuningSetFromOptions(RdSolver *solver) {
  const char *prefix;
  char *options;
  PetscFunctionBeginUser;
  PetscCall(SNESGetOptionsPrefix(solver->snes, &prefix));
  if (!prefix) prefix = "";
  PetscCall(PetscOptionsGetAll(NULL, &options));
  PetscErrorCode code = solver->options.explicitSteps ? 0 : SetPreconditionerDefaults(options, prefix);
  if (!code) code = SNESSetFromOptions(solver->snes);
  if (!code) code = WarnOfIdleOptions(solver, options, prefix);
  PetscCall(PetscFree(options));
  PetscCall(code);
  if (!solver->options.explicitSteps) PetscCall(KeepToNewton(solver, prefix));
  PetscFunctionReturn(0);
}

/* Options of these families read a matrix's entries. */
static const char *const matrixReaders[] = {"mat_",         "snes_fd",   "snes_test_jacobian",
                                            "snes_compare", "ksp_view_", "ksp_diagonal_scale"};

PetscErrorCode RdTuningChooseMatrix(SNES snes, RdMatrixKind *kind) {
  char type[OPTION_LENGTH] = "", *options;
  const char *prefix;
  PetscBool scalar, ours, lineSearch, multipliesOnly;
  KSP ksp;
  PC pc;
  PetscFunctionBeginUser;
  PetscCall(SNESGetOptionsPrefix(snes, &prefix));
  PetscCall(SNESGetKSP(snes, &ksp));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &scalar, PCGAMG, PCHYPRE, PCFIELDSPLIT, PCML, PCHMG, ""));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCRDMG, &ours));
  PetscCall(PetscObjectTypeCompare((PetscObject)snes, SNESNEWTONLS, &lineSearch));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)ksp, &multipliesOnly, KSPFGMRES, KSPGMRES, KSPLGMRES, KSPGCR,
                                      KSPBCGS, KSPFBCGS, ""));
  if (!prefix) PetscCall(PetscOptionsGetString(NULL, NULL, "-mat_type", type, sizeof type, NULL));
  const bool aij = strcmp(type, MATAIJ) == 0;
  PetscCheck(!type[0] || strcmp(type, MATBAIJ) == 0 || (aij && !ours), PetscObjectComm((PetscObject)snes),
             PETSC_ERR_USER_INPUT, "-mat_type %s: give baij, or aij together with one of PETSc's own -pc_type", type);
  *kind = scalar || aij ? RD_MATRIX_AIJ : ours && lineSearch && multipliesOnly ? RD_MATRIX_COMPACT : RD_MATRIX_BAIJ;
  PetscCall(PetscOptionsGetAll(NULL, &options));
  for (size_t i = 0; *kind == RD_MATRIX_COMPACT && i < sizeof matrixReaders / sizeof *matrixReaders; i++)
    if (HasFamily(options, prefix ? prefix : "", matrixReaders[i])) *kind = RD_MATRIX_BAIJ;
  PetscCall(PetscFree(options));
  PetscFunctionReturn(0);
}

PetscErrorCode RdTuningCountLinearFailure(RdSolver *solver) {
  KSP ksp;
  PC pc;
  PCType type;
  PetscFunctionBeginUser;
  if (++solver->progress.linearFailures != FAILURES_BEFORE_WARNING) PetscFunctionReturn(0);
  PetscCall(SNESGetKSP(solver->snes, &ksp));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCGetType(pc, &type));
  if (strcmp(type, PCRDMG) != 0)
    RdWarnOfUsage("linear solves with -pc_type %s keep failing, which makes the run slow; %s", type, advice);
  PetscFunctionReturn(0);
}

PetscErrorCode RdTuningJudge(RdSolver *solver) {
  RdProgress *progress = &solver->progress;
  PetscReal stol, divergence;
  PetscInt maxEvaluations, maxLinearFailures;
  PetscFunctionBeginUser;
  PetscCall(SNESGetTolerances(solver->snes, NULL, NULL, &stol, NULL, &maxEvaluations));
  PetscCall(SNESGetDivergenceTolerance(solver->snes, &divergence));
  PetscCall(SNESGetMaxLinearSolveFailures(solver->snes, &maxLinearFailures));
  if (progress->newtonStep > 0 && progress->newtonStep < stol) {
    progress->outcome = RD_CONVERGED;
    progress->limit = "the Newton step fell below -snes_stol";
    PetscFunctionReturn(0);
  }
  if (maxEvaluations >= 0 && maxEvaluations < PETSC_MAX_INT && progress->evaluations >= maxEvaluations)
    progress->limit = "the limit on residual evaluations was reached; raise -snes_max_funcs";
  else if (divergence > 0 && progress->norm / divergence > progress->coldNorm)
    progress->limit = "the residual rose past -snes_divergence_tolerance";
  else if (progress->linearFailures > 0 && maxLinearFailures >= 0 && progress->linearFailures >= maxLinearFailures)
    progress->limit = "too many linear solves failed; raise -snes_max_linear_solve_fail";
  if (progress->limit) progress->outcome = RD_STOPPED_LIMIT;
  PetscFunctionReturn(0);
}
