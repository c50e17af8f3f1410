#include "tasks/adjoint.h"

#include "analysis/transposed.h"
#include "analysis/wall_shape.h"
#include "base/options/options.h"
#include "base/reporting/collective.h"
#include "base/reporting/messages.h"
#include "case/estimate.h"
#include "case/family.h"
#include "case/given.h"

static PetscErrorCode Read(const RdJob *job, void *data, const char **option) {
  const char *obstacle = RdAdjointObstacle(&job->settings);
  bool wanted = false;
  PetscFunctionBeginUser;
  (void)data;
  PetscCall(RdOptionFlag("-rd_adjoint", "Derivatives of the forces, and the mesh's error in the -rd_goal", &wanted));
  PetscCheck(!wanted || !obstacle, job->comm, PETSC_ERR_USER_INPUT, "-rd_adjoint %s; remove one of the two", obstacle);
  if (wanted) *option = "-rd_adjoint";
  if (wanted) PetscCall(RdTransposedCheckOptions(job->comm));
  PetscFunctionReturn(0);
}

static PetscErrorCode Check(const RdJob *job) {
  PetscFunctionBeginUser;
  PetscCheck(RdSolutionHasForces(job->solution), job->comm, PETSC_ERR_USER_INPUT,
             "-rd_adjoint needs the forces on a wall in 2D or 3D, and this case has none; remove it, or give -rd_wall");
  PetscFunctionReturn(0);
}

/* The lateral three double the cost, and vanish by symmetry on most bodies without sideslip. */
static int NumForces(const RdSettings *s) {
  const bool lateralGoal = s->goal >= RD_NUM_PLANE_COEFFICIENTS && s->goal != RD_GOAL_SOLUTION;
  return s->sideslipGiven || s->sideslip != 0 || lateralGoal ? RD_NUM_COEFFICIENTS : RD_NUM_PLANE_COEFFICIENTS;
}

static PetscErrorCode AddDerivatives(const RdAdjoints *adjoints, RdJson *json) {
  static const char *const conditions[] = {
      [RD_BY_ALPHA] = "alpha", [RD_BY_MACH] = "mach", [RD_BY_SIDESLIP] = "sideslip"};
  static const char *const units[] = {[RD_BY_ALPHA] = "degree of incidence",
                                      [RD_BY_MACH] = "unit Mach number",
                                      [RD_BY_SIDESLIP] = "degree of sideslip"};
  const int count = NumForces(&adjoints->solution->settings);
  const bool lateral = count > RD_NUM_PLANE_COEFFICIENTS;
  PetscFunctionBeginUser;
  for (RdCondition by = RD_BY_ALPHA; by <= (lateral ? RD_BY_SIDESLIP : RD_BY_MACH); by++) {
    double values[RD_NUM_COEFFICIENTS];
    PetscCall(RdAdjointsDerivatives(adjoints, by, values));
    for (int c = 0; c < count; c++) {
      char key[32];
      snprintf(key, sizeof key, "d%s_d%s", rdGoalNames[c], conditions[by]);
      RdJsonSetNumber(json, key, values[c]);
    }
    RdPrint("%-11s CL %.6g  CD %.6g  CM %.6g  per %s\n", by == RD_BY_ALPHA ? "derivatives" : "", values[RD_CL],
            values[RD_CD], values[RD_CM], units[by]);
    if (lateral)
      RdPrint("%-11s CY %.6g  roll %.6g  yaw %.6g\n", "", values[RD_CY], values[RD_CM_ROLL], values[RD_CM_YAW]);
  }
  PetscFunctionReturn(0);
}

static PetscErrorCode AddEstimate(const RdJob *job, const RdAdjoints *adjoints) {
  const RdSolution *s = adjoints->solution;
  const int goal = s->settings.goal;
  double error = NAN;
  RdOutline outline = {0};
  RdError failure;
  PetscFunctionBeginUser;
  PetscErrorCode code =
      RdCheckRoot(s->comm, !s->root || RdSolutionOutline(s, &job->source, &outline, &failure), &failure);
  if (!code) code = RdEstimateError(adjoints, &outline, goal, &error, NULL);
  RdOutlineDestroy(&outline);
  PetscCall(code);
  PetscCall(RdReportEstimate(s, goal, error, job->summary));
  PetscFunctionReturn(0);
}

/* Adds a zeroed field, for the caller to fill on rank 0. */
static PetscErrorCode NewField(const RdSolution *s, RdFieldList *list, const char *format, const char *word, int width,
                               double **values) {
  char name[RD_FIELD_NAME_LENGTH];
  PetscFunctionBeginUser;
  PetscCall(PetscSNPrintf(name, sizeof name, format, word));
  PetscCall(PetscCalloc1((size_t)RdDomainGiven(&s->domain)->numNodes * width, values));
  PetscCall(RdFieldListAdd(list, name, width, *values));
  PetscFunctionReturn(0);
}

static PetscErrorCode AddAdjointFields(RdJob *job, const RdAdjoints *adjoints, int c) {
  const RdSolution *s = job->solution;
  const size_t dim = s->domain.part.dim, size = RdSolutionNumVariables(s);
  double *adjoint, *mass, *momentum, *energy;
  Vec field;
  PetscFunctionBeginUser;
  PetscCall(RdAdjointsField(adjoints, c, &field));
  PetscCall(RdDomainGather(&s->domain, field, &adjoint));
  PetscCall(VecDestroy(&field));
  /* A slab's residuals are per unit span. */
  for (size_t e = 0; s->domain.slab.span > 0 && e < RdDomainWhole(&s->domain)->numNodes * size; e++)
    adjoint[e] /= s->domain.slab.span;
  PetscCall(NewField(s, &job->fields, "adjoint_%s_mass", rdGoalNames[c], 1, &mass));
  PetscCall(NewField(s, &job->fields, "adjoint_%s_momentum", rdGoalNames[c], (int)dim, &momentum));
  PetscCall(NewField(s, &job->fields, "adjoint_%s_energy", rdGoalNames[c], 1, &energy));
  for (size_t i = 0; i < (size_t)RdDomainWhole(&s->domain)->numNodes; i++) {
    mass[i] = adjoint[i * size];
    energy[i] = adjoint[i * size + dim + 1];
    for (size_t d = 0; d < dim; d++) momentum[i * dim + d] = adjoint[i * size + 1 + d];
  }
  PetscCall(PetscFree(adjoint));
  PetscFunctionReturn(0);
}

static PetscErrorCode AddWallColumns(RdJob *job, const RdAdjoints *adjoints) {
  const RdSolution *s = job->solution;
  const RdMeshData *given = RdDomainGiven(&s->domain);
  const size_t solvedDim = s->domain.part.dim, dim = s->domain.slab.span > 0 ? 3 : solvedDim,
               numNodes = given->numNodes, count = NumForces(&s->settings);
  double *gradient, *own, *normals, *column;
  PetscFunctionBeginUser;
  PetscCall(RdAdjointsCoordinateGradient(adjoints, 0, (int)count, true, &gradient));
  PetscCall(PetscMalloc1(numNodes * dim, &normals));
  PetscCall(NewField(s, &job->wallFields, "%s", "area", 1, &column));
  RdWallNormals(given, s->domain.givenKinds, normals, column);
  for (size_t d = 0; d < dim; d++) {
    PetscCall(NewField(s, &job->wallFields, "normal_%s", (char[]){(char)('x' + d), 0}, 1, &column));
    for (size_t i = 0; i < numNodes; i++) column[i] = normals[i * dim + d];
  }
  for (size_t c = 0; c < count; c++) {
    PetscCall(NewField(s, &job->wallFields, "d%s_dn", rdGoalNames[c], 1, &column));
    PetscCall(PetscMalloc1(RdDomainWhole(&s->domain)->numNodes * solvedDim, &own));
    for (size_t e = 0; e < RdDomainWhole(&s->domain)->numNodes * solvedDim; e++)
      own[e] = gradient[(e / solvedDim * count + c) * solvedDim + e % solvedDim];
    PetscCall(RdDomainSpreadGradient(&s->domain, &own));
    for (size_t e = 0; e < numNodes * dim; e++) column[e / dim] += own[e] * normals[e];
    PetscCall(PetscFree(own));
  }
  PetscCall(PetscFree(normals));
  PetscCall(PetscFree(gradient));
  PetscFunctionReturn(0);
}

static PetscErrorCode Run(RdJob *job, void *data) {
  RdAdjoints *adjoints = data;
  RdSolution *s = job->solution;
  const double began = MPI_Wtime();
  PetscFunctionBeginUser;
  if (!RdSolutionConverged(s))
    PetscFunctionReturn(RdJobFail(job, "-rd_adjoint needs a converged flow, and is skipped"));
  PetscCall(RdAdjointsCreate(s, (1U << NumForces(&s->settings)) - 1, RD_DERIVATIVE_TOLERANCE, adjoints));
  if (!adjoints->converged)
    PetscFunctionReturn(RdJobFail(job, "the adjoint's linear solve stopped short; raise -adjoint_ksp_max_it, or try "
                                       "-adjoint_pc_type lu"));
  RdJson *json = RdJsonObject(), *seconds = RdJsonObject();
  RdJsonSet(job->summary, "adjoint", json);
  RdPrint("adjoint     %d Krylov iterations, %.3g s\n", adjoints->iterations, MPI_Wtime() - began);
  PetscCall(AddDerivatives(adjoints, json));
  PetscCall(AddWallColumns(job, adjoints));
  if (s->settings.goal != RD_GOAL_SOLUTION) PetscCall(AddEstimate(job, adjoints));
  RdJsonSetNumber(json, "krylov_iterations", adjoints->iterations);
  RdJsonSet(json, "seconds", seconds);
  RdJsonSetNumber(seconds, "setup", adjoints->setupSeconds);
  for (int c = 0; c < NumForces(&s->settings); c++) {
    RdJsonSetNumber(seconds, rdGoalNames[c], adjoints->seconds[c]);
    PetscCall(AddAdjointFields(job, adjoints, c));
  }
  RdJsonSetNumber(seconds, "total", MPI_Wtime() - began);
  PetscFunctionReturn(0);
}

static PetscErrorCode Reset(void *data) { return RdAdjointsDestroy(data); }

const RdTask rdAdjointTask = {.analysis = true,
                              .needsWholeMesh = true,
                              .dataSize = sizeof(RdAdjoints),
                              .read = Read,
                              .check = Check,
                              .run = Run,
                              .reset = Reset};
