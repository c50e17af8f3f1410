#include "solver/multigrid/overlap.h"

/* Takes over `sources`, which name blocks of other ranks' rows. */
static PetscErrorCode ConnectToBlocks(const RdCompactRows *matrix, PetscInt count, PetscSFNode *sources, PetscSF *sf) {
  PetscFunctionBeginUser;
  PetscCall(PetscSFCreate(PetscObjectComm((PetscObject)matrix->halo), sf));
  PetscCall(PetscSFSetGraph(*sf, matrix->rows.start[matrix->numRows], count, NULL, PETSC_OWN_POINTER, sources,
                            PETSC_OWN_POINTER));
  PetscFunctionReturn(0);
}

/* Connects to every block of the ghosts' whole rows, and says where each row starts among them. */
static PetscErrorCode ConnectToWholeRows(const RdCompactRows *matrix, PetscInt *start, PetscSF *sf) {
  const size_t n = matrix->numRows;
  const PetscSFNode *owners;
  PetscSFNode *sources;
  PetscInt(*ranges)[2];
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(n + matrix->numGhosts, &ranges));
  for (size_t i = 0; i < n; i++) memcpy(ranges[i], matrix->rows.start + i, sizeof *ranges);
  PetscCall(RdCompactRowsShare(matrix, MPIU_INT, 2, ranges));
  start[0] = 0;
  for (int g = 0; g < matrix->numGhosts; g++) start[g + 1] = start[g] + ranges[n + g][1] - ranges[n + g][0];
  PetscCall(PetscSFGetGraph(matrix->halo, NULL, NULL, NULL, &owners));
  PetscCall(PetscMalloc1(start[matrix->numGhosts], &sources));
  for (int g = 0; g < matrix->numGhosts; g++)
    for (PetscInt e = start[g]; e < start[g + 1]; e++)
      sources[e] = (PetscSFNode){owners[g].rank, ranges[n + g][0] + e - start[g]};
  PetscCall(PetscFree(ranges));
  PetscCall(ConnectToBlocks(matrix, start[matrix->numGhosts], sources, sf));
  PetscFunctionReturn(0);
}

/* For each leaf of `sf`, the column of its block as this rank numbers it, or a negative number if it has none. */
static PetscErrorCode FetchColumns(const RdCompactRows *matrix, PetscSF sf, PetscInt count, PetscInt *columns) {
  const PetscInt n = matrix->numRows, *own = matrix->rows.columns;
  PetscInt *global;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(matrix->rows.start[n], &global));
  for (PetscInt e = 0; e < matrix->rows.start[n]; e++)
    global[e] = own[e] < n ? matrix->firstRow + own[e] : matrix->ghosts[own[e] - n];
  PetscCall(PetscSFBcastBegin(sf, MPIU_INT, global, columns, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sf, MPIU_INT, global, columns, MPI_REPLACE));
  PetscCall(PetscFree(global));
  for (PetscInt e = 0; e < count; e++) {
    PetscInt ghost;
    PetscCall(PetscFindInt(columns[e], matrix->numGhosts, matrix->ghosts, &ghost));
    const PetscInt owned = columns[e] - matrix->firstRow;
    columns[e] = ghost >= 0 ? n + ghost : owned < n ? owned : -1;
  }
  PetscFunctionReturn(0);
}

PetscErrorCode RdLevelPlanOverlap(RdLevel *level) {
  RdFloatRows *overlap = &level->overlap;
  const PetscSFNode *all;
  PetscSFNode *kept;
  PetscInt *start, count = 0;
  PetscSF whole;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(level->numGhosts + 1, &start));
  PetscCall(ConnectToWholeRows(&level->matrix, start, &whole));
  PetscCall(PetscMalloc1(level->numGhosts + 1, &overlap->start));
  PetscCall(PetscMalloc1(start[level->numGhosts], &overlap->columns));
  PetscCall(PetscMalloc1(start[level->numGhosts], &kept));
  PetscCall(FetchColumns(&level->matrix, whole, start[level->numGhosts], overlap->columns));
  PetscCall(PetscSFGetGraph(whole, NULL, NULL, NULL, &all));
  overlap->start[0] = 0;
  for (int g = 0; g < level->numGhosts; g++) {
    for (PetscInt e = start[g]; e < start[g + 1]; e++) {
      if (overlap->columns[e] < 0) continue;
      kept[count] = all[e];
      overlap->columns[count++] = overlap->columns[e];
    }
    overlap->start[g + 1] = count;
  }
  PetscCall(PetscSFDestroy(&whole));
  PetscCall(PetscFree(start));
  PetscCall(ConnectToBlocks(&level->matrix, count, kept, &level->overlapSources));
  PetscCall(RdFloatRowsAllocate(overlap, level->numGhosts, level->blockSize));
  PetscFunctionReturn(0);
}

PetscErrorCode RdLevelFetchOverlap(RdLevel *level) {
  const float *own = level->matrix.rows.values;
  MPI_Datatype block;
  PetscFunctionBeginUser;
  if (!level->overlapSources) PetscFunctionReturn(0);
  PetscCallMPI(MPI_Type_contiguous(level->blockSize * level->blockSize, MPI_FLOAT, &block));
  PetscCallMPI(MPI_Type_commit(&block));
  PetscCall(PetscSFBcastBegin(level->overlapSources, block, own, level->overlap.values, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(level->overlapSources, block, own, level->overlap.values, MPI_REPLACE));
  PetscCallMPI(MPI_Type_free(&block));
  PetscFunctionReturn(0);
}
