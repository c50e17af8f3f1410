/* A mesh as a solution holds it: in shares, in the order of its file; and in parts, on which it is solved. */
#pragma once

#include <petscvec.h>

#include "mesh/fit/slab.h"
#include "mesh/local.h"
#include "mesh/portion.h"
#include "physics/boundary_kinds.h"

typedef struct {
  RdMeshShare share; /* the mesh that is solved */
  RdPortion rim;     /* its cells at the boundary, on rank 0 */
  RdLocalMesh part;
  RdMeshData given;           /* the user's, where that has more nodes (case/fit.h); else zeroed */
  RdNodeMap map;              /* from its nodes to those of the solved mesh, which is then whole */
  RdBoundaryKind *givenKinds; /* on rank 0, for the patches of the given mesh */
  int givenNodes, givenCells; /* these and all below are on every rank */
  bool isMapped;              /* there is a `given` */
  RdSlab slab;
  RdVectorPlaces vectors; /* of a state on the solved mesh */
} RdDomain;

/* All of the solved mesh, on rank 0 and after RdDomainMakeWhole. Otherwise a zeroed one. */
const RdMeshData *RdDomainWhole(const RdDomain *domain);

/* The same for the mesh on which results are shown (case/given.h). */
static inline const RdMeshData *RdDomainGiven(const RdDomain *domain) {
  return domain->map.numNodes ? &domain->given : RdDomainWhole(domain);
}

/* This rank's rows of that mesh, whole or not. */
static inline const RdMeshData *RdDomainGivenRows(const RdDomain *domain) {
  return domain->map.numNodes ? &domain->given : &domain->share.rows;
}

/* The ranks that have those rows, or MPI_COMM_NULL on one that is not among them. */
MPI_Comm RdDomainHolders(const RdDomain *domain);

/* The rest are collective. */

/* Takes over the share, and zeroes it. */
PetscErrorCode RdDomainCreate(RdMeshShare *share, RdDomain *domain);
PetscErrorCode RdDomainDestroy(RdDomain *domain);

/* Hands the given mesh over, to make another solution of. */
PetscErrorCode RdDomainRelease(RdDomain *domain, RdMeshShare *share);

/* Follows a change of the whole mesh, before there are parts. */
PetscErrorCode RdDomainRecount(RdDomain *domain);

/* Gives each rank its part. Unless the mesh must `stayWhole`, or has ties or seams, each gets an even share too. */
PetscErrorCode RdDomainDistribute(RdDomain *domain, bool stayWhole);

/* Gives rank 0 all the rows of the share, for good. Arrays at the share's nodes do not follow. */
PetscErrorCode RdDomainMakeWhole(RdDomain *domain);

/* Moves the nodes of a whole mesh to rank 0's [node][dim]. Refuses, with no change, a move that folds a cell. */
PetscErrorCode RdDomainMove(RdDomain *domain, const double *coordinates);

/* Whether finite coordinates would pass, with no error if not. */
PetscErrorCode RdDomainCanMove(const RdDomain *domain, const double *coordinates, bool *can);

/* Between a vector and its values at the nodes of the share. Free those with PetscFree. */
PetscErrorCode RdDomainGather(const RdDomain *domain, Vec vector, double **values);
PetscErrorCode RdDomainScatter(const RdDomain *domain, const double *values, Vec vector);
