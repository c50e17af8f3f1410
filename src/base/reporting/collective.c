#include "base/reporting/collective.h"

bool RdAllAgree(MPI_Comm comm, bool ok, RdError *error) {
  int rank, size;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  int first = ok ? size : rank;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first < size) MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, first, comm);
  return ok && first == size;
}

PetscErrorCode RdCheckAll(MPI_Comm comm, bool ok, const RdError *error) {
  RdError shared = {""};
  PetscFunctionBeginUser;
  if (!ok) PetscCall(PetscStrncpy(shared.message, error->message, sizeof shared.message));
  PetscCheck(RdAllAgree(comm, ok, &shared), comm, PETSC_ERR_USER_INPUT, "%s", shared.message);
  PetscFunctionReturn(0);
}

PetscErrorCode RdCheckRoot(MPI_Comm comm, bool ok, const RdError *error) {
  PetscMPIInt rank;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(RdCheckAll(comm, ok || rank, error));
  PetscFunctionReturn(0);
}
