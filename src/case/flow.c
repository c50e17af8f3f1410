#include "case/flow.h"

#include "base/reporting/collective.h"
#include "case/body.h"
#include "case/boundaries.h"
#include "residual/law_registry.h"

/* Of the mesh's extent: central differences are then good to about ten digits. */
static const double relativeDifferenceStep = 1e-5;

static int FirstVelocity(const RdProblem *problem) {
  return RdLawVariableSlice(problem->law, problem->physics.dim, problem->law->velocity).first;
}

static void StreamDirection(const RdFlow *flow, double alpha, double sideslip, double direction[3]) {
  const RdAxes axes = RdAxesOf(flow->settings->up, flow->problem.physics.dim > 1 ? alpha : 0, sideslip);
  for (int d = 0; d < 3; d++) direction[d] = flow->imposed.backward ? -axes.drag[d] : axes.drag[d];
}

/* The imposed flow at the settings' conditions, which the adjoint varies. */
static void AdoptedStream(RdFlow *flow) {
  const RdImposed *imposed = &flow->imposed;
  RdStream *stream = &flow->stream;
  const double waveSpeed = flow->problem.law->waveSpeed(&flow->problem.physics, imposed->state);
  double measured[3], *velocity = stream->state + FirstVelocity(&flow->problem);
  StreamDirection(flow, imposed->alpha, imposed->sideslip, measured);
  memcpy(stream->state, imposed->state, sizeof stream->state);
  for (int d = 0; d < flow->problem.physics.dim && d < 3; d++) {
    velocity[d] = waveSpeed * stream->mach * stream->direction[d];
    flow->shift[d] = waveSpeed * (stream->mach * stream->direction[d] - imposed->mach * measured[d]);
  }
}

/* The mean of a flow that varies is no handy reference for its Reynolds number, so a stated free stream wins there. */
static RdConditions Conditions(const RdFlow *flow) {
  const RdSettings *s = flow->settings;
  const bool stated = flow->imposed.varies && s->statedMach > 0 && RdInputsReplaceStream(s->inputs);
  return (RdConditions){.mach = s->mach,
                        .refLength = s->refLength,
                        .numVariables = flow->problem.kernel->numVariables,
                        .ownUnits = RdInputsReplaceStream(s->inputs),
                        .imposed = flow->imposed.adopted && !stated ? flow->imposed.state : NULL,
                        .reynoldsMach = stated ? s->statedMach : s->mach};
}

void RdFlowRefresh(RdFlow *flow) {
  const RdSettings *s = flow->settings;
  const RdLaw *law = s->equation;
  RdPhysics *physics = &flow->problem.physics;
  RdStream *stream = &flow->stream;
  const RdConditions conditions = Conditions(flow);
  if (law->derive) law->derive(&conditions, physics);
  if (!RdLawHasStream(law)) return;
  *stream = (RdStream){.mach = s->mach};
  StreamDirection(flow, s->alpha, s->sideslip, stream->direction);
  if (flow->imposed.adopted)
    AdoptedStream(flow);
  else
    law->freeStream(physics, s->mach, stream->direction, stream->state);
  stream->speed = s->mach * law->waveSpeed(physics, stream->state);
  if (!RdLawHasForces(law)) return;
  stream->pressure = law->pressure(physics, stream->state);
  stream->dynamicPressure = law->dynamicPressure(physics, stream->state);
}

static const char *Defect(const RdProblem *problem, const double *state) {
  return problem->law->defect ? problem->law->defect(&problem->physics, state) : NULL;
}

bool RdFlowGivenState(const RdFlow *flow, RdInput input, const double x[3], double *state, RdError *error) {
  const int size = flow->problem.kernel->numVariables, numOptional = flow->problem.law->numModelVariables;
  for (int v = size - numOptional; v < size; v++) state[v] = flow->stream.state[v];
  if (!RdInputEvaluate(flow->settings->inputs, input, x, size, numOptional, state, error)) return false;
  const char *defect = Defect(&flow->problem, state);
  return !defect || RdFail(error, "%s gives %s at (%g, %g, %g); correct the formula", RdInputOption(input), defect,
                           x[0], x[1], x[2]);
}

const char *RdFlowDefect(const RdFlow *flow, const double *state) { return Defect(&flow->problem, state); }

/* The stream, or zeros for a law that has none. */
static void StreamState(const RdFlow *flow, double *state) {
  memcpy(state, flow->stream.state, flow->problem.kernel->numVariables * sizeof *state);
}

/* The formula of the boundary state, or else the stream. */
static bool OutsideState(const RdFlow *flow, const double x[3], double *state, RdError *error) {
  const RdSpatialInput *inputs = flow->settings->inputs;
  StreamState(flow, state);
  if (!RdInputsReplaceStream(inputs)) return true;
  if (!RdFlowGivenState(flow, RdInputOfBoundaries(inputs), x, state, error)) return false;
  for (int d = 0; flow->imposed.adopted && d < flow->problem.physics.dim && d < 3; d++)
    state[FirstVelocity(&flow->problem) + d] += flow->shift[d];
  return true;
}

/* That state, turned at an inflow to the direction asked for, but before the boundary's other data act on it. */
static bool TurnedState(const void *context, int patch, const double x[3], const double normal[3], double *state,
                        RdError *error) {
  const RdFlow *flow = context;
  const RdSettings *s = flow->settings;
  const int dim = flow->problem.physics.dim;
  if (!OutsideState(flow, x, state, error)) return false;
  if (s->inflowDirection == RD_INFLOW_OF_STATE || !RdBoundaryIsInlet(flow->patchKinds[patch])) return true;
  double *velocity = state + FirstVelocity(&flow->problem), unshifted[3] = {0};
  for (int d = 0; d < dim && d < 3; d++) unshifted[d] = velocity[d] - flow->shift[d];
  const double speed = sqrt(RdSquaredLength(unshifted, dim)), area = sqrt(RdSquaredLength(normal, dim));
  for (int d = 0; d < dim && d < 3; d++)
    velocity[d] =
        flow->shift[d] + speed * (s->inflowDirection == RD_INFLOW_NORMAL ? -normal[d] / area : s->inflowVector[d]);
  return true;
}

static bool BoundaryState(void *context, int patch, const double x[3], const double normal[3], double *state,
                          RdError *error) {
  const RdFlow *flow = context;
  const RdSettings *s = flow->settings;
  const RdPhysics *physics = &flow->problem.physics;
  if (!TurnedState(flow, patch, x, normal, state, error)) return false;
  if (flow->patchKinds[patch] == RD_BOUNDARY_FARFIELD && s->pointVortex && flow->stream.mach < 1) {
    const double offset[2] = {x[0] - s->momentCenter[0], x[1] - s->momentCenter[1]};
    s->equation->addVortex(physics, &flow->stream, flow->circulation, offset, state);
  }
  if (s->equation->imposeData)
    s->equation->imposeData(physics, flow->patchData + (size_t)patch * RD_MAX_BOUNDARY_DATA, state);
  return true;
}

/* With no Mach number to go by, a fluid starts from the formula of its boundary state. A law without a stream starts
   from zero, if it may. */
bool RdFlowImposedState(void *context, const double x[3], double *state, RdError *error) {
  const RdFlow *flow = context;
  const RdSettings *s = flow->settings;
  StreamState(flow, state);
  const bool suits = RdLawHasStream(s->equation) ? s->machGiven : !Defect(&flow->problem, state);
  return suits || OutsideState(flow, x, state, error);
}

static bool InitialState(void *context, const double x[3], double *state, RdError *error) {
  return RdFlowGivenState(context, RD_INPUT_INITIAL, x, state, error);
}

static bool LawInput(const void *context, int index, const double x[3], int count, double *values, RdError *error) {
  const RdSettings *s = context;
  return RdInputEvaluate(s->inputs, RdInputFind(s->equation->inputs[index].name), x, count, 0, values, error);
}

static bool Fields(void *context, const double x[3], double *fields, RdError *error) {
  const RdFlow *flow = context;
  const RdFieldSource source = {.context = flow->settings, .input = LawInput, .differenceStep = flow->differenceStep};
  const RdLaw *law = flow->problem.law;
  return !law->fields || law->fields(&flow->problem.physics, &source, x, fields, error);
}

/* Notes which of the law's inputs are given, and refuses those of other laws. */
static bool TakeInputs(const RdSettings *s, RdPhysics *physics, RdError *error) {
  const RdLaw *law = s->equation;
  for (RdInput input = RD_INPUT_INITIAL + 1; (int)input < RD_NUM_INPUTS; input++) {
    int i = 0;
    if (!RdInputGiven(s->inputs, input)) continue;
    while (law->inputs[i].name && strcmp(law->inputs[i].name, RdInputOption(input)) != 0) i++;
    if (!law->inputs[i].name || (law->inputs[i].dim && law->inputs[i].dim != physics->dim))
      return RdFail(error, "%s has no meaning for %s in %dD; remove it, or change -rd_equation", RdInputOption(input),
                    law->name, physics->dim);
    physics->givenInputs |= 1U << i;
  }
  if (law->check && !law->check(physics, error)) return false;
  return RdLawHasStream(law) || RdInputsReplaceStream(s->inputs) ||
         RdFail(error, "%s needs boundary data; give -rd_boundary_state or -rd_exact", law->name);
}

static bool CheckDirections(const RdSettings *s, int dim, RdError *error) {
  if (dim < 3 && s->up == RD_UP_Z)
    return RdFail(error, "-rd_up z is for 3D meshes, and this one is %dD; remove it", dim);
  if (dim < 3 && s->sideslipGiven)
    return RdFail(error, "-rd_sideslip is for 3D meshes, and this one is %dD; remove it", dim);
  if (dim < 3 && s->goal >= RD_NUM_PLANE_COEFFICIENTS && s->goal != RD_GOAL_SOLUTION)
    return RdFail(error, "-rd_goal %s is for 3D meshes, and this one is %dD; take cl, cd or cm", rdGoalNames[s->goal],
                  dim);
  if (dim == 1 && s->inflowDirection == RD_INFLOW_VECTOR)
    return RdFail(error, "-rd_inflow_direction: a 1D inflow can only be normal; give that, or remove it");
  if (dim == 2 && s->inflowVector[2] != 0)
    return RdFail(error, "-rd_inflow_direction points out of the plane of this 2D mesh; give x,y");
  return true;
}

bool RdFlowCreate(RdSettings *s, int dim, RdFlow *flow, RdError *error) {
  const bool ownStart = RdInputGiven(s->inputs, RD_INPUT_INITIAL);
  const RdLaw *law = s->equation;
  *flow = (RdFlow){.settings = s,
                   .problem = {.law = law,
                               .kernel = RdKernelOfLaw(law, dim, RdLawNumVariables(law, dim), s->simd),
                               .physics = s->physics,
                               .scheme = s->scheme,
                               .context = flow,
                               .fields = Fields,
                               .boundaryState = BoundaryState,
                               .coldState = ownStart ? InitialState : RdFlowImposedState}};
  flow->problem.physics.dim = dim;
  if (!flow->problem.kernel && RdLawIsViscous(law))
    return RdFail(error, "-rd_reynolds is for 2D and 3D meshes, and this one is %dD; remove it", dim);
  if (RdLawNumVariables(law, dim) > RD_MAX_VARIABLES)
    return RdFail(error, "the law %s has %d variables in %dD; give it at most %d", law->name,
                  RdLawNumVariables(law, dim), dim, RD_MAX_VARIABLES);
  if (!flow->problem.kernel)
    return RdFail(error, "-rd_equation %s has no %dD form; give it another mesh", law->name, dim);
  if (s->scheme.oneDimensional && dim > 1)
    return RdFail(error, "the scheme %s is for 1D meshes, and this one is %dD; give -rd_scheme its counterpart, %s",
                  s->scheme.name, dim, RdSchemeIsLinearised(&s->scheme) ? "n" : "rxn");
  if (s->scheme.paper && (!law->hasWaves || s->scheme.distribution == RD_DISTRIBUTION_RXN_FLUX))
    return RdFail(error, "-rd_paper: the paper has no formulas for %s; remove it",
                  law->hasWaves ? s->scheme.name : law->name);
  if (!law->hasWaves && !RdSchemeNeedsOnlyFluxes(&s->scheme))
    return RdFail(error, "the scheme %s needs waves, which %s does not give; take -rd_scheme %s", s->scheme.name,
                  law->name, law->defaultScheme);
  if (RdLawIsViscous(law) && (!RdSchemeIsLinearised(&s->scheme) || s->scheme.limited || s->scheme.paper))
    return RdFail(error, "viscous flow takes -rd_scheme blend, lda or n, without -rd_paper; give one of those");
  if (s->pointVortex && (dim != 2 || !law->addVortex))
    return RdFail(error, "-rd_point_vortex is for subsonic Euler flow in 2D; remove it");
  if (!CheckDirections(s, dim, error) || !TakeInputs(s, &flow->problem.physics, error)) return false;
  RdFlowRefresh(flow);
  return true;
}

/* Refuses what would fail only after the solve, or would do nothing. */
static bool CheckOnMesh(const RdFlow *flow, const RdMeshData *mesh, RdError *error) {
  const RdSettings *s = flow->settings;
  if (s->pointVortex && !RdHasBoundary(mesh, flow->patchKinds, 1U << RD_BOUNDARY_FARFIELD))
    return RdFail(error, "-rd_point_vortex acts on no boundary; name one in -rd_farfield, or remove it");
  bool hasInlet = false;
  for (int p = 0; p < mesh->numPatches; p++) hasInlet |= RdBoundaryIsInlet(flow->patchKinds[p]);
  if (s->inflowDirection != RD_INFLOW_OF_STATE && !hasInlet)
    return RdFail(error, "-rd_inflow_direction acts on no boundary; name one in -rd_inflow, or remove it");
  return true;
}

static bool CheckExactState(const RdFlow *flow, const RdMeshData *mesh, RdError *error) {
  for (size_t i = 0; RdInputGiven(flow->settings->inputs, RD_INPUT_EXACT) && i < (size_t)mesh->numNodes; i++) {
    double x[3] = {0}, state[RD_MAX_VARIABLES];
    memcpy(x, mesh->coords + i * mesh->dim, mesh->dim * sizeof *x);
    if (!RdFlowGivenState(flow, RD_INPUT_EXACT, x, state, error)) return false;
  }
  return true;
}

/* Sets `differenceStep`, and for a law without a stream the range of the data. */
static bool MeasureScales(RdFlow *flow, const RdMeshData *mesh, RdError *error) {
  const int dim = mesh->dim;
  RdPhysics *physics = &flow->problem.physics;
  double least = INFINITY, most = -INFINITY, extent = 0;
  for (size_t e = 0; e < (size_t)mesh->numFaces * dim; e++) {
    const int patch = mesh->facePatch[e / dim];
    double x[3] = {0}, normal[3], outside[RD_MAX_VARIABLES], cold[RD_MAX_VARIABLES];
    for (int d = 0; d < dim && d < 3; d++) {
      x[d] = mesh->coords[(size_t)mesh->faces[e] * dim + d];
      extent = fmax(extent, fabs(x[d] - mesh->coords[(size_t)mesh->faces[0] * dim + d]));
    }
    if (RdLawHasStream(flow->problem.law) || !RdBoundaryNeedsState(flow->patchKinds[patch])) continue;
    RdFaceNormal(mesh, (int)(e / dim), normal);
    if (!BoundaryState(flow, patch, x, normal, outside, error) || !RdFlowImposedState(flow, x, cold, error))
      return false;
    const bool first = least > most;
    for (int v = 0; v < flow->problem.kernel->numVariables; v++) {
      physics->least[v] = fmin(first ? cold[v] : physics->least[v], fmin(outside[v], cold[v]));
      physics->most[v] = fmax(first ? cold[v] : physics->most[v], fmax(outside[v], cold[v]));
      least = fmin(least, physics->least[v]);
      most = fmax(most, physics->most[v]);
    }
  }
  physics->range = most > least ? most - least : 1;
  flow->differenceStep = relativeDifferenceStep * extent;
  return true;
}

PetscErrorCode RdFlowSetUp(RdFlow *flow, const RdMeshShare *share, const RdMeshData *rim) {
  const MPI_Comm comm = share->comm;
  const int numPatches = share->numPatches;
  PetscMPIInt rank;
  RdError error;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(PetscCalloc1(numPatches, &flow->patchKinds));
  PetscCall(PetscCalloc1((size_t)numPatches * RD_MAX_BOUNDARY_DATA, &flow->patchData));
  flow->problem.patchKinds = flow->patchKinds;
  flow->problem.patchData = flow->patchData;
  bool ok = rank || (RdBoundariesAssign(flow->settings, rim, flow->patchKinds, flow->patchData, &error) &&
                     CheckOnMesh(flow, rim, &error));
  PetscCall(RdCheckAll(comm, ok && CheckExactState(flow, &share->rows, &error), &error));
  ok = rank || (MeasureScales(flow, rim, &error) && RdImposedMeasure(flow->settings, &flow->problem, &flow->stream, rim,
                                                                     TurnedState, &flow->imposed, &error));
  PetscCall(RdCheckRoot(comm, ok, &error));
  PetscCallMPI(MPI_Bcast(flow->patchKinds, numPatches * (int)sizeof *flow->patchKinds, MPI_BYTE, 0, comm));
  PetscCallMPI(MPI_Bcast(flow->patchData, numPatches * RD_MAX_BOUNDARY_DATA, MPI_DOUBLE, 0, comm));
  PetscCallMPI(MPI_Bcast(&flow->problem.physics.range, 1, MPI_DOUBLE, 0, comm));
  PetscCallMPI(MPI_Bcast(flow->problem.physics.least, RD_MAX_VARIABLES, MPI_DOUBLE, 0, comm));
  PetscCallMPI(MPI_Bcast(flow->problem.physics.most, RD_MAX_VARIABLES, MPI_DOUBLE, 0, comm));
  PetscCallMPI(MPI_Bcast(&flow->differenceStep, 1, MPI_DOUBLE, 0, comm));
  PetscCallMPI(MPI_Bcast(&flow->imposed, sizeof flow->imposed, MPI_BYTE, 0, comm));
  if (flow->imposed.adopted) {
    flow->settings->mach = flow->imposed.mach;
    flow->settings->alpha = flow->imposed.alpha;
    flow->settings->sideslip = flow->imposed.sideslip;
  }
  RdFlowRefresh(flow);
  PetscCheck(!flow->settings->pointVortex || flow->stream.mach < 1, comm, PETSC_ERR_USER_INPUT,
             "-rd_point_vortex is for subsonic flow, and the stream has Mach %g; remove it", flow->stream.mach);
  PetscFunctionReturn(0);
}

PetscErrorCode RdFlowDestroy(RdFlow *flow) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree(flow->patchKinds));
  PetscCall(PetscFree(flow->patchData));
  PetscFunctionReturn(0);
}

double RdFlowCirculationPerLift(const RdFlow *flow) { return 0.5 * flow->stream.speed * flow->settings->refArea; }

RdForceReference RdFlowForceReference(const RdFlow *flow) {
  const RdSettings *s = flow->settings;
  return (RdForceReference){.wind = RdAxesOf(s->up, s->alpha, s->sideslip),
                            .body = RdAxesOf(s->up, 0, 0),
                            .pressure = flow->stream.pressure,
                            .dynamicPressure = flow->stream.dynamicPressure,
                            .length = s->refLength,
                            .area = s->refArea,
                            .axisymmetric = s->physics.axisymmetric,
                            .center = {s->momentCenter[0], s->momentCenter[1], s->momentCenter[2]}};
}
