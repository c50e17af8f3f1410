#include "solver/multigrid/compact.h"

#include "solver/multigrid/block_kernels.h"

typedef struct {
  RdCompactRows rows;
  const RdBlockKernels *kernels;
  double *ghosted; /* the vector to multiply, on several ranks */
} Compact;

static const char key[] = "RdCompact";

static PetscErrorCode Multiply(Mat matrix, Vec in, Vec out) {
  Compact *c;
  const double *x;
  double *y;
  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(matrix, &c));
  PetscCall(VecGetArrayRead(in, &x));
  PetscCall(VecGetArrayWrite(out, &y));
  if (c->ghosted) PetscCall(PetscArraycpy(c->ghosted, x, (size_t)c->rows.numRows * c->rows.blockSize));
  PetscCall(RdCompactRowsShare(&c->rows, MPI_DOUBLE, c->rows.blockSize, c->ghosted));
  c->kernels->multiply(&c->rows, c->ghosted ? c->ghosted : x, y);
  PetscCall(VecRestoreArrayWrite(out, &y));
  PetscCall(VecRestoreArrayRead(in, &x));
  PetscCall(PetscLogFlops(2.0 * c->rows.rows.start[c->rows.numRows] * c->rows.blockSize * c->rows.blockSize));
  PetscFunctionReturn(0);
}

static PetscErrorCode Destroy(Mat matrix) {
  Compact *c;
  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(matrix, &c));
  PetscCall(RdCompactRowsDestroy(&c->rows));
  PetscCall(PetscFree(c->ghosted));
  PetscCall(PetscFree(c));
  PetscCall(PetscObjectComposeFunction((PetscObject)matrix, key, NULL));
  PetscFunctionReturn(0);
}

/* Gives each node its column, and lists the ghosts. Periodic images share the column of their node, and the
   held nodes of an excerpt get a negative one. */
static PetscErrorCode NumberColumns(const RdLocalMesh *mesh, RdCompactRows *rows, PetscInt *column) {
  const int n = mesh->numOwned;
  PetscInt count = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->numNodes - n, &rows->ghosts));
  for (int i = 0; i < mesh->numNodes; i++) {
    column[i] = mesh->globalNode[i] - mesh->globalNode[0];
    if (mesh->globalNode[i] >= 0 && (column[i] < 0 || column[i] >= n)) rows->ghosts[count++] = mesh->globalNode[i];
  }
  PetscCall(PetscSortRemoveDupsInt(&count, rows->ghosts));
  rows->numGhosts = (int)count;
  for (int i = n; i < mesh->numNodes; i++) {
    if (mesh->globalNode[i] < 0 || (column[i] >= 0 && column[i] < n)) continue;
    PetscCall(PetscFindInt(mesh->globalNode[i], count, rows->ghosts, &column[i]));
    column[i] += n;
  }
  PetscFunctionReturn(0);
}

static PetscErrorCode CreateRows(const RdLocalMesh *mesh, int blockSize, RdCompactRows *rows) {
  RdGraph graph;
  PetscInt *column;
  PetscFunctionBeginUser;
  *rows = (RdCompactRows){.blockSize = blockSize, .numRows = mesh->numOwned};
  PetscCall(PetscMalloc1(mesh->numNodes, &column));
  PetscCall(NumberColumns(mesh, rows, column));
  PetscCall(RdGraphCreate(mesh->numOwned, mesh->numNodes, mesh->numCells, mesh->dim + 1, mesh->cells, column, &graph));
  PetscCall(PetscFree(column));
  /* The graph's columns have much room to spare. */
  PetscCall(PetscMalloc1(graph.start[graph.numRows], &rows->rows.columns));
  PetscCall(PetscArraycpy(rows->rows.columns, graph.columns, graph.start[graph.numRows]));
  PetscCall(PetscFree(graph.columns));
  rows->rows.start = graph.start;
  PetscCall(RdCompactRowsComplete(mesh->comm, rows));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCompactCreate(const RdLocalMesh *mesh, int blockSize, Mat *matrix) {
  const PetscInt length = (PetscInt)blockSize * mesh->numOwned;
  Compact *c;
  PetscFunctionBeginUser;
  PetscCall(PetscNew(&c));
  c->kernels = RdBlockKernelsFind(blockSize);
  PetscCall(CreateRows(mesh, blockSize, &c->rows));
  if (c->rows.halo) PetscCall(PetscMalloc1((size_t)(c->rows.numRows + c->rows.numGhosts) * blockSize + 1, &c->ghosted));
  PetscCall(MatCreateShell(mesh->comm, length, length, PETSC_DETERMINE, PETSC_DETERMINE, c, matrix));
  PetscCall(MatSetBlockSize(*matrix, blockSize));
  PetscCall(MatShellSetOperation(*matrix, MATOP_MULT, (void (*)(void))Multiply));
  PetscCall(MatShellSetOperation(*matrix, MATOP_DESTROY, (void (*)(void))Destroy));
  PetscCall(PetscObjectComposeFunction((PetscObject)*matrix, key, Multiply)); /* tells it from other shells */
  PetscFunctionReturn(0);
}

PetscErrorCode RdCompactGetRows(Mat matrix, const RdCompactRows **rows) {
  PetscErrorCode (*mark)(Mat, Vec, Vec);
  Compact *c = NULL;
  PetscFunctionBeginUser;
  PetscCall(PetscObjectQueryFunction((PetscObject)matrix, key, &mark));
  if (mark) PetscCall(MatShellGetContext(matrix, &c));
  *rows = c ? &c->rows : NULL;
  PetscFunctionReturn(0);
}

PetscErrorCode RdCompactGetParts(Mat matrix, RdMatrixParts *parts) {
  const RdCompactRows *c;
  PetscFunctionBeginUser;
  PetscCall(RdCompactGetRows(matrix, &c));
  if (!c) PetscFunctionReturn(RdMatrixGetParts(matrix, parts));
  *parts = (RdMatrixParts){.owned = {matrix, c->numRows, c->rows.start, c->rows.columns, NULL, c->rows.values},
                           .blockSize = c->blockSize,
                           .numGhosts = c->numGhosts,
                           .ghosts = c->ghosts};
  PetscFunctionReturn(0);
}

PetscErrorCode RdCompactRowsFromBaij(MPI_Comm comm, const RdMatrixParts *parts, RdCompactRows *compact) {
  const RdBlockRows *owned = &parts->owned, *ghost = parts->ghost.matrix ? &parts->ghost : NULL;
  const PetscInt n = owned->numRows;
  RdFloatRows *rows = &compact->rows;
  PetscInt count = 0;
  PetscFunctionBeginUser;
  *compact = (RdCompactRows){.blockSize = (int)parts->blockSize, .numRows = (int)n, .numGhosts = (int)parts->numGhosts};
  PetscCall(PetscMalloc1(n + 1, &rows->start));
  PetscCall(PetscMalloc1(owned->start[n] + (ghost ? ghost->start[n] : 0), &rows->columns));
  for (PetscInt i = 0; i < n; i++) {
    rows->start[i] = count;
    for (PetscInt e = owned->start[i]; e < owned->start[i + 1]; e++) rows->columns[count++] = owned->columns[e];
    if (!ghost) continue;
    for (PetscInt e = ghost->start[i]; e < ghost->start[i + 1]; e++) rows->columns[count++] = n + ghost->columns[e];
  }
  rows->start[n] = count;
  PetscCall(PetscMalloc1(parts->numGhosts, &compact->ghosts));
  PetscCall(PetscArraycpy(compact->ghosts, parts->ghosts, parts->numGhosts));
  PetscCall(RdCompactRowsComplete(comm, compact));
  PetscFunctionReturn(0);
}

void RdCompactRowsCopyBaij(const RdMatrixParts *parts, const RdCompactRows *rows) {
  const RdBlockKernels *kernels = RdBlockKernelsFind(rows->blockSize);
  const size_t size = (size_t)parts->blockSize * parts->blockSize;
  const RdBlockRows *owned = &parts->owned, *ghost = &parts->ghost;
  float *values = rows->rows.values;
  for (PetscInt first = 0, end = 0; first < owned->numRows; first = end) {
    while (end < owned->numRows && (end == first || !ghost->matrix || ghost->start[end] == ghost->start[first])) end++;
    const size_t numOwned = (owned->start[end] - owned->start[first]) * size;
    const size_t numGhost = ghost->matrix ? (ghost->start[end] - ghost->start[first]) * size : 0;
    kernels->narrow(numOwned, owned->values + owned->start[first] * size, values);
    if (numGhost) kernels->narrow(numGhost, ghost->values + ghost->start[first] * size, values + numOwned);
    values += numOwned + numGhost;
  }
}
