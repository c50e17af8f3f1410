/* What works on a part of the mesh gives what the whole would: the step's matrix, and an excerpt. */
#include "operators.h"
#include "residual/excerpt.h"
#include "residual/jacobian.h"
#include "solver/multigrid/pc.h"
#include "solver/step_matrix.h"

enum { SCHEMES = 2 };

/* Patches in every part of every mesh. */
static bool IsInPatch(const RdLocalMesh *mesh, int node) {
  double x[3];
  RdLocalMeshPosition(mesh, node, x);
  return sin(7 * x[0] + 5 * x[1] + 3 * x[2]) > 0.6;
}

static void Disturb(const RdOperator *op, double share, Vec state) {
  double *q;
  assert_ok(VecGetArray(state, &q));
  EACH(e, op->mesh->numOwned * op->numVariables)
    if (IsInPatch(op->mesh, e / op->numVariables)) q[e] += share * (q[e] + 0.1);
  assert_ok(VecRestoreArray(state, &q));
}

static double RelativeDifference(Vec found, Vec wanted) {
  double difference = NAN, length = NAN;
  assert_ok(VecAXPY(found, -1, wanted) || VecNorm(found, NORM_2, &difference) || VecNorm(wanted, NORM_2, &length));
  return difference / length;
}

/* These flows are neither slow nor viscous, so the time step adds just the pace to the diagonal. */
static double DifferenceFromFresh(RdOperator *op, Vec state, double pace, Mat matrix) {
  Mat fresh = NULL;
  Vec x = NULL, found = NULL, wanted = NULL;
  assert_ok(RdJacobianCreate(op, &fresh) || RdJacobianAssemble(op, state, false, fresh) || MatShift(fresh, pace));
  assert_ok(MatCreateVecs(fresh, &x, &found) || VecDuplicate(x, &wanted) || VecSetRandom(x, NULL));
  assert_ok(MatMult(matrix, x, found) || MatMult(fresh, x, wanted));
  const double difference = RelativeDifference(found, wanted);
  assert_ok(MatDestroy(&fresh) || VecDestroy(&x) || VecDestroy(&found) || VecDestroy(&wanted));
  return difference;
}

static void Update(RdStepMatrix *matrix, const RdOperator *op, Vec state, double pace, double staleness) {
  double *paces = NULL;
  assert_ok(PetscMalloc1(op->mesh->numOwned, &paces));
  EACH(i, op->mesh->numOwned) paces[i] = pace;
  assert_ok(RdStepMatrixUpdate(matrix, state, &(RdStepNeeds){paces, false, staleness}) || PetscFree(paces));
}

static void RenewRows(const Instance *instance, RdOperator *op, Vec state, int number) {
  SNES snes = NULL;
  KSP ksp = NULL;
  Mat given = NULL;
  RdStepMatrix *matrix = NULL;
  assert_ok(SNESCreate(op->mesh->comm, &snes) || SNESSetType(snes, SNESNEWTONLS) || SNESGetKSP(snes, &ksp));
  assert_ok(RdMultigridSetDefaults(ksp) || RdStepMatrixCreate(op, snes, false, &matrix));
  assert_null(RdStepMatrixBaij(matrix));
  if (number) assert_ok(RdStepMatrixOpen(matrix));
  assert_ok(SNESGetJacobian(snes, &given, NULL, NULL, NULL));
  Update(matrix, op, state, 0.5, 0);
  Disturb(op, 0.02, state);
  Update(matrix, op, state, 0.02, 1e-3);
  AssertBelow(DifferenceFromFresh(op, state, 0.02, given), 1e-5, instance, &op->scheme, "the renewed rows' error");
  assert_ok(RdStepMatrixDestroy(&matrix) || SNESDestroy(&snes));
}

static void RenewedRowsMakeTheFreshMatrix(void **unused) {
  (void)unused;
  CheckEveryOperator(RenewRows, SCHEMES);
}

/* The chosen nodes change after the excerpt is made, and the held ones do not. */
static void CompareExcerpt(const Instance *instance, RdOperator *op, Vec state, int number) {
  RdExcerpt excerpt;
  Vec whole = NULL, own = NULL, found = NULL, wanted = NULL;
  bool *chosen = NULL;
  (void)number;
  assert_ok(PetscMalloc1(op->mesh->numNodes, &chosen));
  EACH(i, op->mesh->numNodes) chosen[i] = IsInPatch(op->mesh, i);
  assert_ok(RdExcerptCreate(op, state, chosen, &excerpt) || PetscFree(chosen));
  assert_in_range(excerpt.mesh.wholeNodes, 1, op->mesh->wholeNodes - 1);
  assert_ok(RdOperatorCreateVector(&excerpt.op, &own) || VecDuplicate(own, &found) || VecDuplicate(own, &wanted));
  Disturb(op, 0.02, state);
  assert_ok(VecDuplicate(state, &whole) || RdOperatorResidual(op, state, whole));
  assert_ok(RdExcerptTake(&excerpt, whole, wanted) || RdExcerptTake(&excerpt, state, own));
  assert_ok(RdOperatorResidual(&excerpt.op, own, found));
  AssertBelow(RelativeDifference(found, wanted), 1e-12, instance, &op->scheme, "the excerpt's error");
  assert_ok(VecDestroy(&whole) || VecDestroy(&own) || VecDestroy(&found) || VecDestroy(&wanted));
  assert_ok(RdExcerptDestroy(&excerpt));
}

static void AnExcerptHasTheWholeResidual(void **unused) {
  (void)unused;
  CheckEveryOperator(CompareExcerpt, SCHEMES);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(RenewedRowsMakeTheFreshMatrix),
                                     cmocka_unit_test(AnExcerptHasTheWholeResidual)};
  return RunWithPetsc(tests);
}
