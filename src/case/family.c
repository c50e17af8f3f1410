#include "case/family.h"

#include "base/reporting/messages.h"
#include "case/body.h"
#include "mesh/composite.h"
#include "mesh/raw/builder.h"
#include "mesh/read/read.h"
#include "mesh/read/sample.h"

/* In sizes of the body. Nearer than this, half the distance would cut into the flow round it. */
static const double leastClearance = 4;

bool RdSolutionOutline(const RdSolution *s, const RdMeshSource *source, RdOutline *outline, RdError *error) {
  const RdMeshWishes wishes = RdMeshWishesOf(&s->settings, s->settings.meshScale);
  const bool hasGeometry = !source->hasArrays && !source->isMoved && RdMeshPathIsGeometry(s->settings.mesh);
  RdMeshData sample = {0};
  if (hasGeometry && RdDomainWhole(&s->domain)->dim > 1 &&
      !RdSampleBoundary(s->settings.mesh, &wishes, &sample, error)) {
    RdNote("the boundary's shape is taken from the first mesh, since %s", error->message);
    RdMeshDataDestroy(&sample);
  }
  const bool ok = RdOutlineCreate(RdDomainWhole(&s->domain), &sample, outline, error);
  for (int p = 0; ok && p < RdDomainWhole(&s->domain)->numPatches; p++)
    outline->isHeld[p] = s->flow.patchKinds[p] == RD_BOUNDARY_PERIODIC;
  RdMeshDataDestroy(&sample);
  return ok;
}

bool RdDomainRestore(const RdDomain *domain, RdMeshData *mesh, RdError *error) {
  if (domain->slab.span == 0) return true;
  RdMeshData plane = *mesh;
  const bool ok = RdSlabExtrude(&plane, &domain->slab, &domain->given, mesh, error);
  RdMeshDataDestroy(&plane);
  return ok;
}

static double Distance(const RdMeshData *mesh, RdPoint from, int count, const int *nodes) {
  RdPoint sum = {0};
  for (int k = 0; k < count; k++) sum = RdPointPlus(sum, RdPointAt(mesh->dim, mesh->coords, nodes[k]));
  return sqrt(RdPointSquare(RdPointMinus(RdPointScale(1.0 / count, sum), from)));
}

/* The harmonic mean of the open boundary's distance, over the directions in which it is seen; and the least. */
static double MeanDistance(const RdMeshData *mesh, const RdBoundaryKind *kinds, RdPoint from, double *least) {
  const int dim = mesh->dim;
  double angles = 0, sum = 0;
  *least = INFINITY;
  for (int f = 0; f < mesh->numFaces; f++) {
    if (!RdBoundaryIsOpen(kinds[mesh->facePatch[f]])) continue;
    const int *face = mesh->faces + (size_t)dim * f;
    const double distance = Distance(mesh, from, dim, face);
    const RdPoint offset = RdPointMinus(RdPointAt(dim, mesh->coords, face[0]), from);
    const double angle = RdPointDot(RdSimplexNormal(dim, mesh->coords, face), offset) / pow(distance, dim);
    angles += angle;
    sum += angle / distance;
    *least = fmin(*least, distance);
  }
  return angles / sum;
}

/* The builder keeps those sides of the dropped cells that end up on the boundary. */
static bool CutAt(const RdMeshData *whole, RdPoint centre, double radius, int patch, RdMeshData *mesh, RdError *error) {
  RdMeshBuilder builder = RdMeshBuilderBegin(whole, whole->dim, "the mesh with a nearer far field", error);
  int nodes[4];
  for (int node = 0; node < whole->numNodes; node++)
    RdMeshBuilderAddNode(&builder, whole->coords + (size_t)whole->dim * node);
  for (int first = 0, passed = 0; first < whole->numCells;) {
    const RdComposite cell = RdMeshDataWholeCell(whole, first, &passed);
    const bool kept = Distance(whole, centre, rdShapes[cell.shape].numCorners, cell.nodes) < radius;
    if (kept) RdMeshBuilderAddCell(&builder, cell.shape, cell.nodes);
    for (int side = 0; !kept && side < rdShapes[cell.shape].numSides; side++) {
      const int count = RdShapeSide(cell.shape, cell.nodes, side, nodes);
      RdMeshBuilderAddFace(&builder, count, nodes, patch);
    }
    first += cell.count;
  }
  for (int f = 0; f < whole->numFaces; f++) {
    const int count = RdMeshDataWholeFace(whole, f, nodes);
    RdMeshBuilderAddFace(&builder, count, nodes, whole->facePatch[f]);
  }
  return RdMeshBuilderEnd(&builder, mesh);
}

bool RdSolutionNearerFarField(const RdSolution *s, RdMeshData *mesh, double *ratio, RdError *error) {
  const RdMeshData *whole = RdDomainWhole(&s->domain);
  const RdBoundaryKind *kinds = s->flow.patchKinds;
  bool *isBody = calloc((size_t)whole->numPatches + 1, sizeof(bool)), onlyFarField = true;
  int patch = -1;
  double least;
  *mesh = (RdMeshData){0};
  if (!isBody) return RdFail(error, "out of memory for %d boundaries", whole->numPatches);
  for (int p = 0; p < whole->numPatches; p++) {
    isBody[p] = RdBoundaryCarriesForce(kinds[p]);
    if (kinds[p] == RD_BOUNDARY_FARFIELD) patch = p;
    onlyFarField &=
        kinds[p] == RD_BOUNDARY_FARFIELD || !(RdBoundaryIsOpen(kinds[p]) || kinds[p] == RD_BOUNDARY_PERIODIC);
  }
  const RdBody body = RdBodyMeasure(whole, isBody);
  free(isBody);
  if (patch < 0 || !onlyFarField || body.extent == 0) return true;
  const RdPoint centre = RdPointAt(3, body.centroid, 0);
  const double before = MeanDistance(whole, kinds, centre, &least);
  if (least < leastClearance * body.extent) return true;
  if (!CutAt(whole, centre, least / 2, patch, mesh, error)) return false;
  *ratio = MeanDistance(mesh, kinds, centre, &least) / before;
  return RdDomainRestore(&s->domain, mesh, error);
}
