/* The adjoints of a solved case, and the derivatives of its forces. */
#include "api/case.h"

#include <strings.h>

#include "analysis/transposed.h"
#include "base/reporting/collective.h"
#include "case/given.h"
#include "tasks/adjoint.h"

static PetscErrorCode FindForce(RdCase rd, const char *function, const char *name, size_t length, int *force) {
  PetscFunctionBeginUser;
  for (*force = 0; *force < RD_NUM_COEFFICIENTS; ++*force)
    if (strlen(rdGoalNames[*force]) == length && strncasecmp(name, rdGoalNames[*force], length) == 0) break;
  RD_REFUSE_UNLESS(rd, *force < RD_NUM_COEFFICIENTS, "%s: '%.*s' is no force; give cl, cd, cm, cy, cm_roll or cm_yaw",
                   function, (int)length, name);
  PetscFunctionReturn(0);
}

static PetscErrorCode SolveAdjoints(RdCase rd, const char *forces, RdStatus *status) {
  static const char function[] = "RdCaseSolveAdjoints";
  unsigned wanted = 0;
  PetscFunctionBeginUser;
  PetscCall(RdCaseRequireResults(rd));
  RdSolution *s = rd->job.solution;
  const char *obstacle = RdAdjointObstacle(&s->settings);
  RD_REFUSE_UNLESS(rd, !obstacle, "%s %s", function, obstacle);
  RD_REFUSE_UNLESS(rd, RdSolutionHasForces(s), "%s needs the forces on a wall in 2D or 3D; give -rd_wall", function);
  RD_REFUSE_UNLESS(rd, RdSolutionConverged(s), "%s needs a converged flow; solve further first", function);
  do {
    const size_t length = strcspn(forces, ", ");
    int force;
    PetscCall(FindForce(rd, function, forces, length, &force));
    wanted |= 1U << force;
    forces += length + strspn(forces + length, ", ");
  } while (*forces);
  PetscCall(RdTransposedCheckOptions(rd->job.comm));
  PetscCall(RdAdjointsDestroy(&rd->adjoints));
  const PetscErrorCode code = RdAdjointsCreate(s, wanted, RD_DERIVATIVE_TOLERANCE, &rd->adjoints);
  rd->scope.stop = 0;
  if (code) PetscCall(RdAdjointsDestroy(&rd->adjoints));
  PetscCall(code);
  if (status) *status = rd->adjoints.converged ? RD_STATUS_CONVERGED : RD_STATUS_NOT_CONVERGED;
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseSolveAdjoints(RdCase rd, const char *forces, RdStatus *status) {
  if (status) *status = RD_STATUS_BAD_INPUT;
  return RD_IN_SCOPE(rd, SolveAdjoints(rd, forces ? forces : "", status));
}

static bool Holds(const RdAdjoints *adjoints, int force) {
  return adjoints && adjoints->converged && adjoints->forces[force].adjoint;
}

static PetscErrorCode FindAdjoint(RdCase rd, const char *function, const char *name, const RdAdjoints **adjoints,
                                  int *force) {
  PetscFunctionBeginUser;
  PetscCall(RdCaseRequireResults(rd));
  PetscCall(FindForce(rd, function, name ? name : "", name ? strlen(name) : 0, force));
  *adjoints = Holds(&rd->adjoints, *force) ? &rd->adjoints : RdJobTaskData(&rd->job, &rdAdjointTask);
  RD_REFUSE_UNLESS(rd, Holds(*adjoints, *force),
                   "%s: this run has no adjoint of %s; it needs a converged flow, and -rd_adjoint or "
                   "RdCaseSolveAdjoints",
                   function, rdGoalNames[*force]);
  PetscFunctionReturn(0);
}

static PetscErrorCode GetConditionGradient(RdCase rd, const char *name, double *byMach, double *byAlpha) {
  const RdAdjoints *adjoints;
  double values[RD_NUM_COEFFICIENTS];
  int force;
  PetscFunctionBeginUser;
  PetscCall(FindAdjoint(rd, "RdCaseGetConditionGradient", name, &adjoints, &force));
  PetscCall(RdAdjointsDerivatives(adjoints, RD_BY_MACH, values));
  if (byMach) *byMach = values[force];
  PetscCall(RdAdjointsDerivatives(adjoints, RD_BY_ALPHA, values));
  if (byAlpha) *byAlpha = values[force];
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseGetConditionGradient(RdCase rd, const char *force, double *byMach, double *byAlpha) {
  return RD_IN_SCOPE(rd, GetConditionGradient(rd, force, byMach, byAlpha));
}

static PetscErrorCode GetCoordinateGradient(RdCase rd, const char *name, double gradient[]) {
  const RdAdjoints *adjoints;
  RdError error;
  double *values;
  int force;
  PetscFunctionBeginUser;
  PetscCall(FindAdjoint(rd, "RdCaseGetCoordinateGradient", name, &adjoints, &force));
  const bool hasRoom = gradient || RdFail(&error, "RdCaseGetCoordinateGradient: rank 0 must give room for the result");
  PetscCall(RdCheckRoot(rd->job.comm, hasRoom, &error));
  PetscCall(RdDomainMakeWhole(&rd->job.solution->domain));
  const RdMeshData *whole = RdDomainGiven(&rd->job.solution->domain);
  PetscCall(RdAdjointsCoordinateGradient(adjoints, force, 1, false, &values));
  PetscCall(RdDomainSpreadGradient(&rd->job.solution->domain, &values));
  if (gradient) PetscCall(PetscArraycpy(gradient, values, (size_t)whole->numNodes * whole->dim));
  PetscCall(PetscFree(values));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCaseGetCoordinateGradient(RdCase rd, const char *force, double gradient[]) {
  return RD_IN_SCOPE(rd, GetCoordinateGradient(rd, force, gradient));
}
