#include "output/report/duct.h"

#include "mesh/simplex.h"

/* Adds a cell's cut by the plane: a segment, a triangle or a quadrilateral. */
static void AddCut(const RdMeshData *mesh, const double *field, const int *nodes, int plane, RdDuctPlanes *planes) {
  const double station = RdDuctStation(planes, plane);
  const size_t dim = mesh->dim;
  double points[4][3] = {{0}}, mean = 0;
  int count = 0;
  for (size_t pair = 0; pair < (dim + 1) * (dim + 1) && count < 4; pair++) {
    const int i = nodes[pair / (dim + 1)], j = nodes[pair % (dim + 1)];
    const double *a = mesh->coords + dim * i, *b = mesh->coords + dim * j;
    if (a[planes->axis] > station || b[planes->axis] <= station) continue;
    const double share = (station - a[planes->axis]) / (b[planes->axis] - a[planes->axis]);
    const double value = field[i] + share * (field[j] - field[i]);
    for (size_t d = 0; d < dim && d < 3; d++) points[count][d] = a[d] + share * (b[d] - a[d]);
    count++;
    mean += value;
    planes->largest[plane] = fmax(planes->largest[plane], value);
  }
  if (count < 2) return;
  /* Of four points, the first and the last are opposite. */
  const RdPoint across = RdPointFromTo(3, points[0], 0, count - 1), other = RdPointFromTo(3, points[0], 1, 2);
  double area = sqrt(RdPointSquare(count == 2 ? across : RdPointCross(across, other)));
  if (planes->axisymmetric) area *= fabs(points[0][1] + points[1][1]);
  planes->area[plane] += area;
  planes->sum[plane] += area * mean / count;
}

static void Range(const RdMeshData *mesh, int axis, const int *nodes, size_t count, double range[2]) {
  range[0] = INFINITY;
  range[1] = -INFINITY;
  for (size_t k = 0; k < count; k++) {
    const double x = mesh->coords[(size_t)nodes[k] * mesh->dim + axis];
    if (x < range[0]) range[0] = x;
    if (x > range[1]) range[1] = x;
  }
}

RdDuctPlanes RdDuctPlanesBegin(const RdMeshData *mesh, int axis, bool axisymmetric) {
  RdDuctPlanes planes = {.axis = axis, .axisymmetric = axisymmetric};
  Range(mesh, axis, mesh->faces, (size_t)mesh->numFaces * mesh->dim, planes.ends);
  for (int p = 0; p < RD_DUCT_PLANES; p++) planes.largest[p] = -INFINITY;
  return planes;
}

void RdDuctPlanesAdd(RdDuctPlanes *planes, const RdMeshData *mesh, const double *field) {
  const size_t width = (size_t)mesh->dim + 1;
  const double first = RdDuctStation(planes, 0), step = (planes->ends[1] - planes->ends[0]) / RD_DUCT_PLANES;
  for (size_t c = 0; c < (size_t)mesh->numCells; c++) {
    double range[2];
    Range(mesh, planes->axis, mesh->cells + c * width, width, range);
    for (int p = (int)fmax(0, (range[0] - first) / step); p < RD_DUCT_PLANES && RdDuctStation(planes, p) < range[1];
         p++)
      AddCut(mesh, field, mesh->cells + c * width, p, planes);
  }
}
