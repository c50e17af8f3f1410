/* Meshes and checks for the tests of mesh operations, computed without the code under test. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/transfer.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#define assert_between(value, low, high)                                                                               \
  do {                                                                                                                 \
    const double measured = (value);                                                                                   \
    if (!(measured >= (low) && measured <= (high)))                                                                    \
      fail_msg("%s is %.15g, outside [%.15g, %.15g]", #value, measured, (double)(low), (double)(high));                \
  } while (0)
#define assert_near(value, expected, tolerance)                                                                        \
  assert_between(value, (expected) - (tolerance), (expected) + (tolerance))

/* Meshes meshes/NAME.geo. */
RdMeshData Shipped(const char *name, double scale);

/* The patch whose first marker has this name. */
int PatchNamed(const RdMeshData *mesh, const char *name);

/* Asserts all that description.h promises, and that the cells meet face to face. */
void AssertValid(const RdMeshData *mesh);

double TotalVolume(const RdMeshData *mesh);
double PatchArea(const RdMeshData *mesh, int patch);

/* The least ratio of a cell's volume to that of the regular cell on its longest edge. */
double WorstShape(const RdMeshData *mesh);

/* The distance from a point, given in three coordinates, to the nearest node. */
double NodeDistance(const RdMeshData *mesh, const double *point);

/* Asserts that the weights are convex, and returns the places that the transfer takes its values from. */
double *TransferredPlaces(const RdTransfer *transfer, const RdMeshData *source);

double Distance(int dim, const double *a, const double *b);

/* Seeded, and uniform in [0, 1). */
double Random(void);

/* Moves a node toward a random place, for as long as the mesh's own simplices stay positive. */
void Dent(RdMeshData *mesh, int node);
