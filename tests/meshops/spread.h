/* For the tests of spread meshes, which run on one rank and on several. */
#pragma once

#include "ring.h"

#include "mesh/share.h"

#define assert_ok(call) assert_int_equal(call, 0)

static inline int Rank(void) {
  int rank;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  return rank;
}

static inline int NumRanks(void) {
  int size;
  MPI_Comm_size(PETSC_COMM_WORLD, &size);
  return size;
}

/* An even share of a mesh that every rank has. */
RdMeshShare ShareOf(const RdMeshData *whole);

/* Gathers the share, and asserts that it is that mesh. */
void AssertGathers(RdMeshShare *share, const RdMeshData *whole);
