/* What changes a case between two solves, with no new set-up. */
#include "api/case.h"

#include <float.h>

#include "case/given.h"
#include "case/start.h"
#include "tasks/target.h"

/* Sets the case up, unless a task would replace its solution with others. */
static PetscErrorCode EnsureOneSolution(RdCase rd, const char *function) {
  PetscFunctionBeginUser;
  PetscCall(RdCaseEnsureOptions(rd));
  RD_REFUSE_UNLESS(rd, !RdJobManySolves(&rd->job), "%s acts on one solve, and %s makes its own; remove that option",
                   function, RdJobManySolves(&rd->job));
  PetscCall(RdCaseEnsureSetUp(rd));
  PetscFunctionReturn(0);
}

static PetscErrorCode GetSNES(RdCase rd, SNES *snes) {
  PetscFunctionBeginUser;
  PetscCall(EnsureOneSolution(rd, "RdCaseGetSNES"));
  PetscCall(RdSolutionLendSNES(rd->job.solution, snes));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseGetSNES(RdCase rd, SNES *snes) { return RD_IN_SCOPE(rd, GetSNES(rd, snes)); }

/* So that a new set-up keeps the value, and the summary's options tell the truth. */
static void RecordAsOption(const char *name, double value) {
  char text[32];
  snprintf(text, sizeof text, "%.*g", DBL_DIG, value);
  if (strtod(text, NULL) != value) snprintf(text, sizeof text, "%.*g", DBL_DECIMAL_DIG, value);
  if (RdRegistryIsOwn()) RdRegistryAddGiven(name, text);
}

static const char *SpeedOption(const RdLaw *law) {
  for (const RdLawOption *option = law->options; option->name; option++)
    if (option->isSpeed && !RdJsonGet(RdRegistryGiven(), "-rd_mach")) return option->name;
  return "-rd_mach";
}

static PetscErrorCode SetConditions(RdCase rd, double mach, double alpha) {
  RdSettings *settings = &rd->job.settings;
  PetscFunctionBeginUser;
  PetscCall(RdCaseEnsureOptions(rd));
  RdSolution *s = RdJobManySolves(&rd->job) ? NULL : rd->job.solution;
  const RdSettings *present = s ? &s->settings : settings; /* with the incidence that -rd_target_cl found */
  const double newMach = isnan(mach) ? present->mach : mach;
  const double newAlpha = isnan(alpha) ? present->alpha : alpha;
  PetscCall(RdCheckConditions(rd->job.comm, settings, "RdCaseSetConditions", newMach, newAlpha));
  PetscCall(RdCaseForgetResults(rd));
  if (!isnan(mach)) RecordAsOption(SpeedOption(settings->equation), mach);
  if (!isnan(alpha)) RecordAsOption("-rd_alpha", alpha);
  settings->machGiven |= !isnan(mach);
  settings->mach = newMach;
  settings->alpha = newAlpha;
  if (s) PetscCall(RdSolutionSetConditions(s, newMach, newAlpha));
  rd->warm.changed = true;
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseSetConditions(RdCase rd, double mach, double alpha) {
  return RD_IN_SCOPE(rd, SetConditions(rd, mach, alpha));
}

/* Hands an array over the given mesh to a function that takes one over the solved mesh. */
static PetscErrorCode PassOn(RdSolution *s, RdComponents components, const double *given,
                             PetscErrorCode (*take)(RdSolution *, const double *)) {
  double *values;
  PetscFunctionBeginUser;
  PetscCall(RdDomainMakeWhole(&s->domain));
  PetscCall(RdDomainCollect(&s->domain, components, given, &values));
  const PetscErrorCode code = take(s, values);
  PetscCall(PetscFree(values));
  PetscCall(code);
  PetscFunctionReturn(0);
}

static PetscErrorCode SetCoordinates(RdCase rd, const double coordinates[]) {
  PetscFunctionBeginUser;
  PetscCall(EnsureOneSolution(rd, "RdCaseSetCoordinates"));
  RdSolution *s = rd->job.solution;
  PetscCall(PassOn(s, RdDomainFieldComponents(&s->domain, s->domain.part.dim), coordinates, RdSolutionSetCoordinates));
  PetscCall(RdMeshSourceKeepMove(&rd->job.source, &rd->job.solution->domain));
  PetscCall(RdCaseForgetResults(rd));
  rd->warm.changed = true;
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseSetCoordinates(RdCase rd, const double coordinates[]) {
  return RD_IN_SCOPE(rd, SetCoordinates(rd, coordinates));
}

static PetscErrorCode SetState(RdCase rd, const double primitive[]) {
  bool given = primitive != NULL;
  PetscFunctionBeginUser;
  PetscCall(EnsureOneSolution(rd, "RdCaseSetState"));
  PetscCallMPI(MPI_Bcast(&given, 1, MPI_C_BOOL, 0, rd->job.comm));
  RdSolution *s = rd->job.solution;
  if (given)
    PetscCall(
        PassOn(s, RdDomainStateComponents(&s->domain, s->settings.equation), primitive, RdSolutionStartAtPrimitive));
  else
    RdSolutionStartCold(rd->job.solution);
  rd->warm.solved = false;
  PetscCall(RdPredictorClear(&rd->warm.converged));
  PetscCall(RdCaseForgetResults(rd));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseSetState(RdCase rd, const double primitive[]) { return RD_IN_SCOPE(rd, SetState(rd, primitive)); }
