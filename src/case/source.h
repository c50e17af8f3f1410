/* Where a case's mesh comes from: the file of -rd_mesh or the caller's arrays, and any move of its nodes since. */
#pragma once

#include "case/arrays.h"
#include "case/domain.h"
#include "case/settings.h"

/* Starts zeroed. The flags are on every rank, and the arrays on rank 0. */
typedef struct {
  bool hasArrays, isMoved;
  RdMeshArrays arrays;
  int numMoved;
  double *moved; /* [numMoved][dim] */
} RdMeshSource;

RdMeshWishes RdMeshWishesOf(const RdSettings *settings, double scale);

/* The rest are collective. */

/* Makes the mesh, before any move, and passes on the reader's notes. It is whole unless it comes from a converted file.
   `scale` multiplies a geometry's sizes. */
PetscErrorCode RdMeshSourceRead(MPI_Comm comm, const RdMeshSource *source, const RdSettings *settings, double scale,
                                RdMeshShare *share);

/* Leaves the source as it was if the arrays are refused. */
PetscErrorCode RdMeshSourceSetArrays(MPI_Comm comm, RdMeshSource *source, const RdMeshArrays *arrays);

/* Refuses a domain that the remembered move does not suit. */
PetscErrorCode RdMeshSourceCheckMove(const RdMeshSource *source, const RdSettings *settings, const RdDomain *domain);

/* Remembers where the domain's nodes are now. */
PetscErrorCode RdMeshSourceKeepMove(RdMeshSource *source, const RdDomain *domain);

PetscErrorCode RdMeshSourceClear(RdMeshSource *source);
