/* Numbers those of a mesh's nodes that one rank meets, in ascending order. It takes a fifth of a byte for each node of
   the whole mesh, and is several times faster than a sort or a hash. */
#pragma once

#include <petscsys.h>

typedef struct {
  int numWords, count;
  uint64_t *bits;
  int *before; /* [numWords], the members in earlier words */
} RdSubset;

PetscErrorCode RdSubsetBegin(int total, RdSubset *subset);
void RdSubsetAdd(const RdSubset *subset, size_t count, const int *nodes);

/* Sets `count`, and lists the members in an array from PetscMalloc. None may be added afterwards. */
PetscErrorCode RdSubsetEnd(RdSubset *subset, int **members);

/* Replaces members by their places in that list. */
void RdSubsetRenumber(const RdSubset *subset, size_t count, int *nodes);

PetscErrorCode RdSubsetDestroy(RdSubset *subset);

/* All of these, for one list of nodes. */
PetscErrorCode RdRenumberNodes(int total, size_t count, int *nodes, int *numMembers, int **members);
