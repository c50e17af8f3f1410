/* Direct access to the storage of a block matrix: PETSc's BAIJ, or our compact one. */
#pragma once

#include <petscmat.h>
#include <stdbool.h>

/* Compressed block rows, with column-major blocks. The entries are in one of the two arrays, and the other is NULL. */
typedef struct {
  Mat matrix;
  PetscInt numRows;
  const PetscInt *start, *columns;
  double *values;
  float *singles;
} RdBlockRows;

/* A rank's rows: the columns that it owns, and those of other ranks, whose global numbers are `ghosts`, sorted.
   On one rank `ghost.matrix` is NULL. So it is in a compact matrix, whose ghosts follow the owned columns. */
typedef struct {
  RdBlockRows owned, ghost;
  PetscInt blockSize, numGhosts;
  const PetscInt *ghosts;
} RdMatrixParts;

/* Of a BAIJ matrix. The arrays stay valid while it keeps its pattern. */
PetscErrorCode RdMatrixGetParts(Mat matrix, RdMatrixParts *parts);

/* The position of a column that the row is known to have. */
static inline PetscInt RdBlockRowsFind(const RdBlockRows *rows, PetscInt row, PetscInt column) {
  PetscInt position = rows->start[row];
  for (PetscInt p = position; p < rows->start[row + 1]; p++) position += rows->columns[p] < column;
  return position;
}

/* These two copy the `count` entries from `first` on, in either precision. */
static inline void RdBlockRowsRead(const RdBlockRows *rows, size_t first, size_t count, double *entries) {
  for (size_t e = 0; e < count; e++) entries[e] = rows->singles ? rows->singles[first + e] : rows->values[first + e];
}

static inline void RdBlockRowsWrite(const RdBlockRows *rows, size_t first, size_t count, const double *entries) {
  for (size_t e = 0; rows->singles && e < count; e++) rows->singles[first + e] = (float)entries[e];
  for (size_t e = 0; !rows->singles && e < count; e++) rows->values[first + e] = entries[e];
}
