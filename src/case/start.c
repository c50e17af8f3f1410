#include "case/start.h"

#include "base/ranks/archive.h"
#include "base/reporting/collective.h"
#include "base/reporting/messages.h"
#include "case/fit.h"
#include "case/given.h"
#include "mesh/interpolation.h"
#include "residual/law_registry.h"

void RdSolutionStartCold(RdSolution *s) {
  s->start.kind = RD_START_COLD;
  s->start.insisted = s->start.fromFile = false;
}

void RdSolutionResume(RdSolution *s) {
  s->start.kind = s->solver.progress.cfl > 0 ? RD_START_RESUME : RD_START_NEAR;
  s->start.insisted = true;
}

PetscErrorCode RdSolutionStartAt(RdSolution *s, const double *state) {
  s->start.kind = RD_START_NEAR;
  s->solver.progress.outcome = RD_RUNNING;
  return RdDomainScatter(&s->domain, state, s->state);
}

static bool AreAdmissible(const RdSolution *s, const double *primitive, RdError *error) {
  const size_t size = s->op.numVariables;
  for (size_t node = 0; node < (size_t)s->domain.share.rows.numNodes; node++) {
    const char *defect = RdFlowDefect(&s->flow, primitive + node * size);
    for (size_t v = 0; v < size; v++)
      if (!isfinite(primitive[node * size + v])) defect = "a value that is not finite";
    if (defect) return RdFail(error, "the given state has %s at node %zu; correct it", defect, node);
  }
  return true;
}

PetscErrorCode RdSolutionStartAtPrimitive(RdSolution *s, const double *primitive) {
  const RdProblem *problem = &s->flow.problem;
  RdError error;
  double *state;
  PetscFunctionBeginUser;
  PetscCall(RdCheckRoot(s->comm, AreAdmissible(s, primitive, &error), &error));
  PetscCall(PetscMalloc1((size_t)s->domain.share.rows.numNodes * s->op.numVariables, &state));
  problem->kernel->fromPrimitive(&problem->physics, s->domain.share.rows.numNodes, primitive, state);
  PetscCall(RdSolutionStartAt(s, state));
  PetscCall(PetscFree(state));
  s->start.insisted = true;
  PetscFunctionReturn(0);
}

static const RdLaw *SimplestBeneath(const RdLaw *law) {
  while (law->refines) law = RdLawFind(law->refines);
  return law;
}

bool RdSolutionCanStartFromLaw(const RdSolution *s, const RdLaw *law) {
  const RdLaw *own = s->settings.equation;
  const int dim = s->domain.part.dim;
  return law && SimplestBeneath(law) == SimplestBeneath(own) &&
         RdLawNumVariables(law, dim) - law->numModelVariables == RdLawNumVariables(own, dim) - own->numModelVariables;
}

static bool Complete(const RdSolution *s, const RdLaw *law, const double *given, double *primitive, RdError *error) {
  const RdProblem *problem = &s->flow.problem;
  const RdMeshData *rows = &s->domain.share.rows;
  const size_t size = s->op.numVariables, width = RdLawNumVariables(law, s->domain.part.dim);
  const size_t shared = law == problem->law ? size : width - law->numModelVariables;
  for (size_t node = 0; node < (size_t)rows->numNodes; node++) {
    double x[3] = {0};
    memcpy(x, rows->coords + node * rows->dim, rows->dim * sizeof *x);
    if (shared < size && !problem->coldState(problem->context, x, primitive + node * size, error)) return false;
    memcpy(primitive + node * size, given + node * width, shared * sizeof *given);
  }
  return true;
}

PetscErrorCode RdSolutionStartFromLaw(RdSolution *s, const RdLaw *law, const double *primitive) {
  const RdProblem *problem = &s->flow.problem;
  RdError error;
  double *state;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1((size_t)s->domain.share.rows.numNodes * s->op.numVariables, &state));
  const bool ok = Complete(s, law, primitive, state, &error);
  if (ok) problem->kernel->fromPrimitive(&problem->physics, s->domain.share.rows.numNodes, state, state);
  PetscCall(RdSolutionStartAt(s, state));
  PetscCall(PetscFree(state));
  PetscCall(RdCheckAll(s->comm, ok, &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionStartFrom(RdSolution *s, const RdSolution *other) {
  RdInterpolation interpolation;
  double *from, *to;
  PetscFunctionBeginUser;
  PetscCall(RdInterpolationCreate(&other->domain.share, &s->domain.share, &interpolation));
  PetscCall(RdDomainGather(&other->domain, other->state, &from));
  PetscCall(PetscMalloc1((size_t)s->domain.share.rows.numNodes * s->op.numVariables, &to));
  PetscCall(RdInterpolationApply(&interpolation, s->op.numVariables, from, to));
  PetscCall(RdSolutionStartAt(s, to));
  PetscCall(PetscFree(from));
  PetscCall(PetscFree(to));
  PetscCall(RdInterpolationDestroy(&interpolation));
  PetscFunctionReturn(0);
}

/* The law of a file's state, or NULL if this solution cannot start from it. */
static const RdLaw *LawOfFile(const RdSolution *s, const RdRestart *restart) {
  const RdLaw *own = s->settings.equation,
              *law = strcmp(restart->equation, own->name) ? RdLawFind(restart->equation) : own;
  const bool suits = law == own || RdSolutionCanStartFromLaw(s, law);
  return suits && restart->numVariables == RdDomainStateComponents(&s->domain, law).atNode ? law : NULL;
}

/* The case's own variables are taken bit for bit, so that a resumed run goes on as if it had never stopped. */
static PetscErrorCode StartAtConserved(RdSolution *s, const RdLaw *law, const double *given) {
  const RdPhysics *physics = &s->flow.problem.physics;
  const int size = RdLawNumVariables(law, physics->dim), numNodes = s->domain.share.rows.numNodes;
  double *values;
  PetscFunctionBeginUser;
  PetscCall(RdDomainCollect(&s->domain, RdDomainStateComponents(&s->domain, law), given, &values));
  RdAddDatum(physics, -1, numNodes, size, values);
  if (law == s->settings.equation) {
    PetscCall(RdSolutionStartAt(s, values));
  } else {
    RdKernelOfLaw(law, physics->dim, size, s->settings.simd)->toPrimitive(physics, numNodes, values, values);
    PetscCall(RdSolutionStartFromLaw(s, law, values));
  }
  PetscCall(PetscFree(values));
  PetscFunctionReturn(0);
}

static PetscErrorCode ReadOnGivenMesh(RdDomain *domain, const char *path, RdRestart *restart, bool *interpolated) {
  RdMeshShare given;
  PetscFunctionBeginUser;
  if (RdFileIsOnRootAlone(domain->share.comm, path)) PetscCall(RdDomainMakeWhole(domain));
  RdMeshData borrowed = *RdDomainGivenRows(domain);
  PetscCall(RdMeshShareCreate(domain->share.comm, &borrowed, &given));
  const PetscErrorCode code = RdRestartRead(path, &given, restart, interpolated);
  PetscCall(RdMeshShareRelease(&given, &borrowed));
  PetscCall(code);
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionStartFromFile(RdSolution *s, const char *path) {
  const RdSettings *settings = &s->settings;
  RdRestart restart;
  double *values;
  bool interpolated;
  PetscFunctionBeginUser;
  PetscCall(ReadOnGivenMesh(&s->domain, path, &restart, &interpolated));
  const RdLaw *law = LawOfFile(s, &restart);
  if (!law) RdRestartDestroy(&restart);
  PetscCheck(law, s->comm, PETSC_ERR_USER_INPUT,
             "%s holds %d variables of %s, and this case has %d of %s; give -rd_restart another file", path,
             restart.numVariables, restart.equation, RdDomainStateComponents(&s->domain, settings->equation).atNode,
             settings->equation->name);
  if (interpolated) RdNote("%s is from another mesh, and is interpolated", path);
  if (law != settings->equation) RdNote("%s holds a solution of %s, and is converted", path, law->name);
  PetscCall(StartAtConserved(s, law, restart.state));
  s->start.fromFile = true;
  const bool same = !interpolated && law == settings->equation && restart.reynolds == settings->reynolds &&
                    restart.mach == settings->mach && restart.alpha == settings->alpha &&
                    restart.sideslip == settings->sideslip && restart.up == (int)RdSettingsAsGiven(settings).up &&
                    restart.gamma == settings->gamma && !strcmp(restart.scheme, settings->scheme.name);
  if (same && restart.cfl > 0) {
    s->start.kind = RD_START_RESUME;
    s->solver.progress.cfl = restart.cfl;
    s->solver.progress.homotopy = restart.homotopy;
    PetscCall(RdDomainCollect(&s->domain, RdSameComponents(1), restart.cflFactor, &values));
    PetscCall(RdLocalMeshScatter(&s->domain.part, 1, values, s->solver.cflFactor));
    PetscCall(PetscFree(values));
  }
  RdRestartDestroy(&restart);
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionGatherRestart(const RdSolution *s, RdRestart *restart) {
  const RdProgress *progress = &s->solver.progress;
  const RdComponents components = RdDomainStateComponents(&s->domain, s->settings.equation);
  PetscFunctionBeginUser;
  *restart = (RdRestart){.numVariables = components.atNode,
                         .steps = progress->steps - progress->stepsPastBest,
                         .mach = s->settings.mach,
                         .alpha = s->settings.alpha,
                         .sideslip = s->settings.sideslip,
                         .up = (int)RdSettingsAsGiven(&s->settings).up,
                         .gamma = s->settings.gamma,
                         .reynolds = s->settings.reynolds,
                         .cfl = progress->cfl,
                         .homotopy = progress->homotopy,
                         .residualDrop = RdResidualDrop(progress),
                         .hasFactors = true};
  PetscCall(PetscStrncpy(restart->equation, s->settings.equation->name, sizeof restart->equation));
  PetscCall(PetscStrncpy(restart->scheme, s->settings.scheme.name, sizeof restart->scheme));
  PetscCall(RdDomainGather(&s->domain, s->state, &restart->state));
  RdAddDatum(&s->flow.problem.physics, 1, s->domain.share.rows.numNodes, s->op.numVariables, restart->state);
  PetscCall(PetscMalloc1(s->domain.share.rows.numNodes, &restart->cflFactor));
  PetscCall(RdLocalMeshGather(&s->domain.part, 1, s->solver.cflFactor, restart->cflFactor));
  PetscCall(RdDomainSpread(&s->domain, components, &restart->state));
  PetscCall(RdDomainSpread(&s->domain, RdSameComponents(1), &restart->cflFactor));
  PetscFunctionReturn(0);
}

typedef struct {
  const RdMeshData *rows;
  const RdRestart *restart;
} RestartFile;

static bool WriteRestart(MPI_Comm comm, const char *path, const void *data) {
  const RestartFile *file = data;
  return RdRestartWrite(comm, path, file->rows, file->restart);
}

bool RdSolutionStageRestart(const RdSolution *s, const RdRestart *restart, RdStaging *staging, const char *name,
                            RdError *error) {
  const MPI_Comm holders = RdDomainHolders(&s->domain);
  const RestartFile file = {RdDomainGivenRows(&s->domain), restart};
  return holders == MPI_COMM_NULL || RdStagingWriteTogether(holders, staging, name, WriteRestart, &file, error);
}

PetscErrorCode RdSolutionFreeRestart(RdRestart *restart) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree(restart->state));
  PetscCall(PetscFree(restart->cflFactor));
  PetscFunctionReturn(0);
}
