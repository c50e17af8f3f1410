#include "residual/operator.h"

#include "base/reporting/collective.h"
#include "base/reporting/log.h"
#include "mesh/wall_distance.h"
#include "residual/law_registry.h"
#include "residual/rings.h"

static int NodesPerItem(const RdOperator *op, const RdBlocks *blocks) { return op->mesh->dim + !blocks->faces; }

static int ValuesPerItem(const RdOperator *op, const RdBlocks *blocks) {
  const int dim = op->mesh->dim;
  return blocks->faces ? dim + 1 + dim * op->numVariables
                       : dim * dim + 1 + (op->problem->physics.axisymmetric ? RD_RING_VALUES : 0);
}

static size_t PaddedCount(const RdOperator *op, const RdBlocks *blocks) {
  const size_t width = op->problem->kernel->width;
  return (blocks->count + width - 1) / width * width;
}

/* Where value m of an item lies in an array [block][value][lane]. */
static size_t Place(const RdOperator *op, size_t item, int numValues, int m) {
  const size_t width = op->problem->kernel->width, lane = item & (width - 1);
  return (item - lane) * numValues + m * width + lane;
}

/* Stores an item, and after the last one its copies in the lanes that remain. */
static void StoreItem(const RdOperator *op, RdBlocks *blocks, int item, const int *nodes, const double *values) {
  const int numNodes = NodesPerItem(op, blocks), numValues = ValuesPerItem(op, blocks);
  const size_t end = item + 1 < blocks->count ? (size_t)item + 1 : PaddedCount(op, blocks);
  for (size_t copy = item; copy < end; copy++) {
    for (int i = 0; i < numNodes; i++) blocks->nodes[Place(op, copy, numNodes, i)] = nodes[i];
    for (int m = 0; m < numValues; m++) blocks->geometry[Place(op, copy, numValues, m)] = values[m];
  }
}

static PetscErrorCode AllocateBlocks(const RdOperator *op, RdBlocks *blocks) {
  const size_t count = PaddedCount(op, blocks), alignment = 64;
  const size_t bytes = count * ValuesPerItem(op, blocks) * sizeof(double);
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count * NodesPerItem(op, blocks), &blocks->nodes));
  blocks->geometry = aligned_alloc(alignment, (bytes / alignment + 1) * alignment);
  PetscCheck(blocks->geometry, PETSC_COMM_SELF, PETSC_ERR_MEM, "No memory for the elements");
  PetscFunctionReturn(0);
}

RdBlocks RdOperatorOneBlock(const RdOperator *op, const RdBlocks *blocks, int first) {
  const size_t numNodes = NodesPerItem(op, blocks);
  RdBlocks one = *blocks;
  one.count = PetscMin(op->problem->kernel->width, blocks->count - first);
  one.nodes += first * numNodes;
  one.geometry += (size_t)first * ValuesPerItem(op, blocks);
  if (one.slots) one.slots += first * numNodes * numNodes;
  return one;
}

/* Stores a face as the blocks' kind of boundary sees it. */
static bool StoreFace(const RdOperator *op, const RdLocalFace *face, RdBlocks *blocks, int item, RdError *error) {
  const RdLocalMesh *mesh = op->mesh;
  const RdProblem *problem = op->problem;
  const int dim = mesh->dim;
  const size_t size = op->numVariables;
  const bool needsState = RdBoundaryNeedsState(blocks->kind), closed = !RdBoundaryIsOpen(blocks->kind);
  double normal[3], x[3], values[4 + 3 * RD_MAX_VARIABLES] = {0}, *states = values + dim + 1;
  int nodes[3];
  RdLocalMeshFaceGeometry(mesh, face, nodes, normal);
  values[dim] = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  for (int d = 0; d < dim; d++) values[d] = normal[d] / values[dim];
  if (problem->physics.axisymmetric) values[dim] *= RdRingOfFace(mesh, nodes, size, closed ? states : NULL);
  for (int i = 0; needsState && i < dim; i++) {
    RdLocalMeshPosition(mesh, nodes[i], x);
    if (!problem->boundaryState(problem->context, face->patch, x, normal, states + i * size, error)) return false;
  }
  for (int i = 0; closed && i < dim; i++) states[i * size] = op->onOpenBoundary[nodes[i]];
  if (needsState) problem->kernel->fromPrimitive(&problem->physics, dim, states, states);
  StoreItem(op, blocks, item, nodes, values);
  return true;
}

PetscErrorCode RdOperatorRefreshBoundaries(RdOperator *op) {
  const RdLocalMesh *mesh = op->mesh;
  const RdProblem *problem = op->problem;
  int stored[RD_NUM_BOUNDARY_KINDS] = {0};
  RdError error;
  bool ok = true;
  PetscFunctionBeginUser;
  for (int f = 0; ok && f < mesh->numFaces; f++) {
    const RdBoundaryKind kind = problem->patchKinds[mesh->faces[f].patch];
    ok = StoreFace(op, &mesh->faces[f], &op->blocks[1 + kind], stored[kind]++, &error);
  }
  PetscCall(RdCheckAll(mesh->comm, ok, &error));
  PetscCall(RdConstraintsRefresh(mesh, problem, &op->constraints));
  PetscFunctionReturn(0);
}

/* Without walls the distance is large enough to count as infinite, and its square is still finite. */
static PetscErrorCode MeasureWallDistance(RdOperator *op) {
  const double farthest = 1e100;
  const RdLocalMesh *mesh = op->mesh;
  bool *isWall;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->numPatches, &isWall));
  for (int p = 0; p < mesh->numPatches; p++) isWall[p] = op->problem->patchKinds[p] == RD_BOUNDARY_WALL;
  PetscCall(RdWallDistance(mesh, isWall, op->ghostedSums, NULL));
  for (size_t i = 0; i < (size_t)mesh->numNodes; i++)
    op->fields[i * op->problem->kernel->numFields] = fmin(op->ghostedSums[i], farthest);
  PetscCall(PetscFree(isWall));
  PetscFunctionReturn(0);
}

static PetscErrorCode StoreCells(RdOperator *op) {
  const RdLocalMesh *mesh = op->mesh;
  const int dim = mesh->dim;
  PetscFunctionBeginUser;
  double *perimeters = op->ghostedSums;
  PetscCall(PetscArrayzero(op->volumes, mesh->numNodes));
  PetscCall(PetscArrayzero(op->roundness, mesh->numNodes));
  PetscCall(PetscArrayzero(perimeters, mesh->numNodes));
  for (int c = 0; c < mesh->numCells; c++) {
    const int *nodes = mesh->cells + (size_t)c * (dim + 1);
    double normals[4][3], values[10] = {0};
    const double sweep = op->problem->physics.axisymmetric ? RdRingOfCell(mesh, c, values + (size_t)dim * dim + 1) : 1;
    const double volume = values[(size_t)dim * dim] = sweep * RdLocalMeshCellGeometry(mesh, c, normals);
    for (int i = 0; i < dim; i++)
      for (int d = 0; d < dim; d++) values[i * dim + d] = sweep * normals[1 + i][d];
    for (int i = 0; i <= dim; i++) op->volumes[nodes[i]] += volume / (dim + 1);
    double shortest = INFINITY, perimeter = 0;
    for (int i = 0; i <= dim; i++) {
      const double length = sqrt(RdSquaredLength(normals[i], dim));
      shortest = length < shortest ? length : shortest;
      perimeter += length;
    }
    for (int i = 0; i <= dim; i++) {
      op->roundness[nodes[i]] += shortest;
      perimeters[nodes[i]] += perimeter;
    }
    StoreItem(op, &op->blocks[0], c, nodes, values);
  }
  for (int i = 0; i < mesh->numNodes; i++) op->roundness[i] = fmin(1, 9 * op->roundness[i] / perimeters[i]);
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorRefreshGeometry(RdOperator *op) {
  const RdLocalMesh *mesh = op->mesh;
  const int numFields = op->problem->kernel->numFields;
  RdError error;
  bool ok = true;
  PetscFunctionBeginUser;
  PetscCall(StoreCells(op));
  for (int i = 0; ok && numFields && i < mesh->numNodes; i++) {
    double x[3];
    RdLocalMeshPosition(mesh, i, x);
    PetscCall(PetscArrayzero(op->fields + (size_t)i * numFields, numFields));
    ok = op->problem->fields(op->problem->context, x, op->fields + (size_t)i * numFields, &error);
  }
  PetscCall(RdCheckAll(mesh->comm, ok, &error));
  if (op->problem->law->needsWallDistance) PetscCall(MeasureWallDistance(op));
  PetscCall(RdOperatorRefreshBoundaries(op));
  PetscFunctionReturn(0);
}

static PetscErrorCode MarkOpenBoundaries(RdOperator *op) {
  const RdLocalMesh *mesh = op->mesh;
  PetscFunctionBeginUser;
  for (const RdLocalFace *face = mesh->faces; face < mesh->faces + mesh->numFaces; face++)
    for (int i = 0; RdBoundaryIsOpen(op->problem->patchKinds[face->patch]) && i <= mesh->dim; i++)
      if (i != face->opposite) op->onOpenBoundary[mesh->cells[(size_t)face->cell * (mesh->dim + 1) + i]] = 1;
  PetscCall(RdLocalMeshUpdateGhosts(mesh, 1, op->onOpenBoundary));
  PetscFunctionReturn(0);
}

static PetscErrorCode Allocate(const RdLocalMesh *mesh, const RdProblem *problem, RdOperator *op) {
  const size_t length = (size_t)mesh->numNodes * problem->kernel->numVariables;
  PetscFunctionBeginUser;
  *op = (RdOperator){
      .mesh = mesh, .problem = problem, .numVariables = problem->kernel->numVariables, .scheme = problem->scheme};
  op->blocks[0].count = mesh->numCells;
  for (int kind = 0; kind < RD_NUM_BOUNDARY_KINDS; kind++)
    op->blocks[1 + kind] = (RdBlocks){.faces = true, .kind = (RdBoundaryKind)kind};
  for (int f = 0; f < mesh->numFaces; f++) op->blocks[1 + problem->patchKinds[mesh->faces[f].patch]].count++;
  for (int set = 0; set < RD_NUM_BLOCK_SETS; set++) PetscCall(AllocateBlocks(op, &op->blocks[set]));
  PetscCall(PetscMalloc4((size_t)mesh->numNodes * problem->kernel->numFields, &op->fields, mesh->numNodes, &op->volumes,
                         length, &op->ghostedState, length, &op->ghostedSums));
  PetscCall(PetscMalloc1(mesh->numNodes, &op->roundness));
  PetscCall(PetscCalloc1(mesh->numNodes, &op->onOpenBoundary));
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorCreate(const RdLocalMesh *mesh, const RdProblem *problem, RdOperator *op) {
  PetscFunctionBeginUser;
  PetscCall(Allocate(mesh, problem, op));
  PetscCall(MarkOpenBoundaries(op));
  PetscCall(RdOperatorRefreshGeometry(op));
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorCreateWithin(const RdOperator *parent, const RdLocalMesh *mesh, const int *source,
                                      RdOperator *op) {
  const size_t numFields = parent->problem->kernel->numFields;
  PetscFunctionBeginUser;
  PetscCall(Allocate(mesh, parent->problem, op));
  op->scheme = parent->scheme;
  for (size_t i = 0; i < (size_t)mesh->numNodes; i++) {
    op->onOpenBoundary[i] = parent->onOpenBoundary[source[i]];
    for (size_t f = 0; f < numFields; f++) op->fields[i * numFields + f] = parent->fields[source[i] * numFields + f];
  }
  PetscCall(StoreCells(op));
  PetscCall(RdOperatorRefreshBoundaries(op));
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorDestroy(RdOperator *op) {
  PetscFunctionBeginUser;
  for (int set = 0; set < RD_NUM_BLOCK_SETS; set++) {
    PetscCall(PetscFree(op->blocks[set].nodes));
    PetscCall(PetscFree(op->blocks[set].slots));
    free(op->blocks[set].geometry);
  }
  PetscCall(PetscFree4(op->fields, op->volumes, op->ghostedState, op->ghostedSums));
  PetscCall(PetscFree(op->onOpenBoundary));
  PetscCall(PetscFree(op->roundness));
  PetscCall(RdConstraintsDestroy(&op->constraints));
  *op = (RdOperator){0};
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorCreateVector(const RdOperator *op, Vec *vector) {
  const PetscInt size = op->numVariables;
  PetscFunctionBeginUser;
  PetscCall(VecCreate(op->mesh->comm, vector));
  PetscCall(VecSetSizes(*vector, size * op->mesh->numOwned, PETSC_DETERMINE));
  PetscCall(VecSetBlockSize(*vector, size));
  PetscCall(VecSetType(*vector, VECSTANDARD));
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorColdState(const RdOperator *op, Vec state) {
  const RdProblem *problem = op->problem;
  double *q, x[3];
  RdError error;
  bool ok = true;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayWrite(state, &q));
  for (int i = 0; ok && i < op->mesh->numOwned; i++) {
    RdLocalMeshPosition(op->mesh, i, x);
    ok = problem->coldState(problem->context, x, q + (size_t)i * op->numVariables, &error);
  }
  if (ok) problem->kernel->fromPrimitive(&problem->physics, op->mesh->numOwned, q, q);
  PetscCall(VecRestoreArrayWrite(state, &q));
  PetscCall(RdCheckAll(op->mesh->comm, ok, &error));
  PetscCall(RdOperatorEnforce(op, state));
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorEnforce(const RdOperator *op, Vec state) {
  double *q;
  PetscFunctionBeginUser;
  PetscCall(VecGetArray(state, &q));
  RdConstraintsEnforce(&op->constraints, op->problem, q);
  PetscCall(VecRestoreArray(state, &q));
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorInput(RdOperator *op, Vec state, RdKernelInput *input) {
  const double *q;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(state, &q));
  PetscCall(PetscArraycpy(op->ghostedState, q, (size_t)op->mesh->numOwned * op->numVariables));
  PetscCall(VecRestoreArrayRead(state, &q));
  PetscCall(RdLocalMeshUpdateGhosts(op->mesh, op->numVariables, op->ghostedState));
  RdLocalMeshTurnGhosts(op->mesh, RdLawVectors(op->problem->law, op->mesh->dim), op->ghostedState);
  *input = (RdKernelInput){&op->problem->physics, &op->scheme, op->ghostedState, op->fields};
  PetscFunctionReturn(0);
}

static PetscErrorCode RaiseLawFailure(const RdOperator *op) {
  const RdProblem *problem = op->problem;
  RdError error;
  PetscFunctionBeginUser;
  if (problem->law->takeFailure)
    PetscCall(RdCheckAll(op->mesh->comm, !problem->law->takeFailure(&problem->physics, &error), &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorResidual(RdOperator *op, Vec state, Vec residual) {
  const bool hasGhosts = op->mesh->numNodes > op->mesh->numOwned;
  RdKernelInput input;
  double *r;
  PetscFunctionBeginUser;
  PetscCall(RdPhaseBegin(RD_PHASE_RESIDUAL));
  PetscCall(RdOperatorInput(op, state, &input));
  PetscCall(VecGetArrayWrite(residual, &r));
  double *sums = hasGhosts ? op->ghostedSums : r;
  PetscCall(PetscArrayzero(sums, (size_t)op->mesh->numNodes * op->numVariables));
  for (int set = 0; set < RD_NUM_BLOCK_SETS; set++) op->problem->kernel->residual(&input, &op->blocks[set], sums);
  if (!op->unconstrained) RdConstraintsApply(&op->constraints, input.state, sums);
  if (hasGhosts) PetscCall(PetscArraycpy(r, sums, (size_t)op->mesh->numOwned * op->numVariables));
  PetscCall(VecRestoreArrayWrite(residual, &r));
  PetscCall(RdPhaseEnd(RD_PHASE_RESIDUAL));
  PetscCall(RaiseLawFailure(op));
  PetscFunctionReturn(0);
}

/* Adds the residuals of those blocks that touch a wanted node. */
static void AddResidualsNear(const RdOperator *op, const RdKernelInput *input, const RdBlocks *blocks,
                             const bool *wanted, double *sums) {
  const int width = op->problem->kernel->width, numNodes = NodesPerItem(op, blocks);
  for (int first = 0; first < blocks->count; first += width) {
    bool near = false;
    const RdBlocks one = RdOperatorOneBlock(op, blocks, first);
    for (int e = 0; e < width * numNodes; e++) near |= wanted[one.nodes[e]];
    if (near) op->problem->kernel->residual(input, &one, sums);
  }
}

PetscErrorCode RdOperatorReactions(const RdOperator *op, Vec state, const bool *wanted, double *reactions) {
  RdOperator own = *op; /* only its work space changes */
  RdKernelInput input;
  PetscFunctionBeginUser;
  PetscCall(RdOperatorInput(&own, state, &input));
  PetscCall(PetscArrayzero(reactions, (size_t)op->mesh->numNodes * op->numVariables));
  for (int set = 0; set < RD_NUM_BLOCK_SETS; set++) AddResidualsNear(op, &input, &op->blocks[set], wanted, reactions);
  RdConstraintsTakeReactions(&op->constraints, reactions);
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorFaceResidual(const RdOperator *op, const RdKernelInput *input, const bool *isChosen,
                                      RdBoundaryKind kind, double *residual) {
  const RdLocalMesh *mesh = op->mesh;
  RdBlocks blocks = {.faces = true, .kind = kind};
  RdError error;
  bool ok = true;
  PetscFunctionBeginUser;
  for (int f = 0; f < mesh->numFaces; f++) blocks.count += isChosen[mesh->faces[f].patch];
  PetscCall(AllocateBlocks(op, &blocks));
  for (int f = 0, item = 0; ok && f < mesh->numFaces; f++)
    if (isChosen[mesh->faces[f].patch]) ok = StoreFace(op, &mesh->faces[f], &blocks, item++, &error);
  PetscCall(PetscArrayzero(residual, (size_t)mesh->numNodes * op->numVariables));
  if (ok) op->problem->kernel->residual(input, &blocks, residual);
  PetscCall(PetscFree(blocks.nodes));
  free(blocks.geometry);
  PetscCall(RdCheckAll(mesh->comm, ok, &error));
  PetscFunctionReturn(0);
}

static PetscErrorCode SumOverCells(RdOperator *op, Vec state,
                                   void (*add)(const RdKernelInput *, const RdBlocks *, double *), double *sums) {
  RdKernelInput input;
  PetscFunctionBeginUser;
  PetscCall(RdOperatorInput(op, state, &input));
  PetscCall(PetscArrayzero(op->ghostedSums, op->mesh->numNodes));
  add(&input, &op->blocks[0], op->ghostedSums);
  PetscCall(PetscArraycpy(sums, op->ghostedSums, op->mesh->numOwned));
  PetscFunctionReturn(0);
}

PetscErrorCode RdOperatorRates(RdOperator *op, Vec state, double *rates) {
  return SumOverCells(op, state, op->problem->kernel->rates, rates);
}

PetscErrorCode RdOperatorPaces(RdOperator *op, Vec state, double *paces) {
  return SumOverCells(op, state, op->problem->kernel->paces, paces);
}

int RdOperatorInertia(const RdOperator *op, const double *state, const double *rates, int first, RdInertiaRun blocks) {
  const RdKernelInput input = {&op->problem->physics, &op->scheme, state + (size_t)first * op->numVariables, NULL};
  const int count = PetscMin(RD_INERTIA_RUN, op->mesh->numOwned - first);
  op->problem->kernel->inertia(&input, count, rates + first, blocks);
  RdConstraintsProjectBlocks(&op->constraints, first, count, blocks);
  return count;
}
