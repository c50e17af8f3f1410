#include "base/ranks/exchange.h"

PetscErrorCode RdAllocate(size_t count, size_t size, void *array) {
  void *room = malloc((count + 1) * size);
  PetscFunctionBeginUser;
  memcpy(array, &room, sizeof room);
  PetscCheck(room, PETSC_COMM_SELF, PETSC_ERR_MEM, "No memory for %zu items of a mesh", count);
  PetscFunctionReturn(0);
}

PetscErrorCode RdSendRuns(MPI_Comm comm, const int *counts, size_t size, const void *items, int *numReceived,
                          void *received) {
  PetscMPIInt numRanks, *starts, *arriving, *arrivalStarts;
  MPI_Datatype type;
  void *room;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &numRanks));
  PetscCall(PetscCalloc3(numRanks + 1, &starts, numRanks, &arriving, numRanks + 1, &arrivalStarts));
  PetscCallMPI(MPI_Alltoall(counts, 1, MPI_INT, arriving, 1, MPI_INT, comm));
  for (int rank = 0; rank < numRanks; rank++) {
    starts[rank + 1] = starts[rank] + counts[rank];
    arrivalStarts[rank + 1] = arrivalStarts[rank] + arriving[rank];
  }
  *numReceived = arrivalStarts[numRanks];
  PetscCall(RdAllocate(*numReceived, size, &room));
  memcpy(received, &room, sizeof room);
  PetscCallMPI(MPI_Type_contiguous((int)size, MPI_BYTE, &type));
  PetscCallMPI(MPI_Type_commit(&type));
  PetscCallMPI(MPI_Alltoallv(items, counts, starts, type, room, arriving, arrivalStarts, type, comm));
  PetscCallMPI(MPI_Type_free(&type));
  PetscCall(PetscFree3(starts, arriving, arrivalStarts));
  PetscFunctionReturn(0);
}

static void CountByRank(int count, const int *ranks, int *counts) {
  for (int i = 0; i < count; i++)
    if (ranks[i] >= 0) counts[ranks[i]]++;
}

PetscErrorCode RdSendItems(MPI_Comm comm, int count, const int *ranks, size_t size, const void *items, int *numReceived,
                           void *received) {
  PetscMPIInt numRanks;
  int *counts, *next;
  char *sorted;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &numRanks));
  PetscCall(PetscCalloc2(numRanks, &counts, numRanks + 1, &next));
  CountByRank(count, ranks, counts);
  for (int rank = 0; rank < numRanks; rank++) next[rank + 1] = next[rank] + counts[rank];
  PetscCall(PetscMalloc1(next[numRanks] * size + 1, &sorted));
  for (int i = 0; i < count; i++)
    if (ranks[i] >= 0) memcpy(sorted + size * next[ranks[i]]++, (const char *)items + size * i, size);
  PetscCall(RdSendRuns(comm, counts, size, sorted, numReceived, received));
  PetscCall(PetscFree(sorted));
  PetscCall(PetscFree2(counts, next));
  PetscFunctionReturn(0);
}

PetscErrorCode RdPlacesOnArrival(MPI_Comm comm, int count, const int *ranks, int *places) {
  PetscMPIInt numRanks;
  int *counts, *next;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &numRanks));
  PetscCall(PetscCalloc2(numRanks, &counts, numRanks, &next));
  CountByRank(count, ranks, counts);
  PetscCallMPI(MPI_Scan(counts, next, numRanks, MPI_INT, MPI_SUM, comm));
  for (int rank = 0; rank < numRanks; rank++) next[rank] -= counts[rank];
  for (int i = 0; i < count; i++) places[i] = ranks[i] < 0 ? -1 : next[ranks[i]]++;
  PetscCall(PetscFree2(counts, next));
  PetscFunctionReturn(0);
}

PetscErrorCode RdForestCreate(PetscLayout rows, int count, const int *wanted, PetscSF *forest) {
  PetscSFNode *remote;
  PetscMPIInt holder = 0;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count, &remote));
  for (int i = 0; i < count; i++) {
    if (wanted[i] < rows->range[holder] || wanted[i] >= rows->range[holder + 1])
      PetscCall(PetscLayoutFindOwner(rows, wanted[i], &holder));
    remote[i] = (PetscSFNode){holder, wanted[i] - rows->range[holder]};
  }
  PetscCall(PetscSFCreate(rows->comm, forest));
  PetscCall(PetscSFSetGraph(*forest, rows->n, count, NULL, PETSC_OWN_POINTER, remote, PETSC_OWN_POINTER));
  PetscFunctionReturn(0);
}

static PetscErrorCode Pass(PetscSF forest, bool toLeaves, int width, MPI_Datatype type, MPI_Op how, const void *from,
                           void *to) {
  MPI_Datatype unit = type;
  PetscFunctionBeginUser;
  if (width > 1) {
    PetscCallMPI(MPI_Type_contiguous(width, type, &unit));
    PetscCallMPI(MPI_Type_commit(&unit));
  }
  PetscCall((toLeaves ? PetscSFBcastBegin : PetscSFReduceBegin)(forest, unit, from, to, how));
  PetscCall((toLeaves ? PetscSFBcastEnd : PetscSFReduceEnd)(forest, unit, from, to, how));
  if (width > 1) PetscCallMPI(MPI_Type_free(&unit));
  PetscFunctionReturn(0);
}

PetscErrorCode RdForestFetch(PetscSF forest, int width, MPI_Datatype type, const void *roots, void *leaves) {
  return Pass(forest, true, width, type, MPI_REPLACE, roots, leaves);
}

PetscErrorCode RdForestCombine(PetscSF forest, int width, MPI_Datatype type, MPI_Op how, const void *leaves,
                               void *roots) {
  return Pass(forest, false, width, type, how, leaves, roots);
}

PetscErrorCode RdFetchRows(PetscLayout rows, int count, const int *wanted, int width, MPI_Datatype type,
                           const void *roots, void *leaves) {
  PetscSF forest;
  PetscFunctionBeginUser;
  PetscCall(RdForestCreate(rows, count, wanted, &forest));
  PetscCall(RdForestFetch(forest, width, type, roots, leaves));
  PetscCall(PetscSFDestroy(&forest));
  PetscFunctionReturn(0);
}
