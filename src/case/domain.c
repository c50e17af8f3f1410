#include "case/domain.h"

#include "base/process/heap.h"
#include "base/ranks/exchange.h"
#include "base/reporting/collective.h"
#include "base/reporting/log.h"
#include "mesh/distribute.h"
#include "mesh/raw/raw.h"
#include "mesh/simplex.h"

const RdMeshData *RdDomainWhole(const RdDomain *domain) {
  static const RdMeshData none;
  return domain->share.isWhole && domain->share.rows.numNodes ? &domain->share.rows : &none;
}

MPI_Comm RdDomainHolders(const RdDomain *domain) {
  const RdMeshShare *share = &domain->share;
  return !share->isWhole ? share->comm : share->rows.numNodes ? MPI_COMM_SELF : MPI_COMM_NULL;
}

static PetscErrorCode FindRim(RdDomain *domain) {
  PetscFunctionBeginUser;
  PetscCall(RdPortionDestroy(&domain->rim));
  PetscCall(RdPortionOfRim(&domain->share, &domain->rim));
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainCreate(RdMeshShare *share, RdDomain *domain) {
  *domain = (RdDomain){.share = *share};
  *share = (RdMeshShare){0};
  return FindRim(domain);
}

PetscErrorCode RdDomainDestroy(RdDomain *domain) {
  PetscFunctionBeginUser;
  PetscCall(RdPortionDestroy(&domain->rim));
  PetscCall(RdMeshShareDestroy(&domain->share));
  RdMeshDataDestroy(&domain->given);
  RdNodeMapDestroy(&domain->map);
  PetscCall(PetscFree(domain->givenKinds));
  PetscCall(RdLocalMeshDestroy(&domain->part));
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainRelease(RdDomain *domain, RdMeshShare *share) {
  return RdMeshShareCreate(domain->share.comm, domain->isMapped ? &domain->given : &domain->share.rows, share);
}

PetscErrorCode RdDomainRecount(RdDomain *domain) {
  PetscFunctionBeginUser;
  PetscCall(RdMeshShareRecount(&domain->share));
  PetscCall(FindRim(domain));
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainDistribute(RdDomain *domain, bool stayWhole) {
  RdMeshShare *share = &domain->share;
  const PetscMPIInt numRanks = share->nodes->size;
  PetscFunctionBeginUser;
  PetscCall(RdPhaseBegin(RD_PHASE_DISTRIBUTE));
  if (share->isWhole && numRanks > 1 && !stayWhole && !domain->isMapped && !share->rows.seams.numPairs) {
    PetscCall(RdMeshShareSpread(share, numRanks));
    RdReturnFreedMemory();
    PetscCall(FindRim(domain));
  }
  PetscCall(RdLocalMeshCreateFromShare(share, 0, &domain->part));
  if (numRanks > 1) RdReturnFreedMemory();
  PetscCall(RdPhaseEnd(RD_PHASE_DISTRIBUTE));
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainMakeWhole(RdDomain *domain) {
  PetscFunctionBeginUser;
  if (domain->share.isWhole) PetscFunctionReturn(0);
  PetscCall(RdMeshShareSpread(&domain->share, 1));
  PetscCall(FindRim(domain));
  if (domain->part.share) PetscCall(RdLocalMeshReconnect(&domain->part, &domain->share));
  PetscFunctionReturn(0);
}

static bool AreFinite(const RdMeshData *mesh, const double *coordinates, RdError *error) {
  if (!coordinates) return RdFail(error, "rank 0 gave no coordinates; only the other ranks may give NULL");
  for (size_t e = 0; e < (size_t)mesh->numNodes * mesh->dim; e++)
    if (!(fabs(coordinates[e]) <= RD_MAX_COORDINATE))
      return RdFail(error, "node %zu has the new coordinate %g; coordinates must be finite and within %g",
                    e / mesh->dim, coordinates[e], RD_MAX_COORDINATE);
  return true;
}

static bool KeepsCellsUnfolded(const RdLocalMesh *part, const double *coordinates, RdError *error) {
  for (size_t c = 0; c < (size_t)part->numCells; c++) {
    const int *cell = part->cells + c * (part->dim + 1);
    if (RdSimplexDeterminant(part->dim, coordinates, cell) * RdSimplexDeterminant(part->dim, part->coords, cell) > 0)
      continue;
    const RdPoint x = RdPointAt(part->dim, coordinates, cell[0]);
    return RdFail(error, "the new coordinates fold a cell at node %d (%g, %g, %g); move the nodes less",
                  part->wholeNode[cell[0]], x.x, x.y, x.z);
  }
  return true;
}

static PetscErrorCode ShareCoordinates(const RdLocalMesh *part, const double *coordinates, double *local) {
  PetscFunctionBeginUser;
  PetscCall(RdLocalMeshScatter(part, part->dim, coordinates, local));
  PetscCall(RdLocalMeshUpdateGhosts(part, part->dim, local));
  for (size_t i = part->numOwned; part->images && i < (size_t)part->numNodes; i++)
    RdSeamsMove(&part->seams, part->images[i].passage, part->dim, local + i * part->dim);
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainCanMove(const RdDomain *domain, const double *coordinates, bool *can) {
  const RdLocalMesh *part = &domain->part;
  RdError error;
  double *local;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1((size_t)part->numNodes * part->dim, &local));
  PetscCall(ShareCoordinates(part, coordinates, local));
  *can = KeepsCellsUnfolded(part, local, &error);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, can, 1, MPI_C_BOOL, MPI_LAND, part->comm));
  PetscCall(PetscFree(local));
  PetscFunctionReturn(0);
}

/* `local` is room for the coordinates of the part's nodes. */
static PetscErrorCode Move(RdDomain *domain, const double *coordinates, double *local) {
  RdLocalMesh *part = &domain->part;
  RdMeshData *whole = &domain->share.rows;
  RdError error;
  PetscFunctionBeginUser;
  PetscCall(RdCheckRoot(part->comm, !whole->numNodes || AreFinite(whole, coordinates, &error), &error));
  PetscCall(ShareCoordinates(part, coordinates, local));
  PetscCall(RdCheckAll(part->comm, KeepsCellsUnfolded(part, local, &error), &error));
  PetscCall(PetscArraycpy(part->coords, local, (size_t)part->numNodes * part->dim));
  if (whole->numNodes) PetscCall(PetscArraymove(whole->coords, coordinates, (size_t)whole->numNodes * whole->dim));
  for (size_t node = 0; part->wholeImages && node < (size_t)whole->numNodes; node++) {
    const RdImage *image = &part->wholeImages[node];
    double *x = whole->coords + node * whole->dim;
    PetscCall(PetscArraymove(x, whole->coords + (size_t)image->node * whole->dim, whole->dim));
    RdSeamsMove(&part->seams, image->passage, whole->dim, x);
  }
  for (size_t node = 0; node < (size_t)domain->map.numNodes; node++)
    for (int d = 0; d < whole->dim; d++)
      domain->given.coords[node * domain->given.dim + (domain->slab.span > 0 ? domain->slab.axes[d] : d)] =
          whole->coords[(size_t)domain->map.unknown[node] * whole->dim + d];
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainMove(RdDomain *domain, const double *coordinates) {
  double *local;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1((size_t)domain->part.numNodes * domain->part.dim, &local));
  const PetscErrorCode code = Move(domain, coordinates, local);
  PetscCall(PetscFree(local));
  PetscCall(code);
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainGather(const RdDomain *domain, Vec vector, double **values) {
  const double *owned;
  PetscInt width;
  PetscFunctionBeginUser;
  PetscCall(VecGetBlockSize(vector, &width));
  PetscCall(PetscMalloc1((size_t)domain->share.rows.numNodes * width, values));
  PetscCall(VecGetArrayRead(vector, &owned));
  PetscCall(RdLocalMeshGather(&domain->part, (int)width, owned, *values));
  PetscCall(VecRestoreArrayRead(vector, &owned));
  if (width == domain->vectors.width) RdLocalMeshTurnWhole(&domain->part, domain->vectors, *values);
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainScatter(const RdDomain *domain, const double *values, Vec vector) {
  double *owned;
  PetscInt width;
  PetscFunctionBeginUser;
  PetscCall(VecGetBlockSize(vector, &width));
  PetscCall(VecGetArrayWrite(vector, &owned));
  PetscCall(RdLocalMeshScatter(&domain->part, (int)width, values, owned));
  PetscCall(VecRestoreArrayWrite(vector, &owned));
  PetscFunctionReturn(0);
}
