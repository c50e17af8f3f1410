/* The mass flows are the scheme's own fluxes, so their sum is that of the residuals. Means are weighted by the size of
   the flux, which also suits a boundary that the flow crosses both ways. */
#include "case/openings.h"

#include "base/reporting/messages.h"
#include "case/boundaries.h"
#include "residual/law_registry.h"
#include "residual/mass_flux.h"
#include "residual/rings.h"

typedef struct {
  double net, gross, weighted[RD_LAW_LIST];
} Sums;

/* Those of the given mesh, which a slab has over its span. */
static double Span(const RdSolution *s) { return s->domain.slab.span > 0 ? s->domain.slab.span : 1; }

/* The cross-section of a 1D duct at a node, whose equations are per unit of it; otherwise 1. */
static double Section(const RdSolution *s, int node) {
  double x[3], area = 1;
  RdError reported; /* when the operator was made */
  RdLocalMeshPosition(&s->domain.part, node, x);
  if (RdInputGiven(s->settings.inputs, RD_INPUT_AREA))
    RdInputEvaluate(s->settings.inputs, RD_INPUT_AREA, x, 1, 0, &area, &reported);
  return area;
}

/* The law's speed and its totals. Returns their number. */
static int ListMeans(const RdLaw *law, const RdLawOutput *means[RD_LAW_LIST]) {
  int count = (means[0] = RdLawFindOutput(law, law->speedName)) != NULL;
  for (const RdLawOutput *total = law->totals; total->name && count < RD_LAW_LIST; total++) means[count++] = total;
  return count;
}

static void AddNode(const RdSolution *s, const double *state, double flux, Sums *sums) {
  const RdProblem *problem = &s->flow.problem;
  const RdLawOutput *means[RD_LAW_LIST];
  const int numMeans = ListMeans(problem->law, means);
  double primitive[RD_MAX_VARIABLES], value;
  problem->kernel->toPrimitive(&problem->physics, 1, state, primitive);
  sums->net += flux;
  sums->gross += fabs(flux);
  for (int k = 0; k < numMeans; k++) {
    RdLawEvaluate(problem->law, means[k], &problem->physics, &s->flow.stream, 1, primitive, &value);
    sums->weighted[k] += fabs(flux) * value;
  }
}

static PetscErrorCode SumPatch(const RdSolution *s, int patch, Sums *sums) {
  const double *q;
  double *fluxes;
  PetscFunctionBeginUser;
  *sums = (Sums){0};
  if (!RdBoundaryIsOpen(s->flow.patchKinds[patch])) PetscFunctionReturn(0);
  PetscCall(PetscMalloc1(s->domain.part.numOwned, &fluxes));
  PetscCall(RdMassFluxes(&s->op, s->state, patch, fluxes));
  PetscCall(VecGetArrayRead(s->state, &q));
  for (size_t i = 0; i < (size_t)s->domain.part.numOwned; i++)
    if (fluxes[i] != 0) AddNode(s, q + i * s->op.numVariables, fluxes[i] * Section(s, (int)i), sums);
  PetscCall(VecRestoreArrayRead(s->state, &q));
  PetscCall(PetscFree(fluxes));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, sizeof *sums / sizeof(double), MPI_DOUBLE, MPI_SUM, s->comm));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionMassFlow(const RdSolution *s, double *massFlow) {
  PetscFunctionBeginUser;
  *massFlow = 0;
  for (int p = 0; p < s->domain.part.numPatches; p++) {
    Sums sums = {0};
    if (s->flow.patchKinds[p] == RD_BOUNDARY_OUTFLOW) PetscCall(SumPatch(s, p, &sums));
    *massFlow += Span(s) * sums.net;
  }
  PetscFunctionReturn(0);
}

PetscErrorCode RdSolutionMeasureDuct(const RdSolution *s, RdDuct *duct) {
  const RdLocalMesh *mesh = &s->domain.part;
  const RdProblem *problem = &s->flow.problem;
  double area = 0, highest[2] = {0};
  PetscFunctionBeginUser;
  for (const RdLocalFace *face = mesh->faces; face < mesh->faces + mesh->numFaces; face++) {
    const RdBoundaryKind kind = problem->patchKinds[face->patch];
    double normal[3], x[3], state[RD_MAX_VARIABLES], total;
    int nodes[3];
    RdError reported; /* when the operator was made */
    RdLocalMeshFaceGeometry(mesh, face, nodes, normal);
    for (int i = 0; i < mesh->dim; i++) {
      if (nodes[i] >= mesh->numOwned) continue;
      if (kind == RD_BOUNDARY_OUTFLOW)
        area += sqrt(RdSquaredLength(normal, 3)) * Section(s, nodes[i]) *
                (problem->physics.axisymmetric ? RdRingOfCorner(mesh, nodes, i) : 1);
      RdLocalMeshPosition(mesh, nodes[i], x);
      if (!RdBoundaryFeeds(kind) || !problem->boundaryState(problem->context, face->patch, x, normal, state, &reported))
        continue;
      RdLawEvaluate(problem->law, problem->law->totals, &problem->physics, &s->flow.stream, 1, state, &total);
      highest[0] = fmax(highest[0], total);
      highest[1] = fmax(highest[1], state[0] * total / problem->law->pressure(&problem->physics, state));
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &area, 1, MPI_DOUBLE, MPI_SUM, s->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, highest, 2, MPI_DOUBLE, MPI_MAX, s->comm));
  *duct = (RdDuct){.totalPressure = highest[0], .density = highest[1], .outflowArea = Span(s) * area};
  PetscFunctionReturn(0);
}

int RdOutflowPressureDatum(const RdLaw *law) {
  for (int i = 0; law->data[i].name; i++)
    if (!strcmp(law->data[i].name, "-rd_outflow_pressure")) return i;
  return -1;
}

static double *OutflowPressure(const RdSolution *s, int patch) {
  return s->flow.patchData + (size_t)patch * RD_MAX_BOUNDARY_DATA + RdOutflowPressureDatum(s->settings.equation);
}

double RdSolutionOutflowPressure(const RdSolution *s) {
  double lowest = INFINITY;
  for (int p = 0; p < s->domain.part.numPatches; p++)
    if (s->flow.patchKinds[p] == RD_BOUNDARY_OUTFLOW)
      lowest = fmin(lowest, isnan(*OutflowPressure(s, p)) ? s->flow.stream.pressure : *OutflowPressure(s, p));
  return lowest;
}

/* The settings follow, for the solutions that are made from them on other meshes. */
PetscErrorCode RdSolutionSetOutflowPressure(RdSolution *s, double pressure) {
  const double factor = pressure / RdSolutionOutflowPressure(s);
  RdMarkerValues *given = &s->settings.data[RdOutflowPressureDatum(s->settings.equation)];
  for (int p = 0; p < s->domain.part.numPatches; p++)
    if (s->flow.patchKinds[p] == RD_BOUNDARY_OUTFLOW)
      *OutflowPressure(s, p) = given->count ? factor * *OutflowPressure(s, p) : pressure;
  for (int k = 0; k < given->count; k++) given->values[k] *= factor;
  if (!given->count) given->values[given->count++] = pressure;
  if (s->start.kind == RD_START_RESUME) s->start.kind = RD_START_NEAR;
  return RdOperatorRefreshBoundaries(&s->op);
}

static RdJson *DescribeMarker(const RdSolution *s, const Sums *patches, int marker) {
  const RdLawOutput *means[RD_LAW_LIST];
  const int numMeans = ListMeans(s->settings.equation, means);
  RdJson *opening = RdJsonObject();
  Sums sums = {0};
  for (int p = 0; p < s->domain.rim.mesh.numPatches; p++) {
    if (!RdPatchHasMarker(&s->domain.rim.mesh.patches[p], marker)) continue;
    sums.net += patches[p].net;
    sums.gross += patches[p].gross;
    for (int k = 0; k < numMeans; k++) sums.weighted[k] += patches[p].weighted[k];
  }
  RdJsonSetNumber(opening, "mass_flow", Span(s) * sums.net);
  for (int k = 0; k < numMeans; k++) RdJsonSetNumber(opening, means[k]->name, sums.weighted[k] / sums.gross);
  return opening;
}

PetscErrorCode RdSummariseOpenings(const RdSolution *s, RdJson *summary) {
  const RdMeshData *rim = &s->domain.rim.mesh;
  Sums *patches;
  PetscFunctionBeginUser;
  if (!RdLawHasStream(s->settings.equation)) PetscFunctionReturn(0);
  PetscCall(PetscCalloc1(s->domain.part.numPatches, &patches));
  for (int p = 0; p < s->domain.part.numPatches; p++) PetscCall(SumPatch(s, p, &patches[p]));
  RdJson *openings = RdJsonObject();
  for (int m = 0; m < rim->numMarkers; m++) {
    const int kind = RdMarkerKind(rim, s->flow.patchKinds, m);
    if (kind >= 0 && RdBoundaryIsOpen((RdBoundaryKind)kind))
      RdJsonSet(openings, rim->markers[m].name, DescribeMarker(s, patches, m));
  }
  RdJsonSet(summary, "openings", openings);
  PetscCall(PetscFree(patches));
  PetscFunctionReturn(0);
}

/* A single opening passes nothing, like the far field of a body. */
void RdPrintOpenings(const RdJson *summary) {
  const RdJson *openings = RdJsonGet(summary, "openings");
  for (int i = 0; RdJsonLength(openings) > 1 && i < RdJsonLength(openings); i++) {
    const RdJson *opening = RdJsonAt(openings, i);
    RdPrint("%-11s", i ? "" : "openings");
    for (int k = 0; k < RdJsonLength(opening); k++)
      RdPrint(" %s %.7g ", RdJsonKeyAt(opening, k), RdJsonNumber(RdJsonAt(opening, k)));
    RdPrint(" on %s\n", RdJsonKeyAt(openings, i));
  }
}
