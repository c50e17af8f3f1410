#include "analysis/transposed.h"

#include "base/process/signals.h"
#include "residual/block_rows.h"
#include "solver/multigrid/describe.h"
#include "solver/multigrid/pc.h"

enum { RESTART = 60, ITERATIONS_PER_TRY = 2 * RESTART, MOST_STRENGTH = 8 };

/* Rows are sorted and the pattern is symmetric, so the mirror images of the blocks right of the diagonal come up in
   the order in which their rows store them. */
static PetscErrorCode TransposeOwned(const RdBlockRows *rows, size_t size) {
  PetscInt *next;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(rows->numRows, &next));
  PetscCall(PetscArraycpy(next, rows->start, rows->numRows));
  for (PetscInt i = 0; i < rows->numRows; i++)
    for (PetscInt e = next[i]; e < rows->start[i + 1]; e++) {
      double *block = rows->values + e * size * size, *mirror = rows->values + next[rows->columns[e]]++ * size * size;
      for (size_t a = 0; a < size; a++)
        for (size_t b = block == mirror ? a + 1 : 0; b < size; b++) {
          const double value = block[a * size + b];
          block[a * size + b] = mirror[b * size + a];
          mirror[b * size + a] = value;
        }
    }
  PetscCall(PetscFree(next));
  PetscFunctionReturn(0);
}

/* MatTranspose would build a new pattern. A stored block, read row by row, is its own transpose. */
static PetscErrorCode Transpose(Mat matrix) {
  RdMatrixParts parts;
  PetscInt first;
  PetscFunctionBeginUser;
  PetscCall(RdMatrixGetParts(matrix, &parts));
  PetscCall(TransposeOwned(&parts.owned, parts.blockSize));
  PetscCall(MatGetOwnershipRange(matrix, &first, NULL));
  PetscCall(MatSetOption(matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_FALSE));
  for (PetscInt i = 0; i < parts.ghost.numRows; i++)
    for (size_t e = parts.ghost.start[i]; e < (size_t)parts.ghost.start[i + 1]; e++) {
      const PetscInt own = first / parts.blockSize + i;
      PetscCall(MatSetValuesBlocked(matrix, 1, &parts.ghosts[parts.ghost.columns[e]], 1, &own,
                                    parts.ghost.values + e * parts.blockSize * parts.blockSize, INSERT_VALUES));
    }
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatSetOption(matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  PetscFunctionReturn(0);
}

static PetscErrorCode CreateKsp(MPI_Comm comm, double tolerance, KSP *ksp) {
  PetscFunctionBeginUser;
  PetscCall(KSPCreate(comm, ksp));
  PetscCall(KSPSetOptionsPrefix(*ksp, "adjoint_"));
  PetscCall(RdMultigridSetDefaults(*ksp));
  PetscCall(KSPGMRESSetRestart(*ksp, RESTART));
  PetscCall(KSPSetTolerances(*ksp, tolerance, 0, PETSC_DEFAULT, ITERATIONS_PER_TRY));
  PetscCall(KSPSetFromOptions(*ksp));
  PetscFunctionReturn(0);
}

PetscErrorCode RdTransposedCheckOptions(MPI_Comm comm) {
  KSP ksp = NULL;
  PetscFunctionBeginUser;
  const PetscErrorCode code = CreateKsp(comm, PETSC_DEFAULT, &ksp);
  PetscCall(KSPDestroy(&ksp));
  PetscCall(code);
  PetscFunctionReturn(0);
}

PetscErrorCode RdTransposedCreate(const RdOperator *op, Vec state, Mat matrix, double tolerance, RdTransposed *system) {
  RdMatrixParts parts;
  PC pc;
  PetscFunctionBeginUser;
  *system = (RdTransposed){0};
  PetscCall(RdMatrixGetParts(matrix, &parts));
  RdConstraintsApplyToRows(&op->constraints, NULL, &parts);
  PetscCall(Transpose(matrix));
  PetscCall(CreateKsp(op->mesh->comm, tolerance, &system->ksp));
  PetscCall(KSPSetOperators(system->ksp, matrix, matrix));
  /* One factorisation serves several long solves, so more fill pays. */
  system->strength = 1;
  PetscCall(KSPGetPC(system->ksp, &pc));
  PetscCall(RdMultigridDescribe(pc, op, state));
  PetscCall(RdMultigridStrengthen(pc, system->strength));
  PetscFunctionReturn(0);
}

PetscErrorCode RdTransposedDestroy(RdTransposed *system) { return KSPDestroy(&system->ksp); }

static PetscErrorCode Strengthen(RdTransposed *system) {
  Mat matrix;
  PC pc;
  PetscFunctionBeginUser;
  system->strength *= 2;
  PetscCall(KSPGetPC(system->ksp, &pc));
  PetscCall(RdMultigridStrengthen(pc, system->strength));
  PetscCall(KSPGetOperators(system->ksp, &matrix, NULL));
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY)); /* makes the preconditioner set itself up again */
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(0);
}

PetscErrorCode RdTransposedSolve(RdTransposed *system, Vec rhs, Vec solution, bool *converged) {
  PetscFunctionBeginUser;
  for (;;) {
    KSPConvergedReason reason;
    PetscInt iterations;
    PetscReal guess;
    PetscBool direct;
    PetscCall(VecNorm(solution, NORM_INFINITY, &guess));
    PetscCall(PetscObjectTypeCompare((PetscObject)system->ksp, KSPPREONLY, &direct));
    PetscCall(KSPSetInitialGuessNonzero(system->ksp, guess > 0 && !direct));
    PetscCall(KSPSolve(system->ksp, rhs, solution));
    PetscCall(KSPGetConvergedReason(system->ksp, &reason));
    PetscCall(KSPGetIterationNumber(system->ksp, &iterations));
    system->iterations += (int)iterations;
    *converged = reason > 0;
    int signal = RdSignalReceived();
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &signal, 1, MPI_INT, MPI_MAX, PetscObjectComm((PetscObject)rhs)));
    if (*converged || signal || system->strength >= MOST_STRENGTH) PetscFunctionReturn(0);
    if (reason != KSP_DIVERGED_ITS) PetscCall(VecZeroEntries(solution));
    PetscCall(Strengthen(system));
  }
}
