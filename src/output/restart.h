/* The restart file: the solver's state and its mesh in HDF5, independent of the number of ranks. */
#pragma once

#include "mesh/share.h"

enum { RD_RESTART_VERSION = 1, RD_RESTART_NAME_LENGTH = 32 };

typedef struct {
  char equation[RD_RESTART_NAME_LENGTH], scheme[RD_RESTART_NAME_LENGTH];
  int numVariables, steps;
  double mach, alpha, gamma, cfl, homotopy, residualDrop;
  double reynolds;   /* 0 for inviscid flow */
  double sideslip;   /* this and the next are 0 if the file lacks them */
  int up;            /* 0 for y, 1 for z */
  double *state;     /* [node][numVariables], at this rank's rows of the mesh */
  double *cflFactor; /* [node] */
  bool hasFactors;   /* when writing; a file without them reads as ones */
} RdRestart;

/* Both are collective. */

/* Writes rank 0's `path` in place, from each rank's rows of a mesh (mesh/share.h). Where that fails, errno tells why.
 */
bool RdRestartWrite(MPI_Comm comm, const char *path, const RdMeshData *rows, const RdRestart *restart);

/* Gives the arrays at the share's nodes. They are interpolated if the file was written on another mesh. The caller
   checks that the equation and the number of variables are its own. */
PetscErrorCode RdRestartRead(const char *path, const RdMeshShare *share, RdRestart *restart, bool *interpolated);

/* Frees the arrays that RdRestartRead gave; harmless on a zeroed one. */
void RdRestartDestroy(RdRestart *restart);
