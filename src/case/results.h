/* Writes the result files of a solution as one set. */
#pragma once

#include "case/solution.h"
#include "output/field.h"
#include "output/staging.h"

/* What a task adds to the files. Only rank 0's is read, and all of it may be zero. Fields need a whole mesh. */
typedef struct {
  int numFields, numWallFields, numCycleMeshes;
  const RdField *fields;         /* for solution.vtu */
  const RdField *wallFields;     /* of one component on the whole mesh, as columns of surface.csv */
  const RdMeshData *cycleMeshes; /* for the report */
  bool (*writeMore)(RdStaging *staging, const void *context, RdError *error);
  const void *context;
} RdExtraResults;

/* Collective. Adds the time that it takes to the summary's `seconds.total`. The other formats of -rd_format make the
 * mesh whole. */
PetscErrorCode RdWriteResults(RdSolution *solution, const char *directory, RdJson *summary,
                              const RdExtraResults *extra);
