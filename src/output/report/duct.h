/* A field on planes across a duct. Each rank adds its own cells, and the report draws the sums. */
#pragma once

#include "mesh/description.h"

enum { RD_DUCT_PLANES = 160 };

typedef struct {
  int axis;
  bool axisymmetric;
  double ends[2];
  double area[RD_DUCT_PLANES], sum[RD_DUCT_PLANES], largest[RD_DUCT_PLANES]; /* the last is -INFINITY off the duct */
} RdDuctPlanes;

/* For a mesh that has all the boundary's faces. */
RdDuctPlanes RdDuctPlanesBegin(const RdMeshData *mesh, int axis, bool axisymmetric);

void RdDuctPlanesAdd(RdDuctPlanes *planes, const RdMeshData *mesh, const double *field);

static inline double RdDuctStation(const RdDuctPlanes *planes, int plane) {
  return planes->ends[0] + (plane + 0.5) * (planes->ends[1] - planes->ends[0]) / RD_DUCT_PLANES;
}
