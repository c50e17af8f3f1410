/* A solution in the forms that its readers want. All are collective, and the arrays are at the nodes of the domain's
 * share. */
#pragma once

#include "case/fields.h"
#include "case/solution.h"
#include "mesh/wall_order.h"

/* [node][variable] on the given mesh (case/given.h), to be freed with PetscFree. */
PetscErrorCode RdSolutionGatherPrimitive(const RdSolution *solution, double **primitive);

/* On the solved mesh. */
PetscErrorCode RdSolutionGatherFields(const RdSolution *solution, RdFields *fields);

/* Of rank 0's `given`, which has all the given mesh's boundary. Zeroed on the other ranks. */
PetscErrorCode RdSolutionOrderWalls(const RdSolution *solution, const RdMeshData *given, RdWallOrder *order);

typedef enum {
  RD_TIME_PHYSICAL,
  RD_TIME_LOCAL /* each node's own explicit step at CFL 1 is the unit */
} RdTime;

/* A new matrix A, with which a small disturbance of the state follows dq/dt = A q. In physical time, one that breaks a
   constraint dies within an explicit step, far from the least stable modes. Local time is the explicit method's own. */
PetscErrorCode RdSolutionLinearise(RdSolution *solution, RdTime time, Mat *matrix);
