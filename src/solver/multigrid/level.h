/* One level of the multigrid preconditioner: a block matrix in single precision and its incomplete factors. */
#pragma once

#include <petscsf.h>
#include <stdbool.h>

/* Compressed rows of column-major blocks. */
typedef struct {
  PetscInt *start, *columns;
  float *values;
} RdFloatRows;

/* A rank's rows of a matrix. Columns from numRows on are ghosts, and each row is sorted. */
typedef struct {
  int blockSize, numRows, numGhosts;
  RdFloatRows rows;
  PetscInt firstRow, *ghosts; /* global numbers; the ghosts' are sorted */
  PetscSF halo;               /* from rows to ghosts; NULL on one rank */
} RdCompactRows;

typedef struct RdLevel {
  int blockSize, numRows, numGhosts;
  RdCompactRows matrix;
  bool borrowsMatrix;
  bool latencyBound; /* the ranks have so few rows that a visit costs only its messages */
  /* The ghosts' rows, without the columns that this rank lacks. Its factors take them in, so that the ranks' parts
     overlap: without that a nearly central scheme reflects at their edges, and the smoother diverges. */
  RdFloatRows overlap;
  PetscSF overlapSources; /* from the blocks of `matrix` to those of `overlap` */
  /* The factors number the rows and ghosts anew: `order` lists them, and `place` is its inverse. `upper` has the rows
     last to first, as the solve reads them, and in each the inverse of the diagonal block comes first. */
  int *order, *place;
  RdFloatRows lower, upper;
  /* On the diagonal blocks before they are factored. A second-order Jacobian is far from diagonally dominant, and a few
     per cent keep its incomplete factors stable. */
  float diagonalWeight;
  /* [numRows + numGhosts], the multiple of that excess which a row takes: less in thin cells, where it would outweigh
     the flow along them, and more where the factors have proved unstable. */
  float *weightShare;
  /* [numRows + numGhosts][blockSize], the diagonal that each row had when it was last factored. A row is factored again
     only once it has changed by that share of its excess weight. All are zero while there are no factors. */
  float *factoredDiagonal, bearableShare;
  int *aggregate;              /* [numRows + numGhosts], the coarse row or ghost of each */
  int *coarseBlock;            /* where each block of the matrix is summed on the coarse level */
  float *x, *b, *work, *swept; /* [numRows + numGhosts][blockSize] */
  struct RdLevel *coarse;
} RdLevel;

/* Where a level's rows and ghosts lie. It is needed only while the levels are made. */
typedef struct {
  int dim;
  double *coords;      /* [numRows + numGhosts][dim] */
  double direction[3]; /* of the flow, or zero if it has none */
} RdLevelShape;

/* The kernels read whole vector registers, so float arrays have this many entries to spare. */
enum { RD_FLOAT_PADDING = 16 };

/* Room for the blocks of rows that have their pattern. */
PetscErrorCode RdFloatRowsAllocate(RdFloatRows *rows, int numRows, int blockSize);
PetscErrorCode RdFloatRowsDestroy(RdFloatRows *rows);

/* Collective. Completes a matrix that has its sizes, pattern and ghosts. */
PetscErrorCode RdCompactRowsComplete(MPI_Comm comm, RdCompactRows *matrix);
PetscErrorCode RdCompactRowsDestroy(RdCompactRows *matrix);

/* Collective. Copies `count` numbers of a type from each row to its ghosts, which follow the rows in `values`. */
PetscErrorCode RdCompactRowsShare(const RdCompactRows *matrix, MPI_Datatype type, int count, void *values);

/* The row of the matrix or of its overlap. */
static inline const RdFloatRows *RdLevelRow(const RdLevel *level, int row, PetscInt *first, PetscInt *end) {
  const RdFloatRows *rows = row < level->numRows ? &level->matrix.rows : &level->overlap;
  const PetscInt *start = rows->start + (row < level->numRows ? row : row - level->numRows);
  *first = start[0];
  *end = start[1];
  return rows;
}

/* A level of this matrix, which it takes over unless it `borrows` it. */
PetscErrorCode RdLevelCreate(const RdCompactRows *matrix, bool borrows, RdLevel **level);

/* Destroys the coarser levels too. */
PetscErrorCode RdLevelDestroy(RdLevel **level);
