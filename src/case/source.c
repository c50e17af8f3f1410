#include "case/source.h"

#include "base/reporting/collective.h"
#include "base/reporting/log.h"
#include "base/reporting/messages.h"
#include "mesh/read/read.h"
#include "mesh/store/store.h"

RdMeshWishes RdMeshWishesOf(const RdSettings *settings, double scale) {
  return (RdMeshWishes){.scale = scale,
                        .reynolds = settings->reynolds / settings->refLength, /* a section has chord 1 */
                        .turbulent = settings->turbulent};
}

static bool Read(const RdMeshSource *source, const RdSettings *settings, double scale, RdMeshData *whole,
                 RdError *error) {
  if (source->hasArrays) return RdMeshDataFromArrays(&source->arrays, whole, error);
  const RdMeshWishes wishes = RdMeshWishesOf(settings, scale);
  return RdMeshDataReadFor(settings->mesh, &wishes, whole, error);
}

static bool Suits(const RdSettings *settings, RdError *error) {
  if (settings->meshScale != 1 && !RdMeshPathIsGeometry(settings->mesh))
    return RdFail(error,
                  "-rd_mesh_scale acts on a .geo or an airfoil, and %s is a finished mesh; remove it, or refine with "
                  "-rd_study",
                  settings->mesh);
  return true;
}

static PetscErrorCode ReadShares(MPI_Comm comm, const RdMeshSource *source, const RdSettings *settings, double scale,
                                 RdMeshShare *share) {
  RdMeshData whole = {0};
  PetscMPIInt rank;
  RdError error;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  bool stored = rank == 0 && !source->hasArrays && RdPathIsStoredMesh(settings->mesh);
  PetscCallMPI(MPI_Bcast(&stored, 1, MPI_C_BOOL, 0, comm));
  if (stored) {
    PetscCall(RdStoredMeshRead(comm, settings->mesh, share));
  } else {
    PetscCall(RdCheckRoot(comm, rank || Read(source, settings, scale, &whole, &error), &error));
    PetscCall(RdMeshShareCreate(comm, &whole, share));
  }
  PetscCall(RdCheckRoot(comm, rank || Suits(settings, &error), &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdMeshSourceRead(MPI_Comm comm, const RdMeshSource *source, const RdSettings *settings, double scale,
                                RdMeshShare *share) {
  PetscFunctionBeginUser;
  *share = (RdMeshShare){0};
  PetscCall(RdPhaseBegin(RD_PHASE_READ));
  const PetscErrorCode code = ReadShares(comm, source, settings, scale, share);
  if (code) PetscCall(RdMeshShareDestroy(share));
  PetscCall(RdPhaseEnd(RD_PHASE_READ));
  PetscCall(code);
  RdRelayNotes(share->rows.notes);
  PetscFunctionReturn(0);
}

PetscErrorCode RdMeshSourceSetArrays(MPI_Comm comm, RdMeshSource *source, const RdMeshArrays *arrays) {
  RdMeshArrays copy = {0};
  PetscMPIInt rank;
  RdError error;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(RdCheckRoot(comm, rank || RdMeshArraysCopy(arrays, &copy, &error), &error));
  PetscCall(RdMeshSourceClear(source));
  *source = (RdMeshSource){.hasArrays = true, .arrays = copy};
  PetscFunctionReturn(0);
}

PetscErrorCode RdMeshSourceCheckMove(const RdMeshSource *source, const RdSettings *settings, const RdDomain *domain) {
  const int numNodes = RdDomainWhole(domain)->numNodes;
  RdError error;
  const bool ok = numNodes == source->numMoved ||
                  RdFail(&error, "%s now has %d nodes, and had %d when they were moved; give the mesh again",
                         settings->mesh, numNodes, source->numMoved);
  return RdCheckRoot(domain->part.comm, ok, &error);
}

PetscErrorCode RdMeshSourceKeepMove(RdMeshSource *source, const RdDomain *domain) {
  const size_t length = (size_t)RdDomainWhole(domain)->numNodes * RdDomainWhole(domain)->dim;
  PetscFunctionBeginUser;
  if (!source->moved) PetscCall(PetscMalloc1(length, &source->moved));
  PetscCall(PetscArraycpy(source->moved, RdDomainWhole(domain)->coords, length));
  source->numMoved = RdDomainWhole(domain)->numNodes;
  source->isMoved = true;
  PetscFunctionReturn(0);
}

PetscErrorCode RdMeshSourceClear(RdMeshSource *source) {
  PetscFunctionBeginUser;
  RdMeshArraysDestroy(&source->arrays);
  PetscCall(PetscFree(source->moved));
  *source = (RdMeshSource){0};
  PetscFunctionReturn(0);
}
