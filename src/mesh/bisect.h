/* Recursive coordinate bisection of points that are spread over the ranks, and stay where they are. */
#pragma once

#include <petscsys.h>

/* Collective. Gives each of this rank's `count` points a rank, with as many for each as equal places allow. `spacing`
   is the mesh's at each. The cuts of each `turn` run in other directions. No result depends on who has which point. */
PetscErrorCode RdBisect(MPI_Comm comm, int dim, int count, const double *places, const double *spacing, int turn,
                        int *ranks);
