#include "ring.h"

#include "mesh/pieces.h"
#include "mesh/raw/builder.h"
#include "mesh/refine/refine.h"
#include "mesh/simplex.h"

typedef struct {
  int nodes[3];
  double weight; /* negative if sorting turned the side over */
} Side;

static Side SideOf(int dim, const RdPieces *pieces, size_t piece, int opposite, double sign) {
  Side side = {.weight = (opposite % 2 ? -sign : sign) * pieces->weights[piece]};
  for (int k = 0; k < dim; k++) side.nodes[k] = pieces->cells[piece * (dim + 1) + k + (k >= opposite)];
  for (int k = 0; k < dim; k++)
    for (int m = 0; m < k; m++) {
      const int low = side.nodes[k];
      if (side.nodes[m] < low) continue;
      side.nodes[k] = side.nodes[m];
      side.nodes[m] = low;
      side.weight = -side.weight;
    }
  return side;
}

static int CompareSides(const void *a, const void *b) { return memcmp(a, b, 3 * sizeof(int)); }

/* Every piece is positive, and what leaves through a side enters other pieces or the boundary. Returns the number of
   pieces for each composite cell. */
static double AssertConservative(const RdMeshData *mesh) {
  const int dim = mesh->dim;
  RdPieces pieces;
  RdError error;
  AssertValid(mesh);
  assert_true(RdPiecesCreate(mesh, &pieces, &error));
  Side *sides = malloc(sizeof(Side) * ((dim + 1) * pieces.numCells + pieces.numFaces));
  int count = 0;
  for (size_t p = 0; p < (size_t)pieces.numCells; p++) {
    assert_true(RdSimplexDeterminant(dim, mesh->coords, pieces.cells + p * (dim + 1)) > 0 && pieces.weights[p] > 0);
    for (int k = 0; k <= dim; k++) sides[count++] = SideOf(dim, &pieces, p, k, 1);
  }
  for (int f = 0; f < pieces.numFaces; f++)
    sides[count++] = SideOf(dim, &pieces, pieces.faces[f].cell, pieces.faces[f].opposite, -1);
  qsort(sides, count, sizeof(Side), CompareSides);
  double sum = 0;
  for (int s = 0; s < count; s++) {
    sum += sides[s].weight;
    if (s + 1 == count || CompareSides(&sides[s], &sides[s + 1])) assert_near(sum, 0, 1e-11);
  }
  const double ratio = (double)pieces.numCells / mesh->numComposites;
  free(sides);
  RdPiecesDestroy(&pieces);
  return ratio;
}

static void RegularCellsTakeTheirSymmetricMean(void **state) {
  (void)state;
  const struct {
    Ring ring;
    int pieces;
  } cases[] = {{{RD_QUAD, 24, 4, 0, 0.2, 1.2, 0, 0.1}, 4},    {{RD_QUAD, 24, 9, 0, 1e-7, 2, 0, 0}, 4},
               {{RD_PYRAMID, 24, 3, 3, 0.2, 1.2, 0, 0.1}, 4}, {{RD_PRISM, 24, 3, 3, 0.2, 1.2, 0, 0.1}, 12},
               {{RD_PRISM, 24, 6, 3, 1e-7, 2, 0.05, 0}, 12},  {{RD_HEX, 24, 3, 3, 0.2, 1.2, 0, 0.1}, 10},
               {{RD_HEX, 24, 6, 3, 1e-7, 2, 0.05, 0}, 24}};
  for (int i = 0; i < COUNT(cases); i++) {
    RdMeshData mesh = RingMesh(cases[i].ring);
    assert_near(AssertConservative(&mesh), cases[i].pieces, 0);
    RdMeshDataDestroy(&mesh);
  }
}

static void DistortedCellsStayConservative(void **state) {
  (void)state;
  const RdShape shapes[] = {RD_QUAD, RD_PYRAMID, RD_PRISM, RD_HEX};
  for (int i = 0; i < 3 * COUNT(shapes); i++) {
    RdMeshData mesh = RingMesh((Ring){shapes[i / 3], 24, 3, i < 3 ? 0 : 3, 0.2, 1.2, 0, 0});
    const double regular = AssertConservative(&mesh);
    for (int node = 0; node < mesh.numNodes; node += 1 + i % 3) Dent(&mesh, node);
    assert_true(AssertConservative(&mesh) != regular);
    RdMeshDataDestroy(&mesh);
  }
}

/* A cube, with a prism given as a collapsed hexahedron on its roof, and two tetrahedra on one of its sides. */
static void CollapsedAndMismatchedCellsStayConservative(void **state) {
  (void)state;
  const double points[][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0},   {0, 1, 0},   {0, 0, 1},     {1, 0, 1},
                              {1, 1, 1}, {0, 1, 1}, {0, 0.5, 2}, {1, 0.5, 2}, {0.5, -1, 0.5}};
  RdMeshData mesh, fine;
  RdError error;
  RdRawMesh raw = {.path = "cube", .error = &error};
  for (int i = 0; i < COUNT(points); i++) assert_true(RdRawAddNode(&raw, 0, points[i]));
  assert_true(RdRawAddElement(&raw, 0, RD_HEX, -1, (int[]){0, 1, 2, 3, 4, 5, 6, 7}));
  assert_true(RdRawAddElement(&raw, 0, RD_HEX, -1, (int[]){4, 5, 6, 7, 8, 9, 9, 8}));
  assert_true(RdRawAddElement(&raw, 0, RD_TET, -1, (int[]){0, 1, 5, 10}));
  assert_true(RdRawAddElement(&raw, 0, RD_TET, -1, (int[]){0, 5, 4, 10}));
  assert_true(RdRawFinish(&raw, &mesh));
  AssertConservative(&mesh);
  assert_true(RdMeshDataRefine(&mesh, &fine, &error));
  AssertValid(&fine);
  assert_near(TotalVolume(&fine), 1 + 0.5 + 1.0 / 3, 1e-13);
  assert_near(PatchArea(&fine, 0), PatchArea(&mesh, 0), 1e-12);
  RdRawDestroy(&raw);
  RdMeshDataDestroy(&mesh);
  RdMeshDataDestroy(&fine);
}

static void CellsRefineIntoTheirOwnKind(void **state) {
  (void)state;
  const struct {
    Ring ring;
    int children;
  } cases[] = {{{RD_QUAD, 12, 4, 0, 1e-7, 2, 0, 0}, 4},
               {{RD_PYRAMID, 12, 2, 2, 0.3, 1.2, 0, 0}, 6},
               {{RD_PRISM, 12, 3, 2, 1e-7, 2, 0, 0}, 8},
               {{RD_HEX, 12, 3, 2, 1e-7, 2, 0, 0}, 8}};
  for (int i = 0; i < COUNT(cases); i++) {
    RdMeshData mesh = RingMesh(cases[i].ring), fine;
    RdError error;
    assert_true(RdMeshDataRefine(&mesh, &fine, &error));
    AssertConservative(&fine);
    assert_int_equal(fine.numComposites, cases[i].children * mesh.numComposites);
    for (int c = 0; c < fine.numComposites; c++) assert_int_equal(fine.composites[c].shape, cases[i].ring.shape);
    assert_memory_equal(fine.coords, mesh.coords, sizeof(double) * mesh.dim * mesh.numNodes);
    assert_near(TotalVolume(&fine) / TotalVolume(&mesh), 1, 1e-7);
    for (int p = 0; p < mesh.numPatches; p++) assert_near(PatchArea(&fine, p) / PatchArea(&mesh, p), 1, 1e-3);
    RdMeshDataDestroy(&mesh);
    RdMeshDataDestroy(&fine);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(RegularCellsTakeTheirSymmetricMean), cmocka_unit_test(DistortedCellsStayConservative),
      cmocka_unit_test(CollapsedAndMismatchedCellsStayConservative), cmocka_unit_test(CellsRefineIntoTheirOwnKind)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
