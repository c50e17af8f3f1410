#include "residual/jacobian.h"

#include "base/reporting/log.h"
#include "residual/block_rows.h"
#include "residual/turned_columns.h"

enum { MOST_CORNERS = 4, NO_COLUMN = INT_MIN };

/* The slots of one row of an element. The owned part is searched for all its columns at once. */
static void FindRowSlots(const RdMatrixParts *parts, int row, int size, const int columns[MOST_CORNERS], int *slots) {
  const RdBlockRows *owned = &parts->owned;
  int before[MOST_CORNERS] = {0};
  for (PetscInt e = owned->start[row]; e < owned->start[row + 1]; e++)
    for (int j = 0; j < MOST_CORNERS; j++) before[j] += (int)owned->columns[e] < columns[j];
  for (int j = 0; j < size; j++)
    slots[j] = (int)(columns[j] >= 0           ? owned->start[row] + before[j]
                     : columns[j] == NO_COLUMN ? -1
                                               : -2 - RdBlockRowsFind(&parts->ghost, row, -1 - columns[j]));
}

/* Looks up once where each element's blocks go. `ghostColumn` has for each of the mesh's ghosts its column in the
   matrix's first part, or else -1 less its column in the other, or NO_COLUMN. */
static PetscErrorCode FindSlots(const RdOperator *op, const RdMatrixParts *parts, const PetscInt *ghostColumn,
                                RdBlocks *blocks) {
  const int size = op->mesh->dim + !blocks->faces, width = op->problem->kernel->width, numOwned = op->mesh->numOwned;
  PetscFunctionBeginUser;
  if (!blocks->slots) PetscCall(PetscMalloc1((size_t)blocks->count * size * size, &blocks->slots));
  int *slots = blocks->slots;
  for (int item = 0; item < blocks->count; item++) {
    const int lane = item & (width - 1), *nodes = blocks->nodes + (size_t)(item - lane) * size + lane;
    int columns[MOST_CORNERS] = {0};
    for (size_t j = 0; j < (size_t)size; j++)
      columns[j] = nodes[j * width] < numOwned ? nodes[j * width] : (int)ghostColumn[nodes[j * width] - numOwned];
    for (size_t i = 0; i < (size_t)size; i++, slots += size)
      if (nodes[i * width] < numOwned)
        FindRowSlots(parts, nodes[i * width], size, columns, slots);
      else
        for (int j = 0; j < size; j++) slots[j] = -1;
  }
  PetscFunctionReturn(0);
}

static PetscErrorCode PrepareSlots(RdOperator *op, const RdMatrixParts *parts) {
  const RdLocalMesh *mesh = op->mesh;
  const bool compact = parts->numGhosts && !parts->ghost.matrix;
  PetscInt *ghostColumn;
  PetscFunctionBeginUser;
  if (op->blocks[0].slots && op->slotsAreCompact == compact) PetscFunctionReturn(0);
  PetscCall(PetscMalloc1(mesh->numNodes - mesh->numOwned, &ghostColumn));
  for (int i = mesh->numOwned; i < mesh->numNodes; i++) {
    PetscInt *column = &ghostColumn[i - mesh->numOwned];
    *column = mesh->globalNode[i] < 0 ? NO_COLUMN : mesh->globalNode[i] - mesh->globalNode[0];
    if (mesh->globalNode[i] < 0) continue;                  /* held, in an excerpt */
    if (*column >= 0 && *column < mesh->numOwned) continue; /* the image of an owned node */
    PetscCall(PetscFindInt(mesh->globalNode[i], parts->numGhosts, parts->ghosts, column));
    *column = compact ? mesh->numOwned + *column : -1 - *column;
  }
  for (int set = 0; set < RD_NUM_BLOCK_SETS; set++) PetscCall(FindSlots(op, parts, ghostColumn, &op->blocks[set]));
  op->slotsAreCompact = compact;
  PetscCall(PetscFree(ghostColumn));
  PetscFunctionReturn(0);
}

/* On one rank the pattern is copied in at once, which is several times faster than inserting zeros. */
static PetscErrorCode SetSerialPattern(Mat matrix, PetscInt blockSize, const RdGraph *graph) {
  PetscInt *lengths;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(graph->numRows, &lengths));
  for (PetscInt i = 0; i < graph->numRows; i++) lengths[i] = graph->start[i + 1] - graph->start[i];
  PetscCall(MatSeqBAIJSetPreallocation(matrix, blockSize, 0, lengths));
  PetscCall(MatSeqBAIJSetColumnIndices(matrix, graph->columns));
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(PetscFree(lengths));
  PetscFunctionReturn(0);
}

PetscErrorCode RdJacobianCreate(const RdOperator *op, Mat *matrix) {
  const RdLocalMesh *mesh = op->mesh;
  const PetscInt size = op->numVariables, local = size * mesh->numOwned;
  PetscMPIInt numRanks;
  RdGraph graph;
  PetscFunctionBeginUser;
  PetscCall(RdGraphCreate(mesh->numOwned, mesh->numNodes, mesh->numCells, mesh->dim + 1, mesh->cells, mesh->globalNode,
                          &graph));
  PetscCall(MatCreate(mesh->comm, matrix));
  PetscCall(MatSetSizes(*matrix, local, local, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(*matrix, MATBAIJ));
  PetscCallMPI(MPI_Comm_size(mesh->comm, &numRanks));
  if (numRanks > 1)
    PetscCall(MatMPIBAIJSetPreallocationCSR(*matrix, size, graph.start, graph.columns, NULL));
  else
    PetscCall(SetSerialPattern(*matrix, size, &graph));
  PetscCall(RdGraphDestroy(&graph));
  PetscCall(MatSetOption(*matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  PetscFunctionReturn(0);
}

static void ZeroRows(const RdBlockRows *rows, size_t blockLength, const bool *wanted) {
  const size_t bytes = blockLength * (rows->singles ? sizeof(float) : sizeof(double));
  char *entries = rows->singles ? (char *)rows->singles : (char *)rows->values;
  for (PetscInt first = 0, end = 0; first < rows->numRows; first = ++end) {
    while (end < rows->numRows && (!wanted || wanted[end])) end++;
    if (rows->start[end] > rows->start[first])
      memset(entries + rows->start[first] * bytes, 0, (rows->start[end] - rows->start[first]) * bytes);
  }
}

PetscErrorCode RdJacobianAssembleRows(RdOperator *op, const RdKernelInput *input, bool central, const bool *wanted,
                                      const RdMatrixParts *parts) {
  const size_t blockLength = (size_t)op->numVariables * op->numVariables;
  const RdJacobianTarget target = {parts->owned.values, parts->ghost.values, parts->owned.singles, wanted, central};
  PetscFunctionBeginUser;
  PetscCall(RdPhaseBegin(RD_PHASE_JACOBIAN));
  PetscCall(PrepareSlots(op, parts));
  ZeroRows(&parts->owned, blockLength, wanted);
  ZeroRows(&parts->ghost, blockLength, wanted);
  for (int set = 0; set < RD_NUM_BLOCK_SETS; set++)
    PetscCall(RdAddJacobianBlocks(op, input, &op->blocks[set], &target));
  if (!op->unconstrained) RdConstraintsApplyToRows(&op->constraints, wanted, parts);
  PetscCall(RdPhaseEnd(RD_PHASE_JACOBIAN));
  PetscFunctionReturn(0);
}

PetscErrorCode RdJacobianAssemble(RdOperator *op, Vec state, bool central, Mat matrix) {
  RdKernelInput input;
  RdMatrixParts parts;
  PetscFunctionBeginUser;
  PetscCall(RdOperatorInput(op, state, &input));
  PetscCall(RdMatrixGetParts(matrix, &parts));
  PetscCall(RdJacobianAssembleRows(op, &input, central, NULL, &parts));
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(0);
}
