/* The Jacobian from differences inside the elements against PETSc's MatFDColoring, on any number of ranks. */
#include "base/petsc_compat.h"
#include "operators.h"
#include "residual/jacobian.h"

static PetscErrorCode Residual(void *solver, Vec state, Vec residual, void *op) {
  (void)solver;
  return RdOperatorResidual(op, state, residual);
}

static Mat ColouredJacobian(RdOperator *op, Vec state, Mat pattern) {
  Mat matrix;
  MatColoring coloring;
  ISColoring colors;
  MatFDColoring differences;
  assert_ok(MatDuplicate(pattern, MAT_DO_NOT_COPY_VALUES, &matrix));
  assert_ok(MatColoringCreate(matrix, &coloring));
  assert_ok(MatColoringSetType(coloring, MATCOLORINGGREEDY));
  assert_ok(MatColoringApply(coloring, &colors));
  assert_ok(MatFDColoringCreate(matrix, colors, &differences));
  assert_ok(MatFDColoringSetFunction(differences, (MatFDColoringFn *)(void (*)(void))Residual, op));
  assert_ok(MatFDColoringSetType(differences, MATMFFD_DS));
  assert_ok(MatFDColoringSetParameters(differences, 1e-8, 0.1));
  assert_ok(MatFDColoringSetUp(matrix, colors, differences));
  assert_ok(MatFDColoringApply(matrix, differences, state, NULL));
  assert_ok(MatFDColoringDestroy(&differences) || ISColoringDestroy(&colors) || MatColoringDestroy(&coloring));
  return matrix;
}

static void Compare(const Instance *instance, RdOperator *op, Vec state, Mat blocks, bool central) {
  Mat element;
  double size, difference;
  assert_ok(RdJacobianAssemble(op, state, central, blocks));
  assert_ok(MatConvert(blocks, MATAIJ, MAT_INITIAL_MATRIX, &element));
  Mat coloured = ColouredJacobian(op, state, element);
  assert_ok(MatNorm(coloured, NORM_FROBENIUS, &size));
  assert_ok(MatAXPY(coloured, -1, element, SAME_NONZERO_PATTERN));
  assert_ok(MatNorm(coloured, NORM_FROBENIUS, &difference));
  AssertBelow(difference / size, 1e-5, instance, &op->scheme, "the difference of the Jacobians");
  assert_ok(MatDestroy(&element) || MatDestroy(&coloured));
}

static void CompareWithColouring(const Instance *instance, RdOperator *op, Vec state, int number) {
  Mat blocks;
  assert_ok(RdJacobianCreate(op, &blocks));
  Compare(instance, op, state, blocks, number / 2 % 3 == 0);
  assert_ok(MatDestroy(&blocks));
}

static void ElementsAgreeWithColouring(void **unused) {
  (void)unused;
  CheckEveryOperator(CompareWithColouring, MAX_SCHEMES);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(ElementsAgreeWithColouring)};
  return RunWithPetsc(tests);
}
