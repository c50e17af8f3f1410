#include "case/summary.h"

#include "analysis/divergence.h"
#include "analysis/friction.h"
#include "base/reporting/collective.h"
#include "case/boundaries.h"
#include "case/fit.h"
#include "case/measurements.h"
#include "case/openings.h"
#include "residual/law_registry.h"

static const char *Reason(const RdSolution *s) {
  if (s->solver.progress.limit) return s->solver.progress.limit;
  switch (s->solver.progress.outcome) {
  case RD_CONVERGED:
    if (s->solver.progress.atRounding) return "the residual is down to rounding errors";
    return s->solver.progress.coldNorm > 0 ? "the residual fell to the tolerance"
                                           : "the start already solves the problem, to rounding";
  case RD_STOPPED_STEP_LIMIT:
    return "the step limit was reached; raise -snes_max_it, or go on with -rd_restart";
  case RD_STOPPED_STALLED:
    if (s->settings.scheme.limited && !s->settings.scheme.corrected)
      return "the residual stalled, as a limited scheme's often does without the correction; take n_lc or rxn_lc";
    return "the residual stalled in spite of every retreat; the flow may have no steady state, or -snes_rtol may lie "
           "below rounding";
  case RD_STOPPED_ROUNDING:
    return "the residual is down to rounding errors, and can fall no further; raise -snes_rtol";
  case RD_STOPPED_DIVERGED:
    return s->settings.explicitSteps ? "the solution diverged; lower -rd_cfl"
                                     : "the first state has no finite residual; check -rd_initial or -rd_restart";
  case RD_STOPPED_INTERRUPTED:
    return "interrupted by a signal; go on with -rd_restart";
  default:
    return "not solved";
  }
}

/* A slab has the 3D coefficients too: its force acts midway across it. */
static void AddLateralForces(const RdSolution *s, RdJson *forces) {
  const RdSlab *slab = &s->domain.slab;
  if (slab->span == 0) return;
  const RdSettings given = RdSettingsAsGiven(&s->settings);
  const RdForceReference unit = {.wind = RdAxesOf(given.up, given.alpha, 0),
                                 .body = RdAxesOf(given.up, 0, 0),
                                 .dynamicPressure = 1,
                                 .length = given.refLength,
                                 .area = 1};
  double force[3], arm[3] = {0}, coefficients[RD_NUM_COEFFICIENTS];
  for (int d = 0; d < 3; d++)
    force[d] = RdJsonNumberOf(forces, "cl") * unit.wind.lift[d] + RdJsonNumberOf(forces, "cd") * unit.wind.drag[d];
  arm[slab->axes[2]] = slab->low + slab->span / 2 - given.momentCenter[slab->axes[2]];
  RdCoefficientsOfForce(&unit, force, arm, coefficients);
  for (int c = RD_NUM_PLANE_COEFFICIENTS; c < RD_NUM_COEFFICIENTS; c++)
    RdJsonSetNumber(forces, rdGoalNames[c], coefficients[c] + 0.0); /* no negative zero */
}

/* A coefficient's sum over the patches of a marker, or over all if `marker` is negative. */
static double SumOverPatches(const RdSolution *s, const double *perPatch, int marker, int coefficient) {
  double sum = 0;
  for (int p = 0; p < s->domain.part.numPatches; p++)
    if (marker < 0 || RdPatchHasMarker(&s->domain.rim.mesh.patches[p], marker))
      sum += perPatch[p * RD_NUM_COEFFICIENTS + coefficient];
  return sum;
}

static void AddCoefficients(const RdSolution *s, const double *perPatch, const double *friction, int marker,
                            RdJson *forces) {
  for (int c = 0; c < RdNumCoefficients(s->domain.part.dim); c++)
    RdJsonSetNumber(forces, rdGoalNames[c], SumOverPatches(s, perPatch, marker, c));
  AddLateralForces(s, forces);
  if (!RdLawIsViscous(s->settings.equation)) return;
  const double shear = SumOverPatches(s, friction, marker, RD_CD);
  RdJsonSetNumber(forces, "cd_pressure", RdJsonNumberOf(forces, "cd") - shear);
  RdJsonSetNumber(forces, "cd_friction", shear);
}

static PetscErrorCode AddForces(const RdSolution *s, RdJson *summary) {
  const RdForceReference reference = RdFlowForceReference(&s->flow);
  RdJson *walls = RdJsonObject();
  const size_t numSums = (size_t)s->domain.part.numPatches * RD_NUM_COEFFICIENTS;
  double total[RD_NUM_COEFFICIENTS], *perPatch, *friction;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(numSums, &perPatch, numSums, &friction));
  PetscCall(RdForceCoefficients(&s->op, &reference, s->state, total, perPatch));
  if (RdLawIsViscous(s->settings.equation)) PetscCall(RdFrictionCoefficients(&s->op, &reference, s->state, friction));
  AddCoefficients(s, perPatch, friction, -1, summary);
  for (int m = 0; m < s->domain.rim.mesh.numMarkers; m++) {
    const int kind = RdMarkerKind(&s->domain.rim.mesh, s->flow.patchKinds, m);
    if (kind < 0 || !RdBoundaryCarriesForce((RdBoundaryKind)kind)) continue;
    RdJson *wall = RdJsonObject();
    AddCoefficients(s, perPatch, friction, m, wall);
    RdJsonSet(walls, s->domain.rim.mesh.markers[m].name, wall);
  }
  RdJsonSet(summary, "boundaries", walls);
  PetscCall(PetscFree2(perPatch, friction));
  PetscFunctionReturn(0);
}

/* The share of the no-slip walls' area on which the shear points upstream. */
static PetscErrorCode MeasureReversedFlow(const RdSolution *s, double *share) {
  double areas[2] = {0}; /* all, and reversed */
  RdWallLoads list;
  PetscFunctionBeginUser;
  PetscCall(RdWallLoadsCreate(&s->op, s->state, &list));
  for (const RdWallLoad *load = list.loads; load < list.loads + list.count; load++) {
    double downstream = 0;
    for (int d = 0; d < 3; d++) downstream += load->friction[d] * s->flow.stream.direction[d];
    areas[0] += load->sticks ? load->area : 0;
    areas[1] += downstream < 0 ? load->area : 0;
  }
  PetscCall(PetscFree(list.loads));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, areas, 2, MPI_DOUBLE, MPI_SUM, s->comm));
  *share = areas[0] > 0 ? areas[1] / areas[0] : 0;
  PetscFunctionReturn(0);
}

/* Names separation as the reason of a solve that has run its course in vain. */
static PetscErrorCode BlameSeparation(const RdSolution *s, RdJson *summary) {
  const double stalledShare = 0.1; /* attached flow runs upstream on less, from the stagnation point to the nose */
  const RdProgress *progress = &s->solver.progress;
  const bool exhausted = progress->outcome == RD_STOPPED_STEP_LIMIT && !s->settings.explicitSteps &&
                         progress->steps >= RD_DEFAULT_IMPLICIT_STEPS;
  char reason[256];
  double share = 0;
  PetscFunctionBeginUser;
  if (progress->outcome != RD_STOPPED_STALLED && !exhausted) PetscFunctionReturn(0);
  PetscCall(MeasureReversedFlow(s, &share));
  snprintf(reason, sizeof reason,
           "no steady state was found: the flow is separated on %.0f %% of the wall, and past stall, buffet or the "
           "onset of shedding it is unsteady",
           100 * share);
  if (share > stalledShare) RdJsonSetString(summary, "reason", reason);
  PetscFunctionReturn(0);
}

static PetscErrorCode AddViscous(const RdSolution *s, RdJson *summary) {
  double *values, largest = 0;
  PetscFunctionBeginUser;
  PetscCall(RdWallValues(&s->op, s->state, &values));
  for (size_t i = 0; i < (size_t)s->domain.part.numOwned; i++)
    largest = fmax(largest, values[i * RD_NUM_WALL_VALUES + RD_WALL_Y_PLUS]);
  PetscCall(PetscFree(values));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, s->comm));
  RdJsonSetNumber(summary, "y_plus_max", largest);
  RdJsonSetNumber(summary, "reynolds", s->settings.reynolds);
  RdJsonSetString(summary, "turbulence", s->settings.turbulent ? "sa" : "laminar");
  PetscCall(BlameSeparation(s, summary));
  PetscFunctionReturn(0);
}

static PetscErrorCode AddExtremes(const RdSolution *s, const double *primitive, RdJson *summary) {
  const RdProblem *problem = &s->flow.problem;
  double *values;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(s->domain.part.numOwned, &values));
  for (const RdLawExtreme *extreme = problem->law->extremes; extreme->name; extreme++) {
    const double sign = extreme->largest ? 1 : -1;
    double largest = -INFINITY;
    RdLawEvaluate(problem->law, RdLawFindOutput(problem->law, extreme->output), &problem->physics, &s->flow.stream,
                  s->domain.part.numOwned, primitive, values);
    for (int i = 0; i < s->domain.part.numOwned; i++) largest = fmax(largest, sign * values[i]);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, s->comm));
    RdJsonSetNumber(summary, extreme->name, sign * largest);
  }
  PetscCall(PetscFree(values));
  PetscFunctionReturn(0);
}

/* Of the first variable, weighted by the dual cells and divided by the domain's volume. */
static PetscErrorCode AddErrors(const RdSolution *s, const double *primitive, RdJson *summary) {
  double sums[3] = {0}, largest = 0, x[3], exact[RD_MAX_VARIABLES];
  RdError error;
  bool ok = true;
  PetscFunctionBeginUser;
  for (int i = 0; i < s->domain.part.numOwned; i++) {
    RdLocalMeshPosition(&s->domain.part, i, x);
    ok = RdFlowGivenState(&s->flow, RD_INPUT_EXACT, x, exact, &error);
    if (!ok) break;
    const double difference = fabs(primitive[(size_t)i * s->op.numVariables] - exact[0]), volume = s->op.volumes[i];
    sums[0] += volume;
    sums[1] += volume * difference;
    sums[2] += volume * difference * difference;
    largest = fmax(largest, difference);
  }
  PetscCall(RdCheckAll(s->comm, ok, &error));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 3, MPI_DOUBLE, MPI_SUM, s->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, s->comm));
  RdJsonSetNumber(summary, "error_l1", sums[1] / sums[0]);
  RdJsonSetNumber(summary, "error_l2", sqrt(sums[2] / sums[0]));
  RdJsonSetNumber(summary, "error_linf", largest);
  PetscFunctionReturn(0);
}

/* Where the residual is largest against the flow through a node, and how far the forces moved lately. */
static PetscErrorCode AddDiagnosis(const RdSolution *s, RdJson *summary) {
  const size_t size = s->op.numVariables;
  struct {
    double value;
    int rank;
  } peak = {-1, 0};
  double x[3] = {0}, spreads[2][2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
  const double *r;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(s->comm, &peak.rank));
  PetscCall(VecGetArrayRead(s->solver.residual, &r));
  for (size_t e = 0; e < s->domain.part.numOwned * size; e++) {
    const double value = fabs(r[e]) / s->solver.rates[e / size];
    if (!(value > peak.value)) continue;
    peak.value = value;
    RdLocalMeshPosition(&s->domain.part, (int)(e / size), x);
  }
  PetscCall(VecRestoreArrayRead(s->solver.residual, &r));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &peak, 1, MPI_DOUBLE_INT, MPI_MAXLOC, s->comm));
  PetscCallMPI(MPI_Bcast(x, 3, MPI_DOUBLE, peak.rank, s->comm));
  RdJson *place = RdJsonArray();
  for (int d = 0; d < 3; d++) RdJsonSetNumber(place, NULL, x[d]);
  RdJsonSet(summary, "residual_peak", place);
  RdJsonSetNumber(summary, "written_step",
                  s->history.steps[s->history.count - 1].step - s->solver.progress.stepsPastBest);
  if (!RdLawHasForces(s->settings.equation)) PetscFunctionReturn(0);
  for (int i = PetscMax(0, s->history.count - PetscMax(10, s->history.count / 10)); i < s->history.count; i++)
    for (int c = 0; c < 2; c++) {
      const double value = c ? s->history.steps[i].cd : s->history.steps[i].cl;
      spreads[c][0] = fmin(spreads[c][0], value);
      spreads[c][1] = fmax(spreads[c][1], value);
    }
  RdJsonSetNumber(summary, "cl_spread", spreads[0][1] - spreads[0][0]);
  RdJsonSetNumber(summary, "cd_spread", spreads[1][1] - spreads[1][0]);
  PetscFunctionReturn(0);
}

/* The share of the outflows' area where the flow enters, if there is any. */
static PetscErrorCode AddBackflow(const RdSolution *s, const double *primitive, RdJson *summary) {
  const RdLocalMesh *mesh = &s->domain.part;
  const RdLawSlice velocity = RdLawVariableSlice(s->flow.problem.law, mesh->dim, s->flow.problem.law->velocity);
  const double slowest = 1e-6; /* below this speed the flow is at rest, to the tolerance of a solve */
  double areas[2] = {0};       /* all, and reversed */
  PetscFunctionBeginUser;
  for (int f = 0; velocity.count && f < mesh->numFaces; f++) {
    double normal[3];
    int nodes[3];
    if (s->flow.patchKinds[mesh->faces[f].patch] != RD_BOUNDARY_OUTFLOW) continue;
    RdLocalMeshFaceGeometry(mesh, &mesh->faces[f], nodes, normal);
    for (int i = 0; i < mesh->dim; i++) {
      double outward = 0, area = 0;
      if (nodes[i] >= mesh->numOwned) continue;
      for (int d = 0; d < mesh->dim; d++) {
        outward += primitive[(size_t)nodes[i] * s->op.numVariables + velocity.first + d] * normal[d];
        area = hypot(area, normal[d]);
      }
      areas[0] += area;
      areas[1] += outward < -slowest * area ? area : 0;
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, areas, 2, MPI_DOUBLE, MPI_SUM, s->comm));
  if (areas[1] > 0) RdJsonSetNumber(summary, "backflow", areas[1] / areas[0]);
  PetscFunctionReturn(0);
}

static PetscErrorCode AddDivergence(const RdSolution *s, RdJson *summary) {
  const RdLaw *law = s->settings.equation;
  RdOperator op = s->op;
  double mean;
  PetscFunctionBeginUser;
  PetscCall(RdMeanDivergence(&op, s->state, RdLawVariableSlice(law, op.mesh->dim, law->solenoidal).first, &mean));
  RdJsonSetNumber(summary, "div_b", mean);
  PetscFunctionReturn(0);
}

static PetscErrorCode AddRun(const RdSolution *s, RdJson *summary) {
  const RdProgress *progress = &s->solver.progress;
  RdJson *seconds = RdJsonObject();
  PetscMPIInt size;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(s->comm, &size));
  RdJsonSetBool(summary, "converged", RdSolutionConverged(s));
  RdJsonSetString(summary, "reason", Reason(s));
  RdJsonSetString(summary, "equation", s->settings.equation->name);
  RdJsonSetString(summary, "scheme", s->settings.scheme.name);
  RdJsonSetString(summary, "method", s->settings.explicitSteps ? "explicit" : "implicit");
  RdJsonSetNumber(summary, "steps", progress->steps);
  RdJsonSetNumber(summary, "coarse_steps", s->start.coarse.steps);
  RdJsonSetNumber(summary, "local_steps", s->solver.progress.localSteps);
  RdJsonSetNumber(summary, "krylov_iterations", progress->krylovIterations);
  RdJsonSetNumber(summary, "residual_drop", RdResidualDrop(progress));
  RdJsonSetNumber(summary, "nodes", s->domain.givenNodes);
  RdJsonSetNumber(summary, "elements", s->domain.givenCells);
  RdJsonSetNumber(summary, "ranks", size);
  RdJsonSetString(summary, "simd", rdSimdNames[s->settings.simd]);
  RdJsonSetNumber(seconds, "total", s->setupSeconds + s->solveSeconds);
  RdJsonSetNumber(seconds, "setup", s->setupSeconds);
  RdJsonSetNumber(seconds, "solve", s->solveSeconds);
  RdJsonSet(summary, "seconds", seconds);
  if (s->settings.equation->speedName) {
    RdJsonSetNumber(summary, s->settings.equation->speedName, s->settings.mach);
    RdJsonSetNumber(summary, "alpha", s->settings.alpha);
  }
  if (s->settings.equation->speedName && (s->domain.part.dim == 3 || s->domain.slab.span > 0)) {
    RdJsonSetNumber(summary, "sideslip", s->settings.sideslip);
    RdJsonSetString(summary, "up", RdSettingsAsGiven(&s->settings).up == RD_UP_Y ? "y" : "z");
  }
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionSummary(const RdSolution *s, RdJson **summary) {
  const RdProblem *problem = &s->flow.problem;
  const double *q;
  double *primitive;
  PetscFunctionBeginUser;
  *summary = RdJsonObject();
  PetscCall(AddRun(s, *summary));
  if (RdLawHasForces(s->settings.equation)) PetscCall(AddForces(s, *summary));
  if (RdLawIsViscous(s->settings.equation)) PetscCall(AddViscous(s, *summary));
  PetscCall(RdSummariseOpenings(s, *summary));
  PetscCall(RdSummariseMeasurements(s, *summary));
  PetscCall(PetscMalloc1((size_t)s->domain.part.numOwned * s->op.numVariables, &primitive));
  PetscCall(VecGetArrayRead(s->state, &q));
  problem->kernel->toPrimitive(&problem->physics, s->domain.part.numOwned, q, primitive);
  PetscCall(VecRestoreArrayRead(s->state, &q));
  PetscCall(AddExtremes(s, primitive, *summary));
  if (RdInputGiven(s->settings.inputs, RD_INPUT_EXACT)) PetscCall(AddErrors(s, primitive, *summary));
  if (s->settings.equation->solenoidal) PetscCall(AddDivergence(s, *summary));
  PetscCall(AddBackflow(s, primitive, *summary));
  PetscCall(PetscFree(primitive));
  if (!RdSolutionConverged(s)) PetscCall(AddDiagnosis(s, *summary));
  PetscFunctionReturn(0);
}
