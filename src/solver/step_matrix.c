#include "solver/step_matrix.h"

#include <petsc/private/petscimpl.h>

#include "base/petsc_compat.h"
#include "residual/jacobian.h"
#include "solver/multigrid/compact.h"
#include "solver/multigrid/pc.h"
#include "solver/tuning.h"

/* Picking rows costs more than it saves once this share of the nodes has moved. */
static const double mostMoved = 0.6;

struct RdStepMatrix {
  RdOperator *op;
  SNES snes;
  Mat own, converted; /* the latter is a copy for a preconditioner that needs AIJ */
  bool compact;
  MatFDColoring coloring;
  bool holds, steady;
  PetscObjectState left; /* of the SNES's matrix. PETSc may change it, as -ksp_diagonal_scale does */
  double homotopy;       /* of the rows */
  double *anchor;        /* with ghosts: each node's state when it last renewed the rows about it */
  float *shift;          /* what the diagonal blocks hold besides the Jacobian */
  bool *moved, *stale;
};

static PetscErrorCode CreateColoring(RdStepMatrix *m) {
  PetscErrorCode (*function)(SNES, Vec, Vec, void *);
  void *context;
  MatColoring method;
  ISColoring colors;
  PetscFunctionBeginUser;
  PetscCall(SNESGetFunction(m->snes, NULL, &function, &context));
  PetscCall(MatColoringCreate(m->own, &method));
  PetscCall(MatColoringSetDistance(method, 2));
  PetscCall(MatColoringSetType(method, MATCOLORINGSL));
  PetscCall(MatColoringSetFromOptions(method));
  PetscCall(MatColoringApply(method, &colors));
  PetscCall(MatColoringDestroy(&method));
  PetscCall(MatFDColoringCreate(m->own, colors, &m->coloring));
  PetscCall(MatFDColoringSetFunction(m->coloring, (MatFDColoringFn *)(void (*)(void))function, context));
  PetscCall(MatFDColoringSetType(m->coloring, MATMFFD_DS));
  PetscCall(MatFDColoringSetParameters(m->coloring, m->op->numVariables > 1 ? 2e-8 : 2e-10, 1));
  PetscCall(MatFDColoringSetFromOptions(m->coloring));
  PetscCall(MatFDColoringSetUp(m->own, colors, m->coloring));
  PetscCall(ISColoringDestroy(&colors));
  PetscFunctionReturn(0);
}

PetscErrorCode RdStepMatrixCreate(RdOperator *op, SNES snes, bool coloring, RdStepMatrix **matrix) {
  const size_t numNodes = op->mesh->numNodes, size = op->numVariables;
  RdMatrixKind kind;
  PetscFunctionBeginUser;
  PetscCall(RdTuningChooseMatrix(snes, &kind));
  PetscCall(PetscNew(matrix));
  RdStepMatrix *m = *matrix;
  *m = (RdStepMatrix){.op = op, .snes = snes, .compact = kind == RD_MATRIX_COMPACT && !coloring};
  PetscCall(PetscMalloc4(numNodes * size, &m->anchor, op->mesh->numOwned * size * size, &m->shift, numNodes, &m->moved,
                         numNodes, &m->stale));
  PetscCall(m->compact ? RdCompactCreate(op->mesh, op->numVariables, &m->own) : RdJacobianCreate(op, &m->own));
  if (coloring) PetscCall(CreateColoring(m));
  if (kind == RD_MATRIX_AIJ) PetscCall(MatConvert(m->own, MATAIJ, MAT_INITIAL_MATRIX, &m->converted));
  Mat given = m->converted ? m->converted : m->own, action;
  PetscCall(SNESGetJacobian(snes, &action, NULL, NULL, NULL));
  PetscCall(SNESSetJacobian(snes, action ? action : given, given, NULL, NULL));
  PetscFunctionReturn(0);
}

PetscErrorCode RdStepMatrixDestroy(RdStepMatrix **matrix) {
  RdStepMatrix *m = *matrix;
  PetscFunctionBeginUser;
  if (!m) PetscFunctionReturn(0);
  PetscCall(MatFDColoringDestroy(&m->coloring));
  PetscCall(MatDestroy(&m->own));
  PetscCall(MatDestroy(&m->converted));
  PetscCall(PetscFree4(m->anchor, m->shift, m->moved, m->stale));
  PetscCall(PetscFree(*matrix));
  PetscFunctionReturn(0);
}

PetscErrorCode RdStepMatrixOpen(RdStepMatrix *m) {
  Mat blocks, action;
  KSP ksp;
  PetscFunctionBeginUser;
  if (!m->compact) PetscFunctionReturn(0);
  PetscCall(SNESGetKSP(m->snes, &ksp));
  PetscCall(KSPReset(ksp));
  PetscCall(RdJacobianCreate(m->op, &blocks));
  PetscCall(SNESGetJacobian(m->snes, &action, NULL, NULL, NULL));
  PetscCall(SNESSetJacobian(m->snes, action == m->own ? blocks : action, blocks, NULL, NULL));
  PetscCall(MatDestroy(&m->own));
  m->own = blocks;
  m->compact = m->holds = false;
  PetscFunctionReturn(0);
}

Mat RdStepMatrixBaij(const RdStepMatrix *matrix) { return matrix->compact ? NULL : matrix->own; }

void RdStepMatrixForget(RdStepMatrix *matrix) { matrix->holds = false; }

/* Marks the nodes that have moved, and returns their number. */
static int FindMoved(RdStepMatrix *m, const double *state, double staleness) {
  const RdProblem *problem = m->op->problem;
  const int numNodes = m->op->mesh->numNodes;
  double *distance = m->op->ghostedSums;
  int count = 0;
  problem->kernel->distance(&problem->physics, numNodes, state, m->anchor, distance);
  for (int i = 0; i < numNodes; i++) count += m->moved[i] = !(distance[i] <= staleness);
  return count;
}

static void MarkStaleRows(RdStepMatrix *m) {
  const RdLocalMesh *mesh = m->op->mesh;
  const size_t corners = mesh->dim + 1;
  for (int i = 0; i < mesh->numNodes; i++) m->stale[i] = false;
  for (const int *cell = mesh->cells; cell < mesh->cells + mesh->numCells * corners; cell += corners) {
    bool touched = false;
    for (size_t k = 0; k < corners; k++) touched |= m->moved[cell[k]];
    for (size_t k = 0; touched && k < corners; k++) m->stale[cell[k]] = cell[k] < mesh->numOwned;
  }
}

/* The rows that were kept still hold the last shift. It is remembered as it was added, so that it leaves no trace. */
static void ReplaceShift(RdStepMatrix *m, const RdBlockRows *rows, const bool *renewed, const double *state,
                         const double *paces) {
  const size_t length = (size_t)m->op->numVariables * m->op->numVariables;
  size_t diagonal[RD_INERTIA_RUN] = {0};
  RdInertiaRun run;
  for (int first = 0; first < rows->numRows; first += RD_INERTIA_RUN) {
    for (int i = first; i < PetscMin(first + RD_INERTIA_RUN, rows->numRows); i++) {
      diagonal[i - first] = RdBlockRowsFind(rows, i, i) * length;
      if (rows->singles) __builtin_prefetch(rows->singles + diagonal[i - first], 1);
      if (rows->singles) __builtin_prefetch(rows->singles + diagonal[i - first] + length - 1, 1);
    }
    const size_t count = RdOperatorInertia(m->op, state, paces, first, run);
    for (size_t k = 0; k < count; k++) {
      float *restrict held = m->shift + (first + k) * length;
      const double *restrict shift = run + k * length;
      if (!renewed || renewed[first + k]) memset(held, 0, length * sizeof *held);
      if (rows->singles)
        for (size_t e = 0; e < length; e++) rows->singles[diagonal[k] + e] += (float)shift[e] - held[e];
      else
        for (size_t e = 0; e < length; e++) rows->values[diagonal[k] + e] += (double)(float)shift[e] - held[e];
      for (size_t e = 0; e < length; e++) held[e] = (float)shift[e];
    }
  }
}

static PetscErrorCode Assemble(RdStepMatrix *m, Vec state, const RdStepNeeds *needs, bool *changed) {
  const RdLocalMesh *mesh = m->op->mesh;
  const size_t size = m->op->numVariables;
  RdKernelInput input;
  RdMatrixParts parts;
  PetscFunctionBeginUser;
  PetscCall(RdOperatorInput(m->op, state, &input));
  const bool holds = m->holds && m->homotopy == m->op->scheme.homotopy;
  const int numMoved = holds ? FindMoved(m, input.state, needs->staleness) : mesh->numNodes;
  *changed = !holds || numMoved > 0 || !m->steady || !needs->steady;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, changed, 1, MPI_C_BOOL, MPI_LOR, mesh->comm));
  if (!*changed) PetscFunctionReturn(0);
  const bool *renewed = !holds || numMoved > mostMoved * mesh->numNodes ? NULL : m->stale;
  if (renewed) MarkStaleRows(m);
  for (size_t i = 0; i < (size_t)mesh->numNodes; i++)
    for (size_t e = i * size; (!renewed || m->moved[i]) && e < (i + 1) * size; e++) m->anchor[e] = input.state[e];
  PetscCall(RdCompactGetParts(m->own, &parts));
  PetscCall(RdJacobianAssembleRows(m->op, &input, false, renewed, &parts));
  ReplaceShift(m, &parts.owned, renewed, input.state, needs->paces);
  m->holds = true;
  m->steady = needs->steady;
  m->homotopy = m->op->scheme.homotopy;
  PetscCall(MatAssemblyBegin(m->own, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(m->own, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(0);
}

PetscErrorCode RdStepMatrixUpdate(RdStepMatrix *m, Vec state, const RdStepNeeds *needs) {
  const PetscObject given = (PetscObject)(m->converted ? m->converted : m->own);
  PetscObjectState found;
  bool changed = true;
  PetscFunctionBeginUser;
  PetscCall(PetscObjectStateGet(given, &found));
  m->holds &= found == m->left;
  PetscCall(m->coloring ? MatFDColoringApply(m->own, m->coloring, state, m->snes)
                        : Assemble(m, state, needs, &changed));
  if (m->converted && changed) PetscCall(MatConvert(m->own, MATAIJ, MAT_REUSE_MATRIX, &m->converted));
  PetscCall(PetscObjectStateGet(given, &m->left));
  PetscFunctionReturn(0);
}
