#include "solver/multigrid/level.h"

PetscErrorCode RdFloatRowsAllocate(RdFloatRows *rows, int numRows, int blockSize) {
  const size_t count = (size_t)rows->start[numRows] * blockSize * blockSize;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count + RD_FLOAT_PADDING, &rows->values));
  PetscCall(PetscArrayzero(rows->values + count, RD_FLOAT_PADDING));
  PetscFunctionReturn(0);
}

PetscErrorCode RdFloatRowsDestroy(RdFloatRows *rows) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree(rows->start));
  PetscCall(PetscFree(rows->columns));
  PetscCall(PetscFree(rows->values));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCompactRowsComplete(MPI_Comm comm, RdCompactRows *matrix) {
  PetscMPIInt numRanks;
  PetscLayout layout;
  PetscFunctionBeginUser;
  PetscCall(RdFloatRowsAllocate(&matrix->rows, matrix->numRows, matrix->blockSize));
  PetscCallMPI(MPI_Comm_size(comm, &numRanks));
  if (numRanks == 1) PetscFunctionReturn(0);
  PetscCall(PetscLayoutCreateFromSizes(comm, matrix->numRows, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscLayoutGetRange(layout, &matrix->firstRow, NULL));
  PetscCall(PetscSFCreate(comm, &matrix->halo));
  PetscCall(PetscSFSetGraphLayout(matrix->halo, layout, matrix->numGhosts, NULL, PETSC_OWN_POINTER, matrix->ghosts));
  PetscCall(PetscLayoutDestroy(&layout));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCompactRowsDestroy(RdCompactRows *matrix) {
  PetscFunctionBeginUser;
  PetscCall(RdFloatRowsDestroy(&matrix->rows));
  PetscCall(PetscFree(matrix->ghosts));
  PetscCall(PetscSFDestroy(&matrix->halo));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCompactRowsShare(const RdCompactRows *matrix, MPI_Datatype type, int count, void *values) {
  MPI_Datatype unit;
  int bytes;
  PetscFunctionBeginUser;
  if (!matrix->halo) PetscFunctionReturn(0);
  PetscCallMPI(MPI_Type_contiguous(count, type, &unit));
  PetscCallMPI(MPI_Type_commit(&unit));
  PetscCallMPI(MPI_Type_size(unit, &bytes));
  void *ghosts = values ? (char *)values + (size_t)matrix->numRows * bytes : NULL;
  PetscCall(PetscSFBcastBegin(matrix->halo, unit, values, ghosts, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(matrix->halo, unit, values, ghosts, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&unit));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLevelCreate(const RdCompactRows *matrix, bool borrows, RdLevel **level) {
  const size_t count = (size_t)matrix->numRows + matrix->numGhosts;
  const size_t length = count * matrix->blockSize + RD_FLOAT_PADDING;
  PetscFunctionBeginUser;
  PetscCall(PetscNew(level));
  RdLevel *l = *level;
  *l = (RdLevel){.blockSize = matrix->blockSize,
                 .numRows = matrix->numRows,
                 .numGhosts = matrix->numGhosts,
                 .matrix = *matrix,
                 .borrowsMatrix = borrows};
  PetscCall(PetscCalloc7(length, &l->x, length, &l->b, length, &l->work, length, &l->swept, count, &l->weightShare,
                         count, &l->order, count, &l->place));
  PetscCall(PetscMalloc1(length, &l->factoredDiagonal));
  PetscFunctionReturn(0);
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as there are levels
PetscErrorCode RdLevelDestroy(RdLevel **level) {
  RdLevel *l = *level;
  PetscFunctionBeginUser;
  if (!l) PetscFunctionReturn(0);
  PetscCall(RdLevelDestroy(&l->coarse));
  if (!l->borrowsMatrix) PetscCall(RdCompactRowsDestroy(&l->matrix));
  PetscCall(RdFloatRowsDestroy(&l->overlap));
  PetscCall(RdFloatRowsDestroy(&l->lower));
  PetscCall(RdFloatRowsDestroy(&l->upper));
  PetscCall(PetscSFDestroy(&l->overlapSources));
  PetscCall(PetscFree2(l->aggregate, l->coarseBlock));
  PetscCall(PetscFree7(l->x, l->b, l->work, l->swept, l->weightShare, l->order, l->place));
  PetscCall(PetscFree(l->factoredDiagonal));
  PetscCall(PetscFree(*level));
  PetscFunctionReturn(0);
}
