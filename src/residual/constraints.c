#include "residual/constraints.h"

#include "base/reporting/collective.h"
#include "residual/law_registry.h"
#include "residual/rings.h"

/* Faces of one patch whose normals are nearer than this cosine are one smooth surface at their node. */
static const double smoothCosine = 0.7;
/* An equation with less than this left beside those already replaced is one of them. */
static const double leastNewPart = 0.5;
enum { MOST_SURFACES = 6 };

/* The surfaces that meet at a node. A normal is the sum over the faces. */
typedef struct {
  int count, patch[MOST_SURFACES];
  double normal[MOST_SURFACES][3], area;
  const double *axis; /* that it lies on, or NULL */
  double surround;    /* then the area of the faces opposite it */
} Corner;

static double Inner(int size, const double *a, const double *b) {
  double sum = 0;
  for (int v = 0; v < size; v++) sum += a[v] * b[v];
  return sum;
}

static void AddFace(Corner *corner, int patch, const double normal[3]) {
  const double area = sqrt(Inner(3, normal, normal));
  int s = 0;
  for (; s < corner->count; s++) {
    const double *sum = corner->normal[s];
    if (corner->patch[s] == patch && Inner(3, sum, normal) > smoothCosine * area * sqrt(Inner(3, sum, sum))) break;
  }
  corner->area += area;
  if (s == MOST_SURFACES) return;
  if (s == corner->count) corner->patch[corner->count++] = patch;
  for (int d = 0; d < 3; d++) corner->normal[s][d] += normal[d];
}

/* Adds a constraint unless its equation is already replaced, by Gram-Schmidt against those that are. */
static void AddConstraint(int size, RdLawConstraint constraint, double *keep, double *hold) {
  double equation[RD_MAX_VARIABLES], row[RD_MAX_VARIABLES];
  for (int v = 0; v < size; v++) {
    equation[v] = Inner(size, keep + (size_t)v * size, constraint.equation);
    row[v] = constraint.row[v];
    for (int m = 0; m < size; m++) row[v] -= constraint.equation[m] * hold[m * size + v];
  }
  const double length2 = Inner(size, equation, equation);
  for (int v = 0; length2 > leastNewPart * leastNewPart && v < size; v++)
    for (int m = 0; m < size; m++) {
      keep[v * size + m] -= equation[v] * equation[m] / length2;
      hold[v * size + m] += equation[v] * row[m] / length2;
    }
}

/* On an axis every vector lies along it. Returns how many vectors that holds. */
static int HoldAlongAxis(const RdProblem *problem, const double axis[3], double *keep, double *hold) {
  const int dim = problem->physics.dim;
  const RdVectorPlaces vectors = RdLawVectors(problem->law, dim);
  for (int k = 0; k < vectors.count; k++)
    for (int a = 0; a < dim; a++) {
      RdLawConstraint across = {0};
      for (int b = 0; b < dim; b++)
        across.equation[vectors.first[k] + b] = across.row[vectors.first[k] + b] = (a == b) - axis[a] * axis[b];
      AddConstraint(vectors.width, across, keep, hold);
    }
  return vectors.count;
}

/* The boundary that holds most comes first, so a wall wins over a plane of symmetry. `count` gets how many it holds. */
static bool ConstrainNode(const RdProblem *problem, const Corner *corner, const double x[3], double *keep, double *hold,
                          int *count, RdError *error) {
  const int size = problem->kernel->numVariables;
  RdLawConstraint constraints[MOST_SURFACES][RD_MAX_VARIABLES];
  int counts[MOST_SURFACES];
  *count = 0;
  for (int s = 0; s < corner->count; s++) {
    const int patch = corner->patch[s];
    double state[RD_MAX_VARIABLES];
    RdLawBoundaryPoint point = {.kind = problem->patchKinds[patch],
                                .data = problem->patchData + (size_t)patch * RD_MAX_BOUNDARY_DATA,
                                .state = state};
    for (int d = 0; d < 3; d++)
      point.unit[d] = corner->normal[s][d] / sqrt(Inner(3, corner->normal[s], corner->normal[s]));
    if (RdBoundaryNeedsState(point.kind) &&
        !problem->boundaryState(problem->context, patch, x, point.unit, state, error))
      return false;
    counts[s] = problem->law->constrain ? problem->law->constrain(&problem->physics, &point, constraints[s]) : 0;
    *count = PetscMax(*count, counts[s]);
  }
  for (int e = 0; e < size * size; e++) {
    keep[e] = e % (size + 1) == 0;
    hold[e] = 0;
  }
  const int numAcross = corner->axis ? HoldAlongAxis(problem, corner->axis, keep, hold) : 0;
  for (int held = *count; held > 0; held--)
    for (int s = 0; s < corner->count; s++)
      for (int k = 0; counts[s] == held && k < held; k++) AddConstraint(size, constraints[s][k], keep, hold);
  *count += numAcross;
  return true;
}

/* The direction of the axis on which a corner of a cell lies, of a periodic rotation or a body of revolution; or NULL.
 */
static const double *AxisAt(const RdLocalMesh *mesh, const RdProblem *problem, int cell, int k) {
  static const double alongX[3] = {1, 0, 0};
  if (problem->physics.axisymmetric) return RdRingIsPoint(mesh, cell, k) ? alongX : NULL;
  return RdLocalMeshAxisAt(mesh, mesh->cells[(size_t)cell * (mesh->dim + 1) + k]);
}

/* What the residuals of a cell are multiplied by, and so the constraints beside them. */
static double Sweep(const RdLocalMesh *mesh, const RdProblem *problem, int cell) {
  double ring[RD_RING_VALUES];
  return problem->physics.axisymmetric ? RdRingOfCell(mesh, cell, ring) : 1;
}

static bool MayHaveAxis(const RdLocalMesh *mesh, const RdProblem *problem) {
  return mesh->images || problem->physics.axisymmetric;
}

/* `place` gives each owned node on a boundary or an axis its corner, and the others -1. */
static PetscErrorCode FindCorners(const RdLocalMesh *mesh, const RdProblem *problem, int *place, int *count,
                                  Corner **corners) {
  const size_t width = mesh->dim + 1;
  PetscFunctionBeginUser;
  *count = 0;
  for (int i = 0; i < mesh->numOwned; i++) place[i] = RdLocalMeshAxisAt(mesh, i) ? (*count)++ : -1;
  for (const RdLocalFace *face = mesh->faces; face < mesh->faces + mesh->numFaces; face++)
    for (int k = 0; k <= mesh->dim; k++) {
      const int node = mesh->cells[face->cell * width + k];
      if (k != face->opposite && node < mesh->numOwned && place[node] < 0) place[node] = (*count)++;
    }
  PetscCall(PetscCalloc1(*count, corners));
  for (const RdLocalFace *face = mesh->faces; face < mesh->faces + mesh->numFaces; face++) {
    double normal[3];
    int nodes[3];
    RdLocalMeshFaceGeometry(mesh, face, nodes, normal);
    for (int d = 0; d < mesh->dim; d++) normal[d] *= Sweep(mesh, problem, face->cell);
    for (int k = 0; k < mesh->dim; k++)
      if (nodes[k] < mesh->numOwned) AddFace(&(*corners)[place[nodes[k]]], face->patch, normal);
  }
  for (int cell = 0; MayHaveAxis(mesh, problem) && cell < mesh->numCells; cell++)
    for (int k = 0; k <= mesh->dim; k++) {
      const int node = mesh->cells[cell * width + k];
      double normals[4][3];
      if (node >= mesh->numOwned || place[node] < 0 || !AxisAt(mesh, problem, cell, k)) continue;
      RdLocalMeshCellGeometry(mesh, cell, normals);
      (*corners)[place[node]].axis = AxisAt(mesh, problem, cell, k);
      (*corners)[place[node]].surround += Sweep(mesh, problem, cell) * sqrt(RdSquaredLength(normals[k], 3));
    }
  PetscFunctionReturn(0);
}

PetscErrorCode RdConstraintsRefresh(const RdLocalMesh *mesh, const RdProblem *problem, RdConstraints *c) {
  const size_t blockSize = (size_t)problem->kernel->numVariables * problem->kernel->numVariables;
  Corner *corners;
  int *place, numCorners;
  RdError error;
  bool ok = true;
  PetscFunctionBeginUser;
  if (!problem->law->constrain && !MayHaveAxis(mesh, problem)) PetscFunctionReturn(0);
  PetscCall(RdConstraintsDestroy(c));
  c->datum = problem->physics.datum;
  c->size = problem->kernel->numVariables;
  PetscCall(PetscMalloc1(mesh->numOwned, &place));
  PetscCall(FindCorners(mesh, problem, place, &numCorners, &corners));
  PetscCall(PetscMalloc4(numCorners, &c->nodes, numCorners * blockSize, &c->keep, numCorners * blockSize, &c->hold,
                         numCorners, &c->scale));
  for (int i = 0; ok && i < mesh->numOwned; i++) {
    double x[3];
    int held;
    if (place[i] < 0) continue;
    RdLocalMeshPosition(mesh, i, x);
    ok = ConstrainNode(problem, &corners[place[i]], x, c->keep + c->count * blockSize, c->hold + c->count * blockSize,
                       &held, &error);
    c->scale[c->count] = corners[place[i]].axis ? corners[place[i]].surround : corners[place[i]].area;
    c->nodes[c->count] = i;
    c->count += held > 0;
  }
  PetscCall(PetscFree(place));
  PetscCall(PetscFree(corners));
  PetscCall(RdCheckAll(mesh->comm, ok, &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdConstraintsDestroy(RdConstraints *c) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree4(c->nodes, c->keep, c->hold, c->scale));
  *c = (RdConstraints){0};
  PetscFunctionReturn(0);
}

/* x <- matrix x */
static void Multiply(size_t size, const double *matrix, double *x) {
  double product[RD_MAX_VARIABLES];
  for (size_t v = 0; v < size; v++) product[v] = Inner((int)size, matrix + v * size, x);
  memcpy(x, product, size * sizeof *x);
}

/* hold q, for the k-th node */
static void Violation(const RdConstraints *c, size_t k, const double *stored, double *violation) {
  const size_t size = c->size;
  for (size_t v = 0; v < size; v++) violation[v] = stored[v] + c->datum[v];
  Multiply(size, c->hold + k * size * size, violation);
}

void RdConstraintsApply(const RdConstraints *c, const double *state, double *residual) {
  const size_t size = c->size;
  for (size_t k = 0; k < (size_t)c->count; k++) {
    double *r = residual + c->nodes[k] * size, violation[RD_MAX_VARIABLES];
    Multiply(size, c->keep + k * size * size, r);
    Violation(c, k, state + c->nodes[k] * size, violation);
    for (size_t v = 0; v < size; v++) r[v] += c->scale[k] * violation[v];
  }
}

static void ProjectRow(const RdBlockRows *rows, int row, size_t size, const double *keep) {
  for (size_t column = rows->start[row] * size; column < rows->start[row + 1] * size; column++) {
    double entries[RD_MAX_VARIABLES];
    RdBlockRowsRead(rows, column * size, size, entries);
    Multiply(size, keep, entries);
    RdBlockRowsWrite(rows, column * size, size, entries);
  }
}

void RdConstraintsApplyToRows(const RdConstraints *c, const bool *wanted, const RdMatrixParts *jacobian) {
  const size_t size = c->size;
  for (size_t k = 0; k < (size_t)c->count; k++) {
    const int row = c->nodes[k];
    double diagonal[RD_MAX_VARIABLES * RD_MAX_VARIABLES] = {0};
    if (wanted && !wanted[row]) continue;
    ProjectRow(&jacobian->owned, row, size, c->keep + k * size * size);
    if (jacobian->ghost.matrix) ProjectRow(&jacobian->ghost, row, size, c->keep + k * size * size);
    const size_t first = RdBlockRowsFind(&jacobian->owned, row, row) * size * size;
    RdBlockRowsRead(&jacobian->owned, first, size * size, diagonal);
    for (size_t v = 0; v < size; v++)
      for (size_t m = 0; m < size; m++) diagonal[m * size + v] += c->scale[k] * c->hold[(k * size + v) * size + m];
    RdBlockRowsWrite(&jacobian->owned, first, size * size, diagonal);
  }
}

void RdConstraintsProjectBlocks(const RdConstraints *c, int first, int count, double *blocks) {
  const size_t size = c->size;
  size_t k = 0;
  for (size_t end = c->count; k < end;) {
    const size_t middle = (k + end) / 2;
    if (c->nodes[middle] < first)
      k = middle + 1;
    else
      end = middle;
  }
  for (; k < (size_t)c->count && c->nodes[k] < first + count; k++)
    for (size_t v = 0; v < size; v++)
      Multiply(size, c->keep + k * size * size, blocks + ((c->nodes[k] - first) * size + v) * size);
}

void RdConstraintsTakeReactions(const RdConstraints *c, double *residual) {
  const size_t size = c->size;
  for (size_t k = 0; k < (size_t)c->count; k++) {
    double *r = residual + c->nodes[k] * size, kept[RD_MAX_VARIABLES];
    memcpy(kept, r, size * sizeof *r);
    Multiply(size, c->keep + k * size * size, kept);
    for (size_t v = 0; v < size; v++) r[v] -= kept[v];
  }
}

/* keep <- (1 - hold) keep, of which `hold` sees nothing. */
void RdConstraintsMakeInvariant(RdConstraints *c, const double *rates) {
  const size_t size = c->size;
  for (size_t k = 0; k < (size_t)c->count; k++) {
    double *keep = c->keep + k * size * size, column[RD_MAX_VARIABLES];
    for (size_t m = 0; m < size; m++) {
      for (size_t v = 0; v < size; v++) column[v] = keep[v * size + m];
      Multiply(size, c->hold + k * size * size, column);
      for (size_t v = 0; v < size; v++) keep[v * size + m] -= column[v];
    }
    c->scale[k] = rates[c->nodes[k]];
  }
}

/* The first pass goes by way of primitive variables, so that stopping the flow at a wall does not heat it. */
void RdConstraintsEnforce(const RdConstraints *c, const RdProblem *problem, double *state) {
  const size_t size = c->size;
  const RdLawSlice velocity = RdLawVariableSlice(problem->law, problem->physics.dim, problem->law->velocity);
  for (size_t k = 0; k < (size_t)c->count; k++) {
    double *q = state + c->nodes[k] * size, before[RD_MAX_VARIABLES], after[RD_MAX_VARIABLES];
    problem->kernel->toPrimitive(&problem->physics, 1, q, before);
    for (int pass = 0; pass < 2; pass++) {
      Violation(c, k, q, after);
      for (size_t v = 0; v < size; v++) q[v] -= after[v];
      if (pass) break;
      problem->kernel->toPrimitive(&problem->physics, 1, q, after);
      memcpy(before + velocity.first, after + velocity.first, velocity.count * sizeof *after);
      problem->kernel->fromPrimitive(&problem->physics, 1, before, q);
    }
  }
}
