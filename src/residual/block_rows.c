#include "residual/block_rows.h"

/* Unshifted block indices and the values are the matrix's own arrays, so they outlive the calls that restore them. */
static PetscErrorCode GetRows(RdBlockRows *rows) {
  PetscBool done;
  PetscInt numRows;
  const PetscInt *start, *columns;
  double *values;
  PetscFunctionBeginUser;
  PetscCall(MatGetRowIJ(rows->matrix, 0, PETSC_FALSE, PETSC_TRUE, &numRows, &start, &columns, &done));
  PetscCheck(done, PETSC_COMM_SELF, PETSC_ERR_SUP, "The matrix does not give its rows");
  PetscCall(MatSeqBAIJGetArray(rows->matrix, &values));
  *rows = (RdBlockRows){rows->matrix, numRows, start, columns, values, NULL};
  PetscCall(MatSeqBAIJRestoreArray(rows->matrix, &values));
  PetscCall(MatRestoreRowIJ(rows->matrix, 0, PETSC_FALSE, PETSC_TRUE, &numRows, &start, &columns, &done));
  PetscFunctionReturn(0);
}

PetscErrorCode RdMatrixGetParts(Mat matrix, RdMatrixParts *parts) {
  PetscBool parallel;
  PetscFunctionBeginUser;
  *parts = (RdMatrixParts){.owned.matrix = matrix};
  PetscCall(MatGetBlockSize(matrix, &parts->blockSize));
  PetscCall(PetscObjectTypeCompare((PetscObject)matrix, MATMPIBAIJ, &parallel));
  if (parallel) {
    PetscCall(MatMPIBAIJGetSeqBAIJ(matrix, &parts->owned.matrix, &parts->ghost.matrix, &parts->ghosts));
    PetscCall(MatGetSize(parts->ghost.matrix, NULL, &parts->numGhosts));
    parts->numGhosts /= parts->blockSize;
    PetscCall(GetRows(&parts->ghost));
  }
  PetscCall(GetRows(&parts->owned));
  PetscFunctionReturn(0);
}
