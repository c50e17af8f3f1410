#include "spread.h"

#include "mesh/coarse_level.h"
#include "mesh/distribute.h"
#include "mesh/interpolation.h"
#include "mesh/partition.h"
#include "mesh/simplex.h"
#include "mesh/sketch.h"

static double Sum(double own) {
  MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
  return own;
}

static void SharesAreEvenAndGatherAgain(void **state) {
  (void)state;
  const Ring rings[] = {{RD_TRIANGLE, 17, 5, 0, 0.3, 1.2, 0, 0.1}, {RD_HEX, 13, 4, 2, 0.3, 1.2, 0, 0.1}};
  for (int r = 0; r < COUNT(rings); r++) {
    RdMeshData whole = RingMesh(rings[r]);
    RdMeshShare share = ShareOf(&whole);
    assert_near(share.rows.numNodes, (double)whole.numNodes / NumRanks(), 1);
    assert_near(share.rows.numCells, (double)whole.numCells / NumRanks(), 6);
    AssertGathers(&share, &whole);
    assert_ok(RdMeshShareDestroy(&share));
    RdMeshDataDestroy(&whole);
  }
}

static const char *const partitioners[] = {
    "shell",
#ifdef PETSC_HAVE_PTSCOTCH
    "ptscotch",
#endif
#ifdef PETSC_HAVE_PARMETIS
    "parmetis",
#endif
};

static int *Owners(const RdMeshShare *share, const char *partitioner) {
  RdPortion own;
  int *owner = malloc(sizeof(int) * (share->rows.numNodes + 1));
  assert_ok(PetscOptionsSetValue(NULL, "-petscpartitioner_type", partitioner));
  assert_ok(RdPortionOfOwnCells(share, &own));
  assert_ok(RdPartition(share, &own, 0, owner));
  assert_ok(PetscOptionsClearValue(NULL, "-petscpartitioner_type"));
  assert_ok(RdPortionDestroy(&own));
  return owner;
}

/* Each line out from the wall is known by its angle. */
static void AssertLinesAreWhole(const char *partitioner) {
  enum { AROUND = 120 };
  RdMeshData whole = RingMesh((Ring){RD_QUAD, AROUND, 20, 0, 1e-6, 1.5, 0, 0});
  RdMeshShare share = ShareOf(&whole);
  int *owner = Owners(&share, partitioner), extremes[AROUND][2], numLines = 0;
  for (int line = 0; line < AROUND; line++) extremes[line][0] = extremes[line][1] = -NumRanks();
  for (size_t row = 0; row < (size_t)share.rows.numNodes; row++) {
    const double *x = share.rows.coords + 2 * row;
    int *extreme = extremes[(lrint(atan2(x[1], x[0]) * AROUND / (2 * M_PI)) + AROUND) % AROUND];
    extreme[0] = PetscMax(extreme[0], owner[row]);
    extreme[1] = PetscMax(extreme[1], -owner[row]);
  }
  MPI_Allreduce(MPI_IN_PLACE, extremes, 2 * AROUND, MPI_INT, MPI_MAX, PETSC_COMM_WORLD);
  for (int line = 0; line < AROUND; line++) {
    assert_int_equal(extremes[line][0], -extremes[line][1]);
    numLines += extremes[line][0] == Rank();
  }
  assert_near(numLines, (double)AROUND / NumRanks(), 3);
  free(owner);
  assert_ok(RdMeshShareDestroy(&share));
  RdMeshDataDestroy(&whole);
}

static void NoPartitionCutsALineOfThinCells(void **state) {
  (void)state;
  for (int p = 0; p < COUNT(partitioners); p++) AssertLinesAreWhole(partitioners[p]);
}

/* The graph is large enough to be contracted. Three radial cuts would pass through six cells of each layer. */
static void PartsAreEvenAndTheirCutsShort(void **state) {
  (void)state;
  enum { LAYERS = 60, MOST_CUT_CELLS = 16 * LAYERS };
  RdMeshData whole = RingMesh((Ring){RD_TRIANGLE, 600, LAYERS, 0, 0.01, 1.01, 0, 0.2});
  RdMeshShare share = ShareOf(&whole);
  for (int p = 0; p < COUNT(partitioners); p++) {
    int *owner = Owners(&share, partitioners[p]), *all = calloc(whole.numNodes, sizeof(int)), numOwned = 0, numCut = 0;
    for (int row = 0; row < share.rows.numNodes; row++) all[share.nodes->rstart + row] = owner[row];
    MPI_Allreduce(MPI_IN_PLACE, all, whole.numNodes, MPI_INT, MPI_SUM, PETSC_COMM_WORLD);
    for (int node = 0; node < whole.numNodes; node++) numOwned += all[node] == Rank();
    for (const int *cell = whole.cells; cell < whole.cells + 3 * (size_t)whole.numCells; cell += 3)
      numCut += all[cell[0]] != all[cell[1]] || all[cell[0]] != all[cell[2]];
    assert_between((double)numOwned * NumRanks() / whole.numNodes, 0.94, 1.04);
    assert_between(numCut, 0, MOST_CUT_CELLS);
    free(owner);
    free(all);
  }
  assert_ok(RdMeshShareDestroy(&share));
  RdMeshDataDestroy(&whole);
}

/* Per node of the whole mesh: its dual volume, and the x part of its boundary's normal. */
static double *MeasureOwned(const RdLocalMesh *mesh) {
  double *sums = calloc(2 * (size_t)mesh->wholeNodes, sizeof(double)), normals[4][3];
  for (int c = 0; c < mesh->numCells; c++)
    for (int i = 0; i <= mesh->dim; i++) {
      const int node = mesh->cells[c * (mesh->dim + 1) + i];
      if (node < mesh->numOwned) sums[2 * (size_t)mesh->wholeNode[node]] += RdLocalMeshCellGeometry(mesh, c, normals);
    }
  for (int f = 0, nodes[3]; f < mesh->numFaces; f++) {
    RdLocalMeshFaceGeometry(mesh, &mesh->faces[f], nodes, normals[0]);
    for (int i = 0; i < mesh->dim; i++)
      if (nodes[i] < mesh->numOwned) sums[2 * (size_t)mesh->wholeNode[nodes[i]] + 1] += normals[0][0];
  }
  MPI_Allreduce(MPI_IN_PLACE, sums, 2 * mesh->wholeNodes, MPI_DOUBLE, MPI_SUM, mesh->comm);
  return sums;
}

/* Dented cells take their cuts from their neighbours, which may be on other ranks. */
static void PartsHaveThePiecesOfTheWholeMesh(void **state) {
  (void)state;
  const Ring rings[] = {{RD_HEX, 24, 3, 3, 0.2, 1.2, 0, 0}, {RD_PRISM, 24, 3, 3, 0.2, 1.2, 0, 0}};
  int numFixed = 0;
  for (int r = 0; r < COUNT(rings); r++) {
    RdMeshData whole = RingMesh(rings[r]);
    for (int node = 0; node < whole.numNodes; node += 2) Dent(&whole, node);
    RdMeshShare share = ShareOf(&whole);
    RdLocalMesh part, alone;
    for (int c = 0; c < share.rows.numComposites; c++) numFixed += share.rows.composites[c].fixedSides != 0;
    assert_ok(RdLocalMeshCreateFromShare(&share, 0, &part));
    assert_ok(RdLocalMeshCreate(PETSC_COMM_SELF, &whole, &alone));
    double *found = MeasureOwned(&part), *expected = MeasureOwned(&alone);
    for (int e = 0; e < 2 * whole.numNodes; e++) assert_near(found[e], expected[e], 1e-13);
    free(found);
    free(expected);
    assert_ok(RdLocalMeshDestroy(&part));
    assert_ok(RdLocalMeshDestroy(&alone));
    assert_ok(RdMeshShareDestroy(&share));
    RdMeshDataDestroy(&whole);
  }
  assert_true(NumRanks() == 1 || Sum(numFixed) > 0);
}

static double *Heights(const RdMeshData *rows) {
  double *heights = malloc(sizeof(double) * (rows->numNodes + 1));
  for (int node = 0; node < rows->numNodes; node++) heights[node] = RingHeight(rows, node);
  return heights;
}

/* Every rank coarsens a portion. Returns the share of the nodes whose height above the wall comes back to a third. */
static double Coarsen(const RdMeshShare *fine, int level, RdCoarseLevel *coarse) {
  RdLocalMesh part;
  int numRight = 0;
  assert_ok(RdLocalMeshCreateFromShare(fine, level, &part));
  assert_ok(RdCoarseLevelCreate(fine, &part, NumRanks(), coarse));
  assert_ok(RdMeshShareSpread(&coarse->share, NumRanks()));
  double *from = Heights(&coarse->share.rows), *to = Heights(&fine->rows);
  for (int node = 0; node < fine->rows.numNodes; node++) to[node] = NAN;
  assert_ok(RdCoarseLevelProlong(coarse, 1, from, to));
  for (int node = 0; node < fine->rows.numNodes; node++) {
    assert_true(isfinite(to[node]));
    numRight += fabs(to[node] - RingHeight(&fine->rows, node)) <= RingHeight(&fine->rows, node) / 3 + 1e-12;
  }
  free(from);
  free(to);
  assert_ok(RdLocalMeshDestroy(&part));
  return Sum(numRight) / fine->nodes->N;
}

/* Two levels of a whole mesh would leave a sixteenth of the nodes in 2D. Portions this small keep more. */
static void PortionsJoinToACoarserMesh(void **state) {
  (void)state;
  const Ring rings[] = {{RD_TRIANGLE, 160, 32, 0, 0.04, 1.03, 0, 0.2},
                        {RD_QUAD, 160, 32, 0, 1e-5, 1.3, 0, 0},
                        {RD_TET, 72, 8, 8, 0.1, 1.05, 0, 0.1},
                        {RD_PRISM, 72, 16, 8, 1e-5, 1.6, 0, 0},
                        {RD_HEX, 72, 16, 8, 1e-5, 1.6, 0, 0}};
  for (int r = 0; r < COUNT(rings); r++) {
    RdMeshData whole = RingMesh(rings[r]);
    RdMeshShare share = ShareOf(&whole);
    RdCoarseLevel first, second;
    assert_between(Coarsen(&share, 0, &first), 0.9, 1);
    assert_between(Coarsen(&first.share, 1, &second), 0.8, 1);
    assert_between(first.share.nodes->N, 1, 0.35 * whole.numNodes);
    assert_between(second.share.nodes->N, 1, 0.15 * whole.numNodes);
    assert_ok(RdMeshShareSpread(&second.share, 1));
    const RdMeshData *coarse = &second.share.rows;
    if (!Rank() && (whole.dim == 2 || !whole.numComposites)) AssertValid(coarse);
    if (!Rank()) assert_near(PatchArea(coarse, RING_WALL) / PatchArea(&whole, RING_WALL), 1, 0.02);
    if (!Rank()) assert_near(TotalVolume(coarse) / TotalVolume(&whole), 1, 0.05);
    assert_ok(RdCoarseLevelDestroy(&second));
    assert_ok(RdCoarseLevelDestroy(&first));
    assert_ok(RdMeshShareDestroy(&share));
    RdMeshDataDestroy(&whole);
  }
}

static void ASketchHasTheBoundaryAndTheArea(void **state) {
  (void)state;
  RdMeshData whole = RingMesh((Ring){RD_QUAD, 200, 40, 0, 0.01, 1.05, 0, 0.2});
  RdMeshShare share = ShareOf(&whole);
  RdPortion rim, sketch;
  double area = 0;
  assert_ok(RdPortionOfRim(&share, &rim));
  assert_ok(RdSketchCreate(&share, &rim, (RdWindow){{-1.5, 0}, {1.5, 1.5}, 0.1}, &sketch));
  const RdMeshData *mesh = &sketch.mesh;
  for (size_t c = 0; c < (size_t)mesh->numCells; c++)
    area += RdSimplexDeterminant(2, mesh->coords, mesh->cells + 3 * c) / 2;
  assert_near(Sum(area), TotalVolume(&whole), 1e-11);
  assert_between(Sum(mesh->numNodes), 400, whole.numNodes / 4.0);
  assert_int_equal(mesh->numFaces, Rank() ? 0 : whole.numFaces);
  for (int e = 0; e < 2 * mesh->numFaces; e++) assert_int_equal(sketch.wholeNode[mesh->faces[e]], whole.faces[e]);
  assert_ok(RdPortionDestroy(&sketch));
  assert_ok(RdPortionDestroy(&rim));
  assert_ok(RdMeshShareDestroy(&share));
  RdMeshDataDestroy(&whole);
}

/* The walls are different polygons, whose gap is a hundred first layers deep. */
static void InterpolationKeepsTheHeightAboveTheWall(void **state) {
  (void)state;
  RdMeshData meshes[2] = {RingMesh((Ring){RD_QUAD, 50, 24, 0, 2e-5, 1.5, 0, 0}),
                          RingMesh((Ring){RD_QUAD, 120, 30, 0, 1e-5, 1.35, 0, 0})};
  RdMeshShare source = ShareOf(&meshes[0]), target = ShareOf(&meshes[1]);
  RdInterpolation interpolation;
  double *from = Heights(&source.rows), *to = Heights(&target.rows);
  for (int node = 0; node < target.rows.numNodes; node++) to[node] = NAN;
  assert_ok(RdInterpolationCreate(&source, &target, &interpolation));
  assert_ok(RdInterpolationApply(&interpolation, 1, from, to));
  for (int node = 0; node < target.rows.numNodes; node++)
    assert_near(to[node], RingHeight(&target.rows, node), 0.05 * RingHeight(&target.rows, node) + 1e-12);
  assert_true(NumRanks() == 1 || interpolation.source.mesh.numCells < 0.8 * meshes[0].numCells);
  free(from);
  free(to);
  assert_ok(RdInterpolationDestroy(&interpolation));
  assert_ok(RdMeshShareDestroy(&source));
  assert_ok(RdMeshShareDestroy(&target));
  for (int m = 0; m < 2; m++) RdMeshDataDestroy(&meshes[m]);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(SharesAreEvenAndGatherAgain),
                                     cmocka_unit_test(NoPartitionCutsALineOfThinCells),
                                     cmocka_unit_test(PartsAreEvenAndTheirCutsShort),
                                     cmocka_unit_test(PartsHaveThePiecesOfTheWholeMesh),
                                     cmocka_unit_test(PortionsJoinToACoarserMesh),
                                     cmocka_unit_test(ASketchHasTheBoundaryAndTheArea),
                                     cmocka_unit_test(InterpolationKeepsTheHeightAboveTheWall)};
  return PetscInitializeNoArguments() || cmocka_run_group_tests(tests, NULL, NULL) || PetscFinalize();
}
