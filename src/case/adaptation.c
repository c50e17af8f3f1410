#include "case/adaptation.h"

#include "analysis/sizing.h"
#include "analysis/stretching.h"
#include "base/reporting/collective.h"
#include "base/reporting/messages.h"
#include "case/estimate.h"
#include "case/family.h"
#include "mesh/refine/subdivide.h"
#include "mesh/remesh/layers.h"
#include "mesh/remesh/remesh.h"

enum { MAX_ATTEMPTS = 4 };

/* An estimate needs far fewer digits of the adjoint than a derivative does. */
static const double linearTolerance = 1e-4;

/* After a mesh past the budget, the next attempt aims this much lower. */
static const double retreat = 0.97;

/* Layers are subdivided once they have this share of the error: refining the rest could then do little. */
static const double layersShare = 0.4;

/* What remeshing must leave as it is. */
typedef struct {
  bool *cells, *nodes, *walls;
  int numNodes;
  double share; /* of the error, at those nodes */
} Held;

PetscErrorCode RdAdapterCreate(const RdSolution *s, const RdMeshSource *source, int goal, RdAdapter *adapter) {
  RdError error;
  double *sizes;
  PetscFunctionBeginUser;
  *adapter = (RdAdapter){.goal = goal, .yield = 1};
  PetscCall(RdCheckRoot(s->comm, !s->root || RdSolutionOutline(s, source, &adapter->outline, &error), &error));
  PetscCall(PetscMalloc1(RdDomainWhole(&s->domain)->numNodes, &sizes));
  PetscCall(RdMeshSizes(RdDomainWhole(&s->domain), sizes));
  for (int i = 0; i < RdDomainWhole(&s->domain)->numNodes; i++)
    adapter->largestSize = fmax(adapter->largestSize, sizes[i]);
  PetscCall(PetscFree(sizes));
  PetscFunctionReturn(0);
}

static PetscErrorCode ForgetEstimate(RdAdapter *adapter) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree(adapter->shares));
  PetscCall(PetscFree(adapter->state));
  PetscCall(PetscFree(adapter->adjoint));
  PetscFunctionReturn(0);
}

PetscErrorCode RdAdapterDestroy(RdAdapter *adapter) {
  RdOutlineDestroy(&adapter->outline);
  return ForgetEstimate(adapter);
}

static PetscErrorCode EstimateForce(RdAdapter *adapter, const RdAdjoints *adjoints, double *error) {
  Vec field;
  PetscFunctionBeginUser;
  PetscCall(RdEstimateError(adjoints, &adapter->outline, adapter->goal, error, adapter->shares));
  PetscCall(RdAdjointsField(adjoints, adapter->goal, &field));
  PetscCall(RdDomainGather(&adjoints->solution->domain, field, &adapter->adjoint));
  PetscCall(VecDestroy(&field));
  PetscFunctionReturn(0);
}

PetscErrorCode RdAdapterEstimate(RdAdapter *adapter, RdSolution *s, double *error) {
  const size_t numNodes = RdDomainWhole(&s->domain)->numNodes, size = RdSolutionNumVariables(s);
  RdAdjoints adjoints;
  PetscFunctionBeginUser;
  *error = NAN;
  PetscCall(ForgetEstimate(adapter));
  PetscCall(PetscMalloc1(numNodes + 1, &adapter->shares));
  PetscCall(RdDomainGather(&s->domain, s->state, &adapter->state));
  adapter->numFields = adapter->goal == RD_GOAL_SOLUTION ? 1 : (int)size;
  if (adapter->goal == RD_GOAL_SOLUTION) {
    for (size_t i = 0; i < numNodes; i++) adapter->state[i] = adapter->state[i * size];
    PetscFunctionReturn(RdEstimateInterpolationError(s, error, adapter->shares));
  }
  PetscCall(RdAdjointsCreate(s, 1U << adapter->goal, linearTolerance, &adjoints));
  if (adjoints.converged) PetscCall(EstimateForce(adapter, &adjoints, error));
  PetscCall(RdAdjointsDestroy(&adjoints));
  PetscFunctionReturn(0);
}

static PetscErrorCode FindHeld(const RdAdapter *adapter, const RdSolution *s, Held *held) {
  const RdMeshData *mesh = RdDomainWhole(&s->domain);
  const size_t width = mesh->dim + 1;
  double total = 0, inLayers = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(mesh->numCells, &held->cells, mesh->numNodes, &held->nodes, mesh->numPatches, &held->walls));
  for (int p = 0; p < mesh->numPatches; p++) held->walls[p] = s->flow.patchKinds[p] == RD_BOUNDARY_WALL;
  PetscCheck(!RdLawIsViscous(s->settings.equation) || RdFindWallLayers(mesh, held->walls, held->cells), PETSC_COMM_SELF,
             PETSC_ERR_MEM, "No memory to find the wall layers");
  for (size_t e = 0; e < width * mesh->numCells; e++) held->nodes[mesh->cells[e]] |= held->cells[e / width];
  for (size_t e = 0; e < (size_t)mesh->dim * mesh->numFaces; e++)
    held->nodes[mesh->faces[e]] |= adapter->outline.isHeld[mesh->facePatch[e / mesh->dim]];
  for (int i = 0; i < mesh->numNodes; i++) {
    held->numNodes += held->nodes[i];
    total += adapter->shares[i];
    inLayers += held->nodes[i] ? adapter->shares[i] : 0;
  }
  held->share = total > 0 ? inLayers / total : 0;
  PetscFunctionReturn(0);
}

static PetscErrorCode Remesh(RdAdapter *adapter, const RdMeshData *old, const Held *held, double numNodes, int budget,
                             RdMeshData *mesh) {
  RdTensor *shapes, *metric;
  RdError error;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(old->numNodes, &shapes, old->numNodes, &metric));
  PetscCall(RdShapesForSolution(old, adapter->numFields, adapter->state, adapter->adjoint, held->nodes, shapes));
  const RdSizeDemand demand = {adapter->shares, shapes, held->nodes, adapter->largestSize};
  const RdRemeshing wanted = {metric, held->cells};
  for (int attempt = 0; attempt < MAX_ATTEMPTS && !mesh->numNodes; attempt++) {
    double foreseen = fmax(1, numNodes * pow(retreat, attempt) - held->numNodes) / adapter->yield;
    PetscCall(RdMetricForErrors(old, &demand, &foreseen, metric));
    if (!RdRemesh(old, &adapter->outline, &wanted, mesh, &error)) continue;
    adapter->yield = fmax(1, mesh->numNodes - held->numNodes) / fmax(1, foreseen);
    RdFail(&error, "the adapted mesh has %d nodes, past -rd_adapt_nodes", mesh->numNodes);
    if (mesh->numNodes > budget) RdMeshDataDestroy(mesh);
  }
  if (!mesh->numNodes) RdNote("%s", error.message);
  PetscCall(PetscFree2(shapes, metric));
  PetscFunctionReturn(0);
}

PetscErrorCode RdAdapterMakeMesh(RdAdapter *adapter, const RdSolution *s, double numNodes, int budget,
                                 RdMeshData *mesh) {
  const RdMeshData *old = RdDomainWhole(&s->domain);
  Held held = {0};
  RdError error;
  bool ok = true;
  PetscFunctionBeginUser;
  *mesh = (RdMeshData){0};
  if (!s->root) PetscFunctionReturn(0);
  PetscCall(FindHeld(adapter, s, &held));
  const char *kept = RdLawIsViscous(s->settings.equation) ? "wall layers" : "periodic sides";
  if (held.share > layersShare && numNodes > old->numNodes && ldexp(old->numNodes, old->dim) <= budget) {
    RdNote("the %s have %.0f %% of the error, so every cell is subdivided", kept, 100 * held.share);
    ok = RdMeshDataSubdivide(old, &adapter->outline, mesh, NULL, &error);
  } else {
    if (held.numNodes)
      RdNote("the %s are kept: %d nodes, with %.0f %% of the error", kept, held.numNodes, 100 * held.share);
    PetscCall(Remesh(adapter, old, &held, numNodes, budget, mesh));
  }
  if (!ok || (mesh->numNodes && !RdDomainRestore(&s->domain, mesh, &error))) RdNote("%s", error.message);
  PetscCall(PetscFree3(held.cells, held.nodes, held.walls));
  PetscFunctionReturn(0);
}
