/* The checks of a stored mesh beyond its checksums: all that the code after it takes for granted of a single row. */
#pragma once

#include "mesh/share.h"

/* Both are collective, and set `fault` to what is wrong on this rank, in words, or to NULL. */

/* Of the numbers in the rows as they were read. */
PetscErrorCode RdStoredCheckNumbers(const RdMeshShare *share, const char **fault);

/* Of the cells and faces that those make, once the share has been spread. */
PetscErrorCode RdStoredCheckCells(const RdMeshShare *share, const char **fault);
