#include "ring.h"

#include "mesh/distribute.h"
#include "mesh/wall_distance.h"

/* The distance from a point outside to the regular polygon with a corner at (1, 0). */
static double PolygonDistance(int sides, const double *x) {
  const double half = M_PI / sides, radius = hypot(x[0], x[1]), angle = remainder(atan2(x[1], x[0]) - half, 2 * half);
  return hypot(radius * cos(angle) - cos(half), fmax(0, fabs(radius * sin(angle)) - sin(half)));
}

static void Measure(MPI_Comm comm, const RdMeshData *whole, const bool *isWall, RdLocalMesh *mesh, double **distance,
                    RdWallFoot **feet) {
  assert_int_equal(RdLocalMeshCreate(comm, whole, mesh), 0);
  *distance = malloc(sizeof(double) * mesh->numNodes);
  *feet = malloc(sizeof(RdWallFoot) * mesh->numNodes);
  assert_int_equal(RdWallDistance(mesh, isWall, *distance, *feet), 0);
}

static void AssertFoot(const RdMeshData *whole, const double *x, double distance, const RdWallFoot *foot) {
  double place[3] = {0};
  for (int k = 0; k < whole->dim; k++) {
    assert_near(RingHeight(whole, foot->wholeNodes[k]), 0, 1e-15);
    assert_between(foot->weights[k], 0, 1);
    for (int a = 0; a < whole->dim; a++)
      place[a] += foot->weights[k] * whole->coords[whole->dim * foot->wholeNodes[k] + a];
  }
  assert_int_equal(foot->patch, RING_WALL);
  assert_near(Distance(whole->dim, place, foot->x), 0, 1e-14);
  assert_near(Distance(whole->dim, place, x), distance, 1e-14);
}

/* The jitter takes the nodes off the wall's normals, so that the nearest wall node is not the answer. */
static void DistanceIsToTheSurfaceOnAnyRanks(void **state) {
  (void)state;
  const Ring rings[] = {{RD_TRIANGLE, 40, 8, 0, 0.1, 1.2, 0, 0.2},
                        {RD_QUAD, 40, 24, 0, 1e-7, 2, 0, 0},
                        {RD_HEX, 20, 4, 4, 0.3, 1.2, 0, 0.1},
                        {RD_PRISM, 20, 4, 4, 0.3, 1.2, 0, 0.1}};
  for (int r = 0; r < COUNT(rings); r++) {
    RdMeshData whole = RingMesh(rings[r]);
    RdLocalMesh meshes[2];
    double *distance[2];
    RdWallFoot *feet[2];
    for (int m = 0; m < 2; m++)
      Measure(m ? PETSC_COMM_SELF : PETSC_COMM_WORLD, &whole, (bool[3]){[RING_WALL] = true}, &meshes[m], &distance[m],
              &feet[m]);
    int *alone = malloc(sizeof(int) * whole.numNodes);
    for (int i = 0; i < whole.numNodes; i++) alone[meshes[1].wholeNode[i]] = i;
    for (int i = 0; i < meshes[0].numNodes; i++) {
      const int node = meshes[0].wholeNode[i];
      const double *x = whole.coords + (size_t)whole.dim * node;
      assert_near(distance[0][i], PolygonDistance(rings[r].around, x), 1e-14);
      assert_true((distance[0][i] == 0) == (RingHeight(&whole, node) < 1e-12));
      AssertFoot(&whole, x, distance[0][i], &feet[0][i]);
      assert_true(distance[0][i] == distance[1][alone[node]]);
      assert_memory_equal(&feet[0][i], &feet[1][alone[node]], sizeof(RdWallFoot));
    }
    for (int m = 0; m < 2; m++) {
      free(distance[m]);
      free(feet[m]);
      assert_int_equal(RdLocalMeshDestroy(&meshes[m]), 0);
    }
    free(alone);
    RdMeshDataDestroy(&whole);
  }
}

static void LargeWallsAreSearchedInBatches(void **state) {
  (void)state;
  const Ring ring = {RD_PRISM, 20, 4, 4, 0.3, 1.2, 0, 0.1};
  RdMeshData whole = RingMesh(ring);
  RdLocalMesh mesh;
  double *distance;
  RdWallFoot *feet;
  Measure(PETSC_COMM_WORLD, &whole, (bool[3]){false}, &mesh, &distance, &feet);
  assert_int_equal(RdWallDistanceInBatches(&mesh, (bool[3]){[RING_WALL] = true}, 16, distance, feet), 0);
  for (int i = 0; i < mesh.numNodes; i++) {
    const double *x = whole.coords + 3 * (size_t)mesh.wholeNode[i];
    assert_near(distance[i], PolygonDistance(ring.around, x), 1e-14);
    AssertFoot(&whole, x, distance[i], &feet[i]);
  }
  free(distance);
  free(feet);
  assert_int_equal(RdLocalMeshDestroy(&mesh), 0);
  RdMeshDataDestroy(&whole);
}

static void WithoutWallsItIsInfinite(void **state) {
  (void)state;
  RdMeshData whole = RingMesh((Ring){RD_QUAD, 12, 2, 0, 0.3, 1.2, 0, 0});
  RdLocalMesh mesh;
  double *distance;
  RdWallFoot *feet;
  Measure(PETSC_COMM_WORLD, &whole, (bool[2]){false}, &mesh, &distance, &feet);
  for (int i = 0; i < mesh.numNodes; i++) assert_true(isinf(distance[i]) && feet[i].patch < 0);
  free(distance);
  free(feet);
  assert_int_equal(RdLocalMeshDestroy(&mesh), 0);
  RdMeshDataDestroy(&whole);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(DistanceIsToTheSurfaceOnAnyRanks),
                                     cmocka_unit_test(LargeWallsAreSearchedInBatches),
                                     cmocka_unit_test(WithoutWallsItIsInfinite)};
  return PetscInitializeNoArguments() || cmocka_run_group_tests(tests, NULL, NULL) || PetscFinalize();
}
