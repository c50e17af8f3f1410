/* Turns the failure of code that does not know PETSc into an input error on every rank. */
#pragma once

#include <petscsys.h>

#include "base/error.h"

/* Collective. Raises PETSC_ERR_USER_INPUT with rank 0's message if `ok` is false there; other ranks' is ignored. */
PetscErrorCode RdCheckRoot(MPI_Comm comm, bool ok, const RdError *error);

/* Collective. Raises PETSC_ERR_USER_INPUT with the message of the first rank on which `ok` is false. */
PetscErrorCode RdCheckAll(MPI_Comm comm, bool ok, const RdError *error);

/* Collective. Whether `ok` holds on every rank. If not, all get the message of the first on which it does not. */
bool RdAllAgree(MPI_Comm comm, bool ok, RdError *error);
