/* Moves items between ranks, and reads or combines the rows of a table that is spread over them in consecutive runs. */
#pragma once

#include <petscsf.h>
#include <stdbool.h>

/* Points `*array` at room from malloc, which is never NULL. */
PetscErrorCode RdAllocate(size_t count, size_t size, void *array);

/* Where the `part`th of `numParts` even runs of rows starts. Further parts are empty. */
static inline int RdRunStart(int numRows, int part, int numParts) {
  return part < numParts ? (int)((int64_t)numRows * part / numParts) : numRows;
}

/* The rest are collective. Items have `size` bytes. They arrive in the order of their senders, and each sender's in
   its own, in a new array from malloc that `*received` points at. */

/* Sends the first counts[0] items to rank 0, the next counts[1] to rank 1, and so on. */
PetscErrorCode RdSendRuns(MPI_Comm comm, const int *counts, size_t size, const void *items, int *numReceived,
                          void *received);

/* Sends each item to its rank, or nowhere if that is negative. */
PetscErrorCode RdSendItems(MPI_Comm comm, int count, const int *ranks, size_t size, const void *items, int *numReceived,
                           void *received);

/* The index that each item would have on arrival. */
PetscErrorCode RdPlacesOnArrival(MPI_Comm comm, int count, const int *ranks, int *places);

/* A forest whose roots are the rows of a layout, and whose leaves are the `wanted` ones, in that order. */
PetscErrorCode RdForestCreate(PetscLayout rows, int count, const int *wanted, PetscSF *forest);

/* Each root and leaf has `width` numbers of a type. Several can only replace others: MPI has no sum or least of them.
 */
PetscErrorCode RdForestFetch(PetscSF forest, int width, MPI_Datatype type, const void *roots, void *leaves);
PetscErrorCode RdForestCombine(PetscSF forest, int width, MPI_Datatype type, MPI_Op how, const void *leaves,
                               void *roots);

/* RdForestFetch through a forest that serves once. */
PetscErrorCode RdFetchRows(PetscLayout rows, int count, const int *wanted, int width, MPI_Datatype type,
                           const void *roots, void *leaves);
