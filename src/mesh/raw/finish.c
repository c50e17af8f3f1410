#include "mesh/raw/finish.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* An extent below this share of the largest is rounding, of single precision at worst. */
static const double flatness = 1e-6;

static inline double Larger(double a, double b) { return a > b ? a : b; }

RdPlace RdPlaceOf(const RdMeshData *mesh, const int *nodes, int count) {
  RdPlace place;
  int length = 0;
  for (int axis = 0; axis < mesh->dim; axis++) {
    double sum = 0;
    for (int k = 0; k < count; k++) sum += mesh->coords[(size_t)nodes[k] * mesh->dim + axis];
    length += snprintf(place.text + length, sizeof place.text - length, "%s%g%s", axis ? ", " : "(", sum / count,
                       axis + 1 == mesh->dim ? ")" : "");
  }
  return place;
}

bool RdFinishFailCell(const RdFinish *finish, int cell, const char *fault) {
  const RdMeshData *mesh = finish->mesh;
  if (finish->projected)
    return RdRawFail(finish->raw, 0,
                     "the mesh has surfaces that are not flat, and no volume cells; mesh the volume, and in Gmsh put "
                     "it in a Physical Volume, or it is not saved");
  return RdRawFail(finish->raw, finish->cellLine[cell], "the cell at %s %s; mesh that place again%s",
                   RdPlaceOf(mesh, mesh->cells + (size_t)cell * (mesh->dim + 1), mesh->dim + 1).text, fault,
                   finish->split && mesh->dim == 3 ? ", with tetrahedra if its cells are too warped to split" : "");
}

static bool CheckElements(const RdRawMesh *raw, int *dim) {
  for (int e = 0; e < raw->numElements; e++) {
    const RdRawElement *element = &raw->elements[e];
    const RdShapeInfo *shape = &rdShapes[element->shape];
    if (shape->dim > *dim) *dim = shape->dim;
    for (int k = 0; k < shape->numCorners; k++) {
      const int node = raw->corners[element->first + k];
      if (node < 0 || node >= raw->numNodes)
        return RdRawFail(raw, element->line,
                         "node index %d is out of range, as the %d nodes count from 0; correct the element", node,
                         raw->numNodes);
    }
  }
  if (*dim && *dim >= raw->declaredDim) return true;
  return RdRawFail(raw, 0, "the mesh has no cells; mesh the domain before saving it");
}

/* Numbers the nodes of cells in the file's order, and measures their bounding box. */
static void NumberNodes(RdFinish *finish, double extent[3]) {
  const RdRawMesh *raw = finish->raw;
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
  for (int e = 0; e < raw->numElements; e++) {
    const RdShapeInfo *shape = &rdShapes[raw->elements[e].shape];
    if (shape->dim != finish->mesh->dim) continue;
    for (int k = 0; k < shape->numCorners; k++) finish->newNode[raw->corners[raw->elements[e].first + k]] = 1;
  }
  for (int node = 0; node < raw->numNodes; node++) {
    finish->newNode[node] = finish->newNode[node] ? finish->mesh->numNodes++ : -1;
    for (int axis = 0; axis < 3 && finish->newNode[node] >= 0; axis++) {
      if (raw->coords[node][axis] < low[axis]) low[axis] = raw->coords[node][axis];
      high[axis] = Larger(high[axis], raw->coords[node][axis]);
    }
  }
  for (int axis = 0; axis < 3; axis++) extent[axis] = high[axis] - low[axis];
}

/* Which of the file's three axes are the mesh's. */
static bool ChooseAxes(RdFinish *finish, const double extent[3], int axes[3]) {
  const double flat = flatness * Larger(extent[0], Larger(extent[1], extent[2]));
  const int dim = finish->mesh->dim;
  int spanned[3] = {0, 1, 2}, numSpanned = 0;
  if (dim == 3 || finish->raw->declaredDim) return true;
  for (int axis = 0; axis < 3; axis++)
    if (extent[axis] > flat) spanned[numSpanned++] = axis;
  if (numSpanned > dim && dim == 1)
    return RdRawFail(finish->raw, 0,
                     "the mesh has curves but no surface cells; in Gmsh add a Plane Surface and put it in a Physical "
                     "Surface, or it is not saved (a 1D mesh must lie along an axis)");
  if (numSpanned > dim) {
    finish->projected = true;
    return RdRawNote(finish->raw, "z varies by %g over this 2D mesh and is ignored: only x and y are used", extent[2]);
  }
  if (numSpanned < dim || spanned[dim - 1] == dim - 1) return true;
  for (int axis = 0; axis < dim; axis++) axes[axis] = spanned[axis];
  if (dim == 1) return RdRawNote(finish->raw, "the mesh lies along %c, which is taken as x", 'x' + axes[0]);
  return RdRawNote(finish->raw, "the mesh lies in the %c-z plane, which is taken as x-y", 'x' + axes[0]);
}

static bool PlaceNodes(RdFinish *finish) {
  const RdRawMesh *raw = finish->raw;
  RdMeshData *mesh = finish->mesh;
  double extent[3];
  int axes[3] = {0, 1, 2};
  if (!(finish->newNode = calloc((size_t)raw->numNodes + 1, sizeof(int)))) return RdRawOutOfMemory(raw);
  NumberNodes(finish, extent);
  if (!ChooseAxes(finish, extent, axes)) return false;
  if (!(mesh->coords = malloc(((size_t)mesh->numNodes * mesh->dim + 1) * sizeof(double)))) return RdRawOutOfMemory(raw);
  for (int node = 0; node < raw->numNodes; node++)
    for (int axis = 0; axis < 3 && axis < mesh->dim && finish->newNode[node] >= 0; axis++)
      mesh->coords[(size_t)finish->newNode[node] * mesh->dim + axis] = raw->coords[node][axes[axis]];
  return true;
}

/* The determinant of a simplex's edges, or 0 where the rounding of its coordinates could change the sign. */
static inline __attribute__((always_inline)) double SignificantVolume(const RdMeshData *mesh, int dim,
                                                                      const int *nodes) {
  const double *origin = mesh->coords + (size_t)nodes[0] * dim;
  double edge[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, size[3] = {0}, volume = 0, noise = 0;
#pragma GCC unroll 3
  for (int k = 0; k < dim; k++)
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++) {
      const double x = mesh->coords[(size_t)nodes[k + 1] * dim + axis];
      edge[k][axis] = x - origin[axis];
      size[axis] = Larger(size[axis], Larger(fabs(x), fabs(origin[axis])));
    }
#pragma GCC unroll 3
  for (int k = 0; k < dim; k++)
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; axis++) {
      static const int next[] = {1, 2, 0, 1};
      const double *a = edge[next[k]], *b = edge[next[k + 1]];
      const double plus = a[next[axis]] * b[next[axis + 1]], minus = a[next[axis + 1]] * b[next[axis]];
      if (k == 0) volume += edge[0][axis] * (plus - minus);
      noise += size[axis] * (fabs(plus) + fabs(minus));
    }
  return fabs(volume) > 4 * DBL_EPSILON * noise ? volume : 0;
}

static bool OrientCells(const RdFinish *finish) {
  const RdMeshData *mesh = finish->mesh;
  for (int cell = 0; cell < mesh->numCells; cell++) {
    int *nodes = mesh->cells + (size_t)cell * (mesh->dim + 1);
    const double volume = mesh->dim == 1   ? SignificantVolume(mesh, 1, nodes)
                          : mesh->dim == 2 ? SignificantVolume(mesh, 2, nodes)
                                           : SignificantVolume(mesh, 3, nodes);
    if (volume == 0) return RdFinishFailCell(finish, cell, "has zero volume");
    if (volume > 0) continue;
    const int last = nodes[mesh->dim];
    nodes[mesh->dim] = nodes[mesh->dim - 1];
    nodes[mesh->dim - 1] = last;
  }
  return true;
}

bool RdRawFinish(RdRawMesh *raw, RdMeshData *mesh) {
  RdFinish finish = {.raw = raw, .mesh = mesh};
  *mesh = (RdMeshData){0};
  const bool ok =
      CheckElements(raw, &mesh->dim) &&
      (!raw->secondOrder || RdRawNote(raw, "the elements are of higher order; only their corners are used")) &&
      PlaceNodes(&finish) && RdFinishSplit(&finish) && RdRawKeepSides(raw, mesh->dim) &&
      RdFinishRepairSlivers(&finish) && OrientCells(&finish) && RdFinishBoundary(&finish);
  free(finish.newNode);
  free(finish.cellLine);
  free(finish.column);
  if (!ok) {
    RdMeshDataDestroy(mesh);
    return false;
  }
  mesh->notes = raw->notes;
  raw->notes = NULL;
  return true;
}
