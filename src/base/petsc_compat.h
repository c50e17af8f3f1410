/* What differs between the PETSc releases that rdsnes builds on. Code uses the newest names. */
#pragma once

#include <petscsnes.h>

#if PETSC_VERSION_LT(3, 21, 0)
#define SNESLineSearchShellSetApply SNESLineSearchShellSetUserFunc
#endif

#if PETSC_VERSION_LT(3, 22, 0)
#define PETSC_CURRENT PETSC_DEFAULT
#endif

#if PETSC_VERSION_LT(3, 24, 0)
typedef PetscErrorCode MatFDColoringFn(void);
#endif

#if PETSC_VERSION_LT(3, 25, 0)
#define SNES_DIVERGED_FUNCTION_NANORINF SNES_DIVERGED_FNORM_NAN
#endif

/* The type of the second argument of a SetFromOptions method. */
#if PETSC_VERSION_LT(3, 23, 0)
typedef PetscOptionItems *RdOptionItems;
#else
typedef PetscOptionItems RdOptionItems;
#endif

/* hypre's parallel ILU, as a -pc_hypre_type. */
#if PETSC_VERSION_LT(3, 23, 0)
#define RD_HYPRE_ILU "euclid"
#else
#define RD_HYPRE_ILU "ilu"
#endif

/* PetscPartitionerPartition for even parts, and with weights on the vertices alone. */
#if PETSC_VERSION_LT(3, 21, 0)
#define RdPetscPartition(partitioner, numParts, count, start, neighbors, weights, parts, list)                         \
  PetscPartitionerPartition(partitioner, numParts, count, start, neighbors, weights, NULL, parts, list)
#else
#define RdPetscPartition(partitioner, numParts, count, start, neighbors, weights, parts, list)                         \
  PetscPartitionerPartition(partitioner, numParts, count, start, neighbors, weights, NULL, NULL, parts, list)
#endif
