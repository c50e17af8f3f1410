#include "mesh/sample.h"

#include "base/reporting/collective.h"
#include "mesh/portion.h"
#include "mesh/tree.h"

/* Whether the cell's box meets that of the segment. */
static bool IsNear(const RdMeshData *mesh, const int *cell, const double *from, const double *to) {
  for (int d = 0; d < mesh->dim; d++) {
    int below = 0, above = 0;
    for (int i = 0; i <= mesh->dim; i++) {
      const double x = mesh->coords[(size_t)cell[i] * mesh->dim + d];
      below += x < from[d] && x < to[d];
      above += x > from[d] && x > to[d];
    }
    if (below > mesh->dim || above > mesh->dim) return false;
  }
  return true;
}

static RdSample Describe(const RdPortion *own, const RdTree *tree, RdTreePlace place) {
  RdSample sample = {.distance = place.simplex < 0 ? INFINITY : place.distance};
  for (int i = 0; place.simplex >= 0 && i < tree->width; i++) {
    const int *nodes = tree->nodes + (size_t)place.simplex * tree->width;
    sample.nodes[i] = RdPortionWholeNode(own, nodes[i]);
    sample.weights[i] = place.weights[i];
    for (int j = 0; j < i; j++)
      sample.longestEdge =
          fmax(sample.longestEdge, sqrt(RdPointSquare(RdPointFromTo(tree->dim, tree->coords, nodes[i], nodes[j]))));
  }
  return sample;
}

static bool LocateInPortion(const RdPortion *own, int count, const double *points, bool inLine, RdSample *samples) {
  const RdMeshData *mesh = &own->mesh;
  const size_t dim = mesh->dim, width = dim + 1;
  int *near = inLine ? malloc(sizeof(int) * width * (mesh->numCells + 1)) : NULL, numNear = 0;
  RdTree tree = {0};
  for (size_t c = 0; near && c < (size_t)mesh->numCells; c++)
    if (IsNear(mesh, mesh->cells + c * width, points, points + (count - 1) * dim))
      memcpy(near + width * numNear++, mesh->cells + c * width, sizeof(int) * width);
  const bool ok = (near || !inLine) && RdTreeCreate(mesh->dim, mesh->coords, inLine ? numNear : mesh->numCells,
                                                    (int)width, inLine ? near : mesh->cells, &tree);
  for (int p = 0; ok && p < count; p++) samples[p] = Describe(own, &tree, RdTreeNearest(&tree, points + p * dim));
  RdTreeDestroy(&tree);
  free(near);
  return ok;
}

/* The other ranks' samples are zeroed, so that all can be joined bit by bit. */
static PetscErrorCode KeepNearest(MPI_Comm comm, int count, RdSample *samples) {
  struct {
    double distance;
    int rank;
  } * nearest;
  PetscMPIInt rank;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(PetscMalloc1(count, &nearest));
  for (int p = 0; p < count; p++) {
    nearest[p].distance = samples[p].distance;
    nearest[p].rank = rank;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, nearest, count, MPI_DOUBLE_INT, MPI_MINLOC, comm));
  for (int p = 0; p < count; p++)
    if (nearest[p].rank != rank) samples[p] = (RdSample){0};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, samples, count * (int)sizeof *samples, MPI_BYTE, MPI_BOR, comm));
  PetscCall(PetscFree(nearest));
  PetscFunctionReturn(0);
}

PetscErrorCode RdSamplesLocate(const RdMeshShare *share, int count, const double *points, bool inLine,
                               RdSample *samples) {
  RdPortion own;
  RdError error;
  PetscFunctionBeginUser;
  PetscCall(RdPortionOfOwnCells(share, &own));
  const bool ok = LocateInPortion(&own, count, points, inLine, samples) || RdFail(&error, RD_OUT_OF_MEMORY);
  PetscCall(RdPortionDestroy(&own));
  PetscCall(RdCheckAll(share->comm, ok, &error));
  PetscCall(KeepNearest(share->comm, count, samples));
  PetscFunctionReturn(0);
}

/* The corners are summed only once all ranks have them, so that their number does not change the rounding. */
PetscErrorCode RdSamplesTake(const RdMeshShare *share, int count, const RdSample *samples, int width,
                             const double *atShare, double *values) {
  const size_t numCorners = share->rows.dim + 1, length = count * numCorners * width;
  double *atCorners;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(length, &atCorners));
  for (size_t k = 0; k < count * numCorners; k++) {
    const PetscInt row = samples[k / numCorners].nodes[k % numCorners] - share->nodes->rstart;
    if (row >= 0 && row < share->rows.numNodes)
      PetscCall(PetscArraycpy(atCorners + k * width, atShare + (size_t)row * width, width));
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, atCorners, (int)length, MPI_DOUBLE, MPI_SUM, share->comm));
  PetscCall(PetscArrayzero(values, (size_t)count * width));
  for (size_t k = 0; k < count * numCorners; k++)
    for (int c = 0; c < width; c++)
      values[k / numCorners * width + c] += samples[k / numCorners].weights[k % numCorners] * atCorners[k * width + c];
  PetscCall(PetscFree(atCorners));
  PetscFunctionReturn(0);
}
