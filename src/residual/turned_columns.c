#include "residual/turned_columns.h"

#include "residual/law_registry.h"

static bool HasTurnedNode(const RdOperator *op, const RdBlocks *block) {
  const RdLocalMesh *mesh = op->mesh;
  for (int e = 0; e < (mesh->dim + !block->faces) * op->problem->kernel->width; e++)
    if (block->nodes[e] >= mesh->numOwned && RdSeamsTurns(&mesh->seams, mesh->images[block->nodes[e]].passage))
      return true;
  return false;
}

/* Each row of a column-major matrix is a gradient, and so is turned back to the unknowns' side. */
static void TurnRows(const RdLocalMesh *mesh, RdVectorPlaces vectors, int node, double *matrix) {
  const RdPassage back = RdPassageMinus((RdPassage){0}, mesh->images[node].passage);
  const size_t size = vectors.width;
  for (int k = 0; k < vectors.count && RdSeamsTurns(&mesh->seams, back); k++)
    for (size_t row = 0; row < size; row++) {
      double *first = matrix + vectors.first[k] * size + row, gradient[3];
      for (int d = 0; d < mesh->dim; d++) gradient[d] = first[d * size];
      RdSeamsTurn(&mesh->seams, back, mesh->dim, gradient);
      for (int d = 0; d < mesh->dim; d++) first[d * size] = gradient[d];
    }
}

/* One vector of items, by way of `apart`, where each of its matrices has the place that `inTurn` counts. */
static void AddTurned(const RdOperator *op, const RdKernelInput *input, RdBlocks block, const RdJacobianTarget *target,
                      int *inTurn, double *apart) {
  const RdVectorPlaces vectors = RdLawVectors(op->problem->law, op->mesh->dim);
  const size_t corners = op->mesh->dim + !block.faces, length = (size_t)op->numVariables * op->numVariables;
  const size_t count = block.count * corners * corners;
  const int *slots = block.slots;
  block.slots = inTurn;
  memset(apart, 0, sizeof(double) * count * length);
  op->problem->kernel->jacobian(input, &block,
                                &(RdJacobianTarget){.owned = apart, .rows = target->rows, .central = target->central});
  for (size_t e = 0; e < count; e++) {
    const int *nodes = block.nodes + e / (corners * corners), width = op->problem->kernel->width;
    if (slots[e] == -1 || (target->rows && !target->rows[nodes[e / corners % corners * width]])) continue;
    TurnRows(op->mesh, vectors, nodes[e % corners * width], apart + e * length);
    if (target->singles) {
      for (size_t k = 0; k < length; k++) target->singles[slots[e] * length + k] += (float)apart[e * length + k];
      continue;
    }
    double *sum = slots[e] >= 0 ? target->owned + slots[e] * length : target->ghost + (-2 - slots[e]) * length;
    for (size_t k = 0; k < length; k++) sum[k] += apart[e * length + k];
  }
}

PetscErrorCode RdAddJacobianBlocks(const RdOperator *op, const RdKernelInput *input, const RdBlocks *blocks,
                                   const RdJacobianTarget *target) {
  const RdKernel *kernel = op->problem->kernel;
  const int most = kernel->width * (kernel->dim + 1) * (kernel->dim + 1);
  double *apart;
  int *inTurn;
  PetscFunctionBeginUser;
  if (!op->mesh->images) {
    kernel->jacobian(input, blocks, target);
    PetscFunctionReturn(0);
  }
  PetscCall(PetscMalloc2(most, &inTurn, (size_t)most * op->numVariables * op->numVariables, &apart));
  for (int e = 0; e < most; e++) inTurn[e] = e;
  for (int first = 0; first < blocks->count; first += kernel->width) {
    const RdBlocks block = RdOperatorOneBlock(op, blocks, first);
    if (HasTurnedNode(op, &block))
      AddTurned(op, input, block, target, inTurn, apart);
    else
      kernel->jacobian(input, &block, target);
  }
  PetscCall(PetscFree2(inTurn, apart));
  PetscFunctionReturn(0);
}
