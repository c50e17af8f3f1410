/* Plain aggregation. Summing the rows and columns of a second-order Jacobian over an aggregate gives an operator
   with the dissipation of a first-order upwind scheme, which incomplete factors smooth well. */
#include "solver/multigrid/aggregate.h"

#include "mesh/graph.h"
#include "mesh/simplex.h"

/* Rows in an aggregate, by dimension: enough that a W-cycle can afford two visits to the next level. Larger ones are
   ragged on a structured grid, where they make the coarse operator unstable. */
static const int aggregateSizes[] = {[1] = 4, [2] = 4, [3] = 8};
/* Aggregates grow only along edges within this multiple of the shortest at one end, and so across thin cells. */
static const double longestEdge = 2.5;
enum { MOST_CANDIDATES = 128 };

typedef struct {
  RdLevel *level;
  const RdLevelShape *shape;
  double *shortest2; /* of each row's edges */
} Grouping;

static double Length2(const Grouping *g, PetscInt from, PetscInt to) {
  return RdPointSquare(RdPointFromTo(g->shape->dim, g->shape->coords, (int)from, (int)to));
}

/* The owned neighbour nearest to a row, among those in an aggregate or among all. -1 if there is none. */
static int NearestNeighbor(const Grouping *g, int row, bool grouped, double *length2) {
  const RdFloatRows *a = &g->level->matrix.rows;
  int nearest = -1;
  *length2 = INFINITY;
  for (PetscInt e = a->start[row]; e < a->start[row + 1]; e++) {
    const PetscInt other = a->columns[e];
    if (other == row || (grouped && (other >= g->level->numRows || g->level->aggregate[other] < 0))) continue;
    const double own = Length2(g, row, other);
    if (own < *length2) nearest = (int)other;
    if (own < *length2) *length2 = own;
  }
  return nearest;
}

enum { FREE = -1, CANDIDATE = -2 };

/* Grows an aggregate from a seed, always by the free neighbour nearest to its middle. Returns its size. */
static int Grow(const Grouping *g, int seed, int number, int size) {
  const RdFloatRows *a = &g->level->matrix.rows;
  const int dim = g->shape->dim;
  int *aggregate = g->level->aggregate, candidates[MOST_CANDIDATES], numCandidates = 0, count = 0;
  RdPoint offsets[MOST_CANDIDATES], sum = {0};
  for (int row = seed;;) {
    aggregate[row] = number;
    if (++count == size) break;
    for (PetscInt e = a->start[row]; e < a->start[row + 1] && numCandidates < MOST_CANDIDATES; e++) {
      const PetscInt other = a->columns[e];
      if (other >= g->level->numRows || aggregate[other] != FREE) continue;
      if (Length2(g, row, other) > longestEdge * longestEdge * PetscMax(g->shortest2[row], g->shortest2[other]))
        continue;
      aggregate[other] = CANDIDATE;
      offsets[numCandidates] = RdPointFromTo(dim, g->shape->coords, seed, (int)other);
      candidates[numCandidates++] = (int)other;
    }
    if (!numCandidates) break;
    int best = 0;
    double least = INFINITY;
    for (int c = 0; c < numCandidates; c++) {
      const double own = PetscSqr(count * offsets[c].x - sum.x) + PetscSqr(count * offsets[c].y - sum.y) +
                         PetscSqr(count * offsets[c].z - sum.z);
      best = own < least ? c : best;
      least = own < least ? own : least;
    }
    row = candidates[best];
    sum = (RdPoint){sum.x + offsets[best].x, sum.y + offsets[best].y, sum.z + offsets[best].z};
    candidates[best] = candidates[--numCandidates];
    offsets[best] = offsets[numCandidates];
  }
  for (int c = 0; c < numCandidates; c++) aggregate[candidates[c]] = FREE;
  return count;
}

/* Aggregates stay within a rank, and are numbered in the order of elimination. A row left alone joins a neighbour. */
static PetscErrorCode GroupRows(RdLevel *level, const RdLevelShape *shape, int *numAggregates) {
  Grouping g = {level, shape, NULL};
  int count = 0;
  const int size = aggregateSizes[shape->dim];
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(level->numRows, &g.shortest2));
  for (int row = 0; row < level->numRows; row++) {
    level->aggregate[row] = FREE;
    NearestNeighbor(&g, row, false, &g.shortest2[row]);
  }
  for (int k = 0; k < level->numRows + level->numGhosts; k++) {
    const int row = level->order[k];
    double length2;
    if (row >= level->numRows || level->aggregate[row] != FREE) continue;
    const int host = Grow(&g, row, count, size) > 1 ? -1 : NearestNeighbor(&g, row, true, &length2);
    level->aggregate[row] = host < 0 ? count++ : level->aggregate[host];
  }
  *numAggregates = count;
  PetscCall(PetscFree(g.shortest2));
  PetscFunctionReturn(0);
}

/* Finds the aggregates of the ghosts, which become the coarse level's ghosts. */
static PetscErrorCode GroupGhosts(RdLevel *level, MPI_Comm comm, RdCompactRows *coarse) {
  const int n = level->numRows;
  PetscInt numOwn = coarse->numRows, end, count = level->numGhosts, *global;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Scan(&numOwn, &end, 1, MPIU_INT, MPI_SUM, comm));
  PetscCall(PetscMalloc1(n + count + 1, &global));
  PetscCall(PetscMalloc1(count, &coarse->ghosts));
  for (int i = 0; i < n; i++) global[i] = end - numOwn + level->aggregate[i];
  PetscCall(RdCompactRowsShare(&level->matrix, MPIU_INT, 1, global));
  PetscCall(PetscArraycpy(coarse->ghosts, global + n, count));
  PetscCall(PetscSortRemoveDupsInt(&count, coarse->ghosts));
  coarse->numGhosts = (int)count;
  for (int i = n; i < n + level->numGhosts; i++) {
    PetscInt position;
    PetscCall(PetscFindInt(global[i], count, coarse->ghosts, &position));
    level->aggregate[i] = coarse->numRows + (int)position;
  }
  PetscCall(PetscFree(global));
  PetscFunctionReturn(0);
}

static PetscErrorCode PlanCoarseMatrix(RdLevel *level, RdCompactRows *coarse) {
  const RdFloatRows *a = &level->matrix.rows;
  RdFloatRows *c = &coarse->rows;
  const int numColumns = coarse->numRows + coarse->numGhosts;
  int *head, *nextMember, *position, count = 0;
  PetscInt *columns;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc4(coarse->numRows, &head, level->numRows, &nextMember, numColumns, &position,
                         a->start[level->numRows] + 1, &columns));
  PetscCall(PetscMalloc1(coarse->numRows + 1, &c->start));
  for (int j = 0; j < numColumns; j++) position[j] = -1;
  for (int j = 0; j < coarse->numRows; j++) head[j] = -1;
  for (int i = 0; i < level->numRows; i++) {
    nextMember[i] = head[level->aggregate[i]];
    head[level->aggregate[i]] = i;
  }
  for (int r = 0; r < coarse->numRows; r++) {
    const int first = count;
    c->start[r] = first;
    for (int i = head[r]; i >= 0; i = nextMember[i])
      for (PetscInt e = a->start[i]; e < a->start[i + 1]; e++) {
        const int column = level->aggregate[a->columns[e]];
        columns[count] = column;
        count += position[column] < first;
        position[column] = first;
      }
    RdSortShort(count - first, columns + first);
    for (int j = first; j < count; j++) position[columns[j]] = j;
    for (int i = head[r]; i >= 0; i = nextMember[i])
      for (PetscInt e = a->start[i]; e < a->start[i + 1]; e++)
        level->coarseBlock[e] = position[level->aggregate[a->columns[e]]];
  }
  c->start[coarse->numRows] = count;
  PetscCall(PetscMalloc1(count, &c->columns));
  PetscCall(PetscArraycpy(c->columns, columns, count));
  PetscCall(PetscFree4(head, nextMember, position, columns));
  PetscFunctionReturn(0);
}

/* An aggregate lies at the mean of its rows, and is as round as the roundest. */
static PetscErrorCode PlaceAggregates(const RdLevel *level, RdLevelShape *shape) {
  const RdLevel *coarse = level->coarse;
  const size_t dim = shape->dim;
  double *coords;
  int *sizes;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1((coarse->numRows + coarse->numGhosts) * dim, &coords));
  PetscCall(PetscCalloc1(coarse->numRows, &sizes));
  for (size_t i = 0; i < (size_t)level->numRows; i++) {
    const size_t k = level->aggregate[i];
    sizes[k]++;
    for (size_t d = 0; d < dim; d++) coords[k * dim + d] += shape->coords[i * dim + d];
    coarse->weightShare[k] = PetscMax(coarse->weightShare[k], level->weightShare[i]);
  }
  for (size_t k = 0; k < (size_t)coarse->numRows; k++)
    for (size_t d = 0; d < dim; d++) coords[k * dim + d] /= sizes[k];
  PetscCall(PetscFree(sizes));
  PetscCall(PetscFree(shape->coords));
  shape->coords = coords;
  PetscCall(RdCompactRowsShare(&coarse->matrix, MPI_DOUBLE, shape->dim, coords));
  PetscCall(RdCompactRowsShare(&coarse->matrix, MPI_FLOAT, 1, coarse->weightShare));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLevelAggregate(RdLevel *level, RdLevelShape *shape) {
  const MPI_Comm comm = level->matrix.halo ? PetscObjectComm((PetscObject)level->matrix.halo) : PETSC_COMM_SELF;
  RdCompactRows coarse = {.blockSize = level->blockSize};
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(level->numRows + level->numGhosts, &level->aggregate, level->matrix.rows.start[level->numRows],
                         &level->coarseBlock));
  PetscCall(GroupRows(level, shape, &coarse.numRows));
  if (level->matrix.halo) PetscCall(GroupGhosts(level, comm, &coarse));
  PetscCall(PlanCoarseMatrix(level, &coarse));
  PetscCall(RdCompactRowsComplete(comm, &coarse));
  PetscCall(RdLevelCreate(&coarse, false, &level->coarse));
  PetscCall(PlaceAggregates(level, shape));
  PetscFunctionReturn(0);
}
