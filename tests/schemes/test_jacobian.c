/* The Jacobian from differences inside the elements against PETSc's MatFDColoring, on any number of ranks. */
#include "base/petsc_compat.h"
#include "mesh/distribute.h"
#include "mesh/read/read.h"
#include "residual/jacobian.h"
#include "residual/law_registry.h"
#include "with_petsc.h"

/* A smooth flow that crosses the speed of sound. */
static bool SmoothState(void *context, const double x[3], double *state, RdError *error) {
  const Law *law = context;
  (void)error;
  EACH(v, NumVariables(*law)) state[v] = 1 + 0.4 * sin((2 + v) * x[0] - 3 * x[1] + (4 - v) * x[2] + v);
  if (!IsFluid(*law)) state[0] -= 0.9;
  return true;
}

static bool OtherState(void *context, int patch, const double x[3], const double normal[3], double *state,
                       RdError *error) {
  (void)normal;
  return SmoothState(context, (double[]){x[0] + 0.1, x[1] - 0.01 * patch, x[2]}, state, error);
}

static bool SmoothFields(void *context, const double x[3], double *fields, RdError *error) {
  const Law *law = context;
  (void)error;
  EACH(f, law->equation == ADVECTION ? law->dim + 2 : 1) fields[f] = 0.2 + 0.1 * cos(x[0] + (f + 2) * x[1] - x[2] + f);
  return true;
}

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

/* The kinds of boundary move round the patches from one scheme to the next. */
static void CompareSchemes(const Instance *instance, const RdLocalMesh *mesh) {
  RdScheme schemes[MAX_SCHEMES];
  Law law = instance->law;
  EACH(s, AllSchemes(law.dim, schemes)) {
    RdBoundaryKind kinds[8];
    const double patchData[8 * RD_MAX_BOUNDARY_DATA] = {0};
    RdOperator op;
    Vec state;
    Mat blocks;
    if (schemes[s].paper) continue;
    EACH(p, 8) kinds[p] = (RdBoundaryKind)((s / 2 + 3 * p) % RD_NUM_BOUNDARY_KINDS);
    const RdProblem problem = {.law = RdLawFind(equationNames[law.equation]),
                               .kernel = instance->kernel,
                               .physics = TestPhysics(law),
                               .scheme = schemes[s],
                               .patchKinds = kinds,
                               .patchData = patchData,
                               .context = &law,
                               .fields = SmoothFields,
                               .boundaryState = OtherState,
                               .coldState = SmoothState};
    assert_ok(RdOperatorCreate(mesh, &problem, &op) || RdOperatorCreateVector(&op, &state));
    assert_ok(RdOperatorColdState(&op, state) || RdJacobianCreate(&op, &blocks));
    Compare(instance, &op, state, blocks, s / 2 % 3 == 0);
    assert_ok(MatDestroy(&blocks) || VecDestroy(&state) || RdOperatorDestroy(&op));
  }
}

static void CompareOnMesh(const char *path, double scale) {
  RdMeshData whole;
  RdLocalMesh mesh;
  RdError error;
  assert_true(RdMeshDataRead(path, scale, &whole, &error));
  assert_ok(RdLocalMeshCreate(PETSC_COMM_WORLD, &whole, &mesh));
  EACH_INSTANCE(instance)
    if (instance->law.dim == whole.dim) CompareSchemes(instance, &mesh);
  assert_ok(RdLocalMeshDestroy(&mesh));
  RdMeshDataDestroy(&whole);
}

static void OnALine(void **unused) { (void)unused, CompareOnMesh(RDSNES_SOURCE_DIR "/meshes/line.geo", 16); }
static void OnTriangles(void **unused) { (void)unused, CompareOnMesh(RDSNES_SOURCE_DIR "/meshes/wedge.geo", 12); }
static void OnTetrahedra(void **unused) { (void)unused, CompareOnMesh(RDSNES_SOURCE_DIR "/meshes/vortex3d.geo", 8); }

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(OnALine), cmocka_unit_test(OnTriangles),
                                     cmocka_unit_test(OnTetrahedra)};
  return RunWithPetsc(tests);
}
