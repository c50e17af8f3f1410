#include "solver/multigrid/fill.h"

#include "mesh/graph.h"

/* A factor's columns as they are found, first row to last. */
typedef struct {
  PetscInt *start, *columns;
  size_t capacity;
} Growing;

typedef struct {
  int maxFill;
  Growing lower, upper;
  uint8_t *upperFill; /* the level of fill of each entry of `upper` */
  /* The row in progress: each column's level of fill or ABSENT, and its columns on either side of the diagonal. */
  uint8_t *fillAt;
  PetscInt *left, *right;
} Pattern;

enum { ABSENT = UINT8_MAX };

static PetscErrorCode Append(Growing *factor, int row, int count, const PetscInt *columns, uint8_t **fills) {
  PetscFunctionBeginUser;
  if ((size_t)factor->start[row] + count > factor->capacity) {
    factor->capacity = 2 * factor->capacity + count;
    PetscCall(PetscRealloc(factor->capacity * sizeof *factor->columns, &factor->columns));
    if (fills) PetscCall(PetscRealloc(factor->capacity, fills));
  }
  factor->start[row + 1] = factor->start[row] + count;
  for (int k = 0; k < count; k++) factor->columns[factor->start[row] + k] = columns[k];
  PetscFunctionReturn(0);
}

static void InsertSorted(PetscInt *list, int count, PetscInt value) {
  for (; count > 0 && list[count - 1] > value; count--) list[count] = list[count - 1];
  list[count] = value;
}

/* The left part is kept in order, as it is eliminated so. The right part has the diagonal first, and no other order. */
static PetscErrorCode PlanRow(const RdLevel *level, int row, Pattern *p) {
  PetscInt first, end;
  const PetscInt *columns = RdLevelRow(level, level->order[row], &first, &end)->columns;
  int numLeft = 0, numRight = 1;
  PetscFunctionBeginUser;
  p->right[0] = row;
  for (PetscInt e = first; e < end; e++) {
    const int column = level->place[columns[e]];
    p->fillAt[column] = 0;
    p->left[numLeft] = p->right[numRight] = column;
    numLeft += column < row;
    numRight += column > row;
  }
  RdSortShort(numLeft, p->left);
  for (int l = 0; p->maxFill && l < numLeft; l++) {
    const PetscInt k = p->left[l];
    const int base = p->fillAt[k] + 1;
    for (PetscInt e = p->upper.start[k] + 1; base <= p->maxFill && e < p->upper.start[k + 1]; e++) {
      const PetscInt column = p->upper.columns[e];
      const int fill = base + p->upperFill[e], before = p->fillAt[column];
      if (fill > p->maxFill || fill >= before) continue;
      p->fillAt[column] = (uint8_t)fill;
      if (before == ABSENT && column < row) InsertSorted(p->left, numLeft++, column);
      if (before == ABSENT && column > row) p->right[numRight++] = column;
    }
  }
  PetscCall(Append(&p->lower, row, numLeft, p->left, NULL));
  PetscCall(Append(&p->upper, row, numRight, p->right, &p->upperFill));
  for (int r = 0; r < numRight; r++) p->upperFill[p->upper.start[row] + r] = p->fillAt[p->right[r]];
  for (int r = 0; r < numRight; r++) p->fillAt[p->right[r]] = ABSENT;
  for (int l = 0; l < numLeft; l++) p->fillAt[p->left[l]] = ABSENT;
  PetscFunctionReturn(0);
}

static PetscErrorCode TakeFactor(const RdLevel *level, Growing *found, bool reversed, RdFloatRows *factor) {
  const int n = level->numRows + level->numGhosts;
  PetscInt count = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(n + 1, &factor->start));
  PetscCall(PetscMalloc1(found->start[n], &factor->columns));
  for (int i = 0; i < n; i++) {
    const int row = reversed ? n - 1 - i : i;
    factor->start[i] = count;
    for (PetscInt e = found->start[row]; e < found->start[row + 1]; e++) factor->columns[count++] = found->columns[e];
  }
  factor->start[n] = count;
  PetscCall(PetscFree(found->columns));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLevelPlanFactors(RdLevel *level, int fill) {
  const int n = level->numRows + level->numGhosts, rowsAhead = 8;
  const size_t capacity = (size_t)level->matrix.rows.start[level->numRows] * (2 + PetscMin(fill, 3)) / 3 + 1;
  Pattern p = {.maxFill = fill, .lower.capacity = capacity, .upper.capacity = capacity};
  PetscFunctionBeginUser;
  PetscCall(RdFloatRowsDestroy(&level->lower));
  PetscCall(RdFloatRowsDestroy(&level->upper));
  PetscCall(PetscMalloc1(capacity, &p.lower.columns));
  PetscCall(PetscMalloc1(capacity, &p.upper.columns));
  PetscCall(PetscMalloc1(capacity, &p.upperFill));
  PetscCall(PetscMalloc5(n + 1, &p.lower.start, n + 1, &p.upper.start, n, &p.fillAt, n + 1, &p.left, n + 1, &p.right));
  p.lower.start[0] = p.upper.start[0] = 0;
  for (int row = 0; row < n; row++) p.fillAt[row] = ABSENT;
  for (int row = 0; row < n; row++) {
    PetscInt first, end;
    const RdFloatRows *ahead = RdLevelRow(level, level->order[PetscMin(row + rowsAhead, n - 1)], &first, &end);
    __builtin_prefetch(ahead->columns + first);
    PetscCall(PlanRow(level, row, &p));
  }
  PetscCall(TakeFactor(level, &p.lower, false, &level->lower));
  PetscCall(TakeFactor(level, &p.upper, true, &level->upper));
  PetscCall(PetscFree5(p.lower.start, p.upper.start, p.fillAt, p.left, p.right));
  PetscCall(PetscFree(p.upperFill));
  PetscCall(PetscArrayzero(level->factoredDiagonal, (size_t)n * level->blockSize));
  PetscCall(RdFloatRowsAllocate(&level->lower, n, level->blockSize));
  PetscCall(RdFloatRowsAllocate(&level->upper, n, level->blockSize));
  PetscFunctionReturn(0);
}
