#include "operators.h"

#include "mesh/distribute.h"
#include "mesh/read/read.h"
#include "residual/law_registry.h"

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

/* The kinds of boundary move round the patches from one scheme to the next. */
static void CheckSchemes(OperatorCheck *check, int mostSchemes, const Instance *instance, const RdLocalMesh *mesh) {
  RdScheme schemes[MAX_SCHEMES];
  Law law = instance->law;
  EACH(s, AllSchemes(law.dim, schemes)) {
    RdBoundaryKind kinds[8];
    const double patchData[8 * RD_MAX_BOUNDARY_DATA] = {0};
    RdOperator op;
    Vec state;
    if (schemes[s].paper || s >= mostSchemes) continue;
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
    assert_ok(RdOperatorColdState(&op, state));
    check(instance, &op, state, s);
    assert_ok(VecDestroy(&state) || RdOperatorDestroy(&op));
  }
}

static void CheckOnMesh(OperatorCheck *check, int mostSchemes, const char *path, double scale) {
  RdMeshData whole;
  RdLocalMesh mesh;
  RdError error;
  assert_true(RdMeshDataRead(path, scale, &whole, &error));
  assert_ok(RdLocalMeshCreate(PETSC_COMM_WORLD, &whole, &mesh));
  EACH_INSTANCE(instance)
    if (instance->law.dim == whole.dim) CheckSchemes(check, mostSchemes, instance, &mesh);
  assert_ok(RdLocalMeshDestroy(&mesh));
  RdMeshDataDestroy(&whole);
}

void CheckEveryOperator(OperatorCheck *check, int mostSchemes) {
  CheckOnMesh(check, mostSchemes, RDSNES_SOURCE_DIR "/meshes/line.geo", 16);
  CheckOnMesh(check, mostSchemes, RDSNES_SOURCE_DIR "/meshes/wedge.geo", 12);
  CheckOnMesh(check, mostSchemes, RDSNES_SOURCE_DIR "/meshes/vortex3d.geo", 8);
}
