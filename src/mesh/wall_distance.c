/* Every rank searches the same trees of the walls: one of all if they are small, and otherwise one batch after another.
 */
#include "mesh/wall_distance.h"

#include "base/reporting/collective.h"
#include "mesh/tree.h"

/* A wall in another passage is nearer only if by more than this share, which is rounding. */
static const double leastGain = 1e-13;

/* So many faces take about 15 MB. */
enum { MOST_FACES_AT_ONCE = 50000 };

typedef struct {
  int nodes[3], patch; /* whole numbers, ascending, padded with 0 */
  double x[3][3];
  RdPassage passages[3];
} Face;

typedef struct {
  int count;
  Face *faces;
  double *coords; /* each face has its own copies of its nodes */
  int *nodes;
} Walls;

static int CompareFaces(const void *left, const void *right) {
  const Face *a = left, *b = right;
  for (int k = 0; k < 3; k++)
    if (a->nodes[k] != b->nodes[k]) return a->nodes[k] < b->nodes[k] ? -1 : 1;
  for (int e = 0; e < 9; e++) /* periodic images differ only in their places */
    if (a->x[e / 3][e % 3] != b->x[e / 3][e % 3]) return a->x[e / 3][e % 3] < b->x[e / 3][e % 3] ? -1 : 1;
  return 0;
}

/* Returns whether this rank owns the face's lowest node, and so speaks for it. */
static bool Describe(const RdLocalMesh *mesh, const RdLocalFace *local, Face *face) {
  int nodes[3];
  double normal[3];
  bool owned = false;
  RdLocalMeshFaceGeometry(mesh, local, nodes, normal);
  *face = (Face){.patch = local->patch};
  for (int i = 0; i < mesh->dim; i++) {
    int place = 0;
    for (int j = 0; j < mesh->dim; j++) place += mesh->wholeNode[nodes[j]] < mesh->wholeNode[nodes[i]] + (j < i);
    face->nodes[place] = mesh->wholeNode[nodes[i]];
    RdLocalMeshPosition(mesh, nodes[i], face->x[place]);
    if (mesh->images) face->passages[place] = mesh->images[nodes[i]].passage;
    owned |= place == 0 && nodes[i] < mesh->numOwned;
  }
  return owned;
}

/* Overlapping pieces list a face several times. Returns the number that remain. */
static int SortWithoutRepeats(int count, Face *faces) {
  int kept = 0;
  if (count) qsort(faces, (size_t)count, sizeof *faces, CompareFaces);
  for (int f = 0; f < count; f++)
    if (!kept || CompareFaces(&faces[kept - 1], &faces[f])) faces[kept++] = faces[f];
  return kept;
}

/* Of `count` faces from each rank. */
static PetscErrorCode GatherWalls(const RdLocalMesh *mesh, int count, const Face *own, Walls *walls) {
  const size_t dim = mesh->dim;
  PetscMPIInt numRanks, *counts, *starts;
  MPI_Datatype type;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &numRanks));
  PetscCall(PetscCalloc2(numRanks, &counts, numRanks + 1, &starts));
  PetscCallMPI(MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, mesh->comm));
  for (int rank = 0; rank < numRanks; rank++) starts[rank + 1] = starts[rank] + counts[rank];
  const size_t total = starts[numRanks];
  PetscCall(PetscMalloc3(total, &walls->faces, total * dim * dim, &walls->coords, total * dim, &walls->nodes));
  PetscCallMPI(MPI_Type_contiguous(sizeof(Face), MPI_BYTE, &type));
  PetscCallMPI(MPI_Type_commit(&type));
  PetscCallMPI(MPI_Allgatherv(own, count, type, walls->faces, counts, starts, type, mesh->comm));
  PetscCallMPI(MPI_Type_free(&type));
  PetscCall(PetscFree2(counts, starts));
  walls->count = SortWithoutRepeats((int)total, walls->faces);
  for (size_t copy = 0; copy < walls->count * dim; copy++) {
    walls->nodes[copy] = (int)copy;
    memcpy(walls->coords + copy * dim, walls->faces[copy / dim].x[copy % dim], sizeof(double) * dim);
  }
  PetscFunctionReturn(0);
}

/* Goes from passage to passage while their walls come nearer. Without any, what is beyond `reach` is not looked at. */
static RdTreePlace Nearest(const RdLocalMesh *mesh, const RdTree *tree, int node, double reach, RdPassage *passage) {
  const RdSeams *seams = &mesh->seams;
  RdTreePlace best =
      RdTreeNearestWithin(tree, mesh->coords + (size_t)node * mesh->dim, seams->numMotions ? INFINITY : reach);
  int numNeighbors = 1;
  for (int m = 0; m < seams->numMotions; m++) numNeighbors *= 3;
  *passage = (RdPassage){0};
  for (bool nearer = true; nearer;) {
    const RdPassage last = *passage;
    nearer = false;
    for (int neighbor = 1; neighbor < numNeighbors; neighbor++) {
      RdPassage tried = last;
      double x[3];
      for (int m = 0, digits = neighbor; m < seams->numMotions; m++, digits /= 3)
        tried.steps[m] += digits % 3 == 2 ? -1 : digits % 3;
      RdLocalMeshPosition(mesh, node, x);
      RdSeamsMove(seams, RdPassageMinus((RdPassage){0}, tried), mesh->dim, x);
      const RdTreePlace place = RdTreeNearest(tree, x);
      if (!(place.distance < (1 - leastGain) * best.distance)) continue;
      best = place;
      *passage = tried;
      nearer = true;
    }
  }
  return best;
}

static RdWallFoot Foot(const RdLocalMesh *mesh, const Walls *walls, const RdTree *tree, const RdTreePlace *place,
                       RdPassage passage) {
  const Face *face = &walls->faces[place->simplex];
  const RdPoint x = RdTreePosition(tree, place);
  RdWallFoot foot = {.patch = face->patch, .x = {x.x, x.y, x.z}};
  RdSeamsMove(&mesh->seams, passage, mesh->dim, foot.x);
  for (int k = 0; k < 3; k++)
    foot.passages[k] = RdPassageMinus(face->passages[k], RdPassageMinus((RdPassage){0}, passage));
  memcpy(foot.wholeNodes, face->nodes, sizeof foot.wholeNodes);
  memcpy(foot.weights, place->weights, sizeof foot.weights);
  return foot;
}

/* Lowers the distances to those from a batch, to which this rank gives `count` faces. */
static PetscErrorCode Search(const RdLocalMesh *mesh, int count, const Face *own, double *distance, RdWallFoot *feet) {
  Walls walls = {0};
  RdTree tree;
  RdError error;
  PetscFunctionBeginUser;
  PetscCall(GatherWalls(mesh, count, own, &walls));
  const bool ok = RdTreeCreate(mesh->dim, walls.coords, walls.count, mesh->dim, walls.nodes, &tree) ||
                  RdFail(&error, "out of memory for the distance to %d wall faces", walls.count);
  for (int i = 0; ok && i < mesh->numNodes; i++) {
    RdPassage passage;
    const RdTreePlace place = Nearest(mesh, &tree, i, (1 + leastGain) * distance[i], &passage);
    if (place.simplex < 0 || place.distance >= distance[i]) continue;
    distance[i] = place.distance;
    if (feet) feet[i] = Foot(mesh, &walls, &tree, &place, passage);
  }
  RdTreeDestroy(&tree);
  PetscCall(PetscFree3(walls.faces, walls.coords, walls.nodes));
  PetscCall(RdCheckAll(mesh->comm, ok, &error));
  PetscFunctionReturn(0);
}

/* A thin sample of all the walls bounds each distance, so that a node dismisses most batches at a glance. */
static PetscErrorCode SearchSample(const RdLocalMesh *mesh, int stride, int count, const Face *own, double *distance,
                                   RdWallFoot *feet) {
  Face *sample;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count / stride, &sample));
  for (size_t k = 0; k < (size_t)(count / stride); k++) sample[k] = own[k * stride];
  PetscCall(Search(mesh, count / stride, sample, distance, feet));
  PetscCall(PetscFree(sample));
  PetscFunctionReturn(0);
}

/* A batch has the faces of consecutive ranks. */
static PetscErrorCode SearchAll(const RdLocalMesh *mesh, int most, int count, const Face *own, double *distance,
                                RdWallFoot *feet) {
  PetscMPIInt rank, numRanks;
  int *counts, total = 0;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCallMPI(MPI_Comm_size(mesh->comm, &numRanks));
  PetscCall(PetscMalloc1(numRanks, &counts));
  PetscCallMPI(MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, mesh->comm));
  for (int r = 0; r < numRanks; r++) total += counts[r];
  if (numRanks > 1 && total > most) PetscCall(SearchSample(mesh, total / most + 1, count, own, distance, feet));
  for (int first = 0, end = 0; first < numRanks; first = end) {
    int size = counts[end++];
    while (end < numRanks && size + counts[end] <= most) size += counts[end++];
    if (size) PetscCall(Search(mesh, rank >= first && rank < end ? count : 0, own, distance, feet));
  }
  PetscCall(PetscFree(counts));
  PetscFunctionReturn(0);
}

PetscErrorCode RdWallDistanceInBatches(const RdLocalMesh *mesh, const bool *isWall, int most, double *distance,
                                       RdWallFoot *feet) {
  Face *own;
  int count = 0;
  PetscFunctionBeginUser;
  for (int i = 0; i < mesh->numNodes; i++) {
    distance[i] = INFINITY;
    if (feet) feet[i] = (RdWallFoot){.patch = -1};
  }
  PetscCall(PetscCalloc1(mesh->numFaces + 1, &own));
  for (int f = 0; f < mesh->numFaces; f++)
    if (isWall[mesh->faces[f].patch] && Describe(mesh, &mesh->faces[f], &own[count])) count++;
  const PetscErrorCode code = SearchAll(mesh, most, SortWithoutRepeats(count, own), own, distance, feet);
  PetscCall(PetscFree(own));
  PetscCall(code);
  PetscFunctionReturn(0);
}

PetscErrorCode RdWallDistance(const RdLocalMesh *mesh, const bool *isWall, double *distance, RdWallFoot *feet) {
  return RdWallDistanceInBatches(mesh, isWall, MOST_FACES_AT_ONCE, distance, feet);
}
