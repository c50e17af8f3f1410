#include "support.h"

#include "mesh/read/read.h"
#include "mesh/simplex.h"

#include <stdio.h>

RdMeshData Shipped(const char *name, double scale) {
  char path[4096];
  RdMeshData mesh;
  RdError error;
  snprintf(path, sizeof path, "%s/meshes/%s.geo", RDSNES_SOURCE_DIR, name);
  if (!RdMeshDataRead(path, scale, &mesh, &error)) fail_msg("%s", error.message);
  return mesh;
}

int PatchNamed(const RdMeshData *mesh, const char *name) {
  for (int p = 0; p < mesh->numPatches; p++)
    if (strcmp(mesh->markers[mesh->patches[p].markers[0]].name, name) == 0) return p;
  fail_msg("no boundary is named %s", name);
  return -1;
}

double Distance(int dim, const double *a, const double *b) {
  double square = 0;
  for (int i = 0; i < dim; i++) square += (a[i] - b[i]) * (a[i] - b[i]);
  return sqrt(square);
}

static const double *At(const RdMeshData *mesh, int node) { return mesh->coords + (size_t)mesh->dim * node; }

static double Volume(const RdMeshData *mesh, const int *cell) {
  double m[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, determinant = 0;
  for (int i = 0; i < mesh->dim; i++)
    for (int a = 0; a < mesh->dim; a++) m[i][a] = At(mesh, cell[i + 1])[a] - At(mesh, cell[0])[a];
  for (int a = 0; a < 3; a++)
    determinant += m[0][a] * (m[1][(a + 1) % 3] * m[2][(a + 2) % 3] - m[1][(a + 2) % 3] * m[2][(a + 1) % 3]);
  return determinant / tgamma(mesh->dim + 1);
}

double TotalVolume(const RdMeshData *mesh) {
  double sum = 0;
  for (size_t c = 0; c < (size_t)mesh->numCells; c++) sum += Volume(mesh, mesh->cells + (mesh->dim + 1) * c);
  return sum;
}

double PatchArea(const RdMeshData *mesh, int patch) {
  const int dim = mesh->dim;
  double sum = 0;
  for (int f = 0; f < mesh->numFaces; f++) {
    if (mesh->facePatch[f] != patch) continue;
    const int *face = mesh->faces + (size_t)dim * f;
    double side[3] = {0};
    for (int k = 0; k < dim; k++) side[k] = Distance(dim, At(mesh, face[k]), At(mesh, face[(k + 1) % dim]));
    const double s = (side[0] + side[1] + side[2]) / 2;
    sum += dim == 1 ? 1 : dim == 2 ? side[0] : sqrt(s * (s - side[0]) * (s - side[1]) * (s - side[2]));
  }
  return sum;
}

double WorstShape(const RdMeshData *mesh) {
  const int dim = mesh->dim;
  const double regular[] = {0, 1, sqrt(3) / 4, sqrt(2) / 12};
  double worst = INFINITY;
  for (size_t c = 0; c < (size_t)mesh->numCells; c++) {
    const int *cell = mesh->cells + (dim + 1) * c;
    double longest = 0;
    for (int i = 0; i <= dim; i++)
      for (int j = 0; j < i; j++) longest = fmax(longest, Distance(dim, At(mesh, cell[i]), At(mesh, cell[j])));
    worst = fmin(worst, Volume(mesh, cell) / (regular[dim] * pow(longest, dim)));
  }
  return worst;
}

double NodeDistance(const RdMeshData *mesh, const double *point) {
  double least = INFINITY;
  for (int node = 0; node < mesh->numNodes; node++) least = fmin(least, Distance(mesh->dim, At(mesh, node), point));
  return least;
}

typedef struct {
  int nodes[3];
} Side;

static int CompareSides(const void *a, const void *b) { return memcmp(a, b, sizeof(Side)); }
static int CompareInts(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static Side SortedSide(int width, const int *nodes, int skipped) {
  Side side = {{-1, -1, -1}};
  for (int k = 0, count = 0; k < width; k++)
    if (k != skipped) side.nodes[count++] = nodes[k];
  qsort(side.nodes, 3, sizeof(int), CompareInts);
  return side;
}

static void AssertFacesOutward(const RdMeshData *mesh, int f) {
  const int dim = mesh->dim, *face = mesh->faces + (size_t)dim * f;
  assert_in_range(mesh->faceCell[f], 0, mesh->numCells - 1);
  assert_in_range(mesh->facePatch[f], 0, mesh->numPatches - 1);
  int rebuilt[4] = {0}, shared = 0;
  memcpy(rebuilt + 1, face, sizeof(int) * dim);
  for (int k = 0; k <= dim; k++) {
    const int node = mesh->cells[(dim + 1) * mesh->faceCell[f] + k], before = shared;
    for (int j = 0; j < dim; j++) shared += face[j] == node;
    if (shared == before) rebuilt[0] = node;
  }
  assert_int_equal(shared, dim);
  assert_true(dim == 1 || Volume(mesh, rebuilt) > 0);
}

void AssertValid(const RdMeshData *mesh) {
  const int dim = mesh->dim, width = dim + 1;
  Side *sides = malloc(sizeof(Side) * (width * mesh->numCells + mesh->numFaces));
  bool *used = calloc(mesh->numNodes, sizeof(bool));
  int count = 0;
  for (size_t c = 0; c < (size_t)mesh->numCells; c++) {
    const int *cell = mesh->cells + width * c;
    for (int k = 0; k < width; k++) {
      assert_in_range(cell[k], 0, mesh->numNodes - 1);
      used[cell[k]] = true;
      sides[count++] = SortedSide(width, cell, k);
    }
    assert_true(Volume(mesh, cell) > 0);
  }
  for (int f = 0; f < mesh->numFaces; f++) {
    AssertFacesOutward(mesh, f);
    sides[count++] = SortedSide(dim, mesh->faces + (size_t)dim * f, -1);
  }
  for (int node = 0; node < mesh->numNodes; node++) assert_true(used[node]);
  /* Every side belongs to two cells, or to a cell and the boundary. */
  qsort(sides, count, sizeof(Side), CompareSides);
  assert_int_equal(count % 2, 0);
  for (int i = 1; i < count; i++) assert_int_equal(CompareSides(&sides[i - 1], &sides[i]) == 0, i % 2);
  free(sides);
  free(used);
}

double *TransferredPlaces(const RdTransfer *transfer, const RdMeshData *source) {
  for (int p = 0; p < transfer->numPoints; p++) {
    double sum = 0;
    for (int i = p * transfer->width; i < (p + 1) * transfer->width; i++) {
      assert_in_range(transfer->nodes[i], 0, source->numNodes - 1);
      assert_true(transfer->weights[i] >= 0);
      sum += transfer->weights[i];
    }
    assert_near(sum, 1, 1e-14);
  }
  double *places = malloc(sizeof(double) * (source->dim * transfer->numPoints + 1));
  RdTransferApply(transfer, source->dim, source->coords, places);
  return places;
}

double Random(void) {
  static unsigned short state[3] = {1, 2, 3};
  return erand48(state);
}

void Dent(RdMeshData *mesh, int node) {
  const size_t dim = mesh->dim;
  double *x = mesh->coords + dim * node, start[3] = {0}, shift[3] = {0};
  for (size_t a = 0; a < dim; a++) {
    start[a] = x[a];
    shift[a] = 0.6 * (Random() - 0.5);
  }
  for (bool positive = false; !positive;) {
    for (size_t a = 0; a < dim; a++) x[a] = start[a] + (shift[a] *= 0.8);
    positive = true;
    for (int c = 0; c < mesh->numCells; c++)
      positive &= RdSimplexDeterminant(mesh->dim, mesh->coords, mesh->cells + (dim + 1) * c) > 0;
  }
}
