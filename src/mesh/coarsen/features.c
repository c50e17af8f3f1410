/* Finds what coarsening must keep of the boundary. In 2D all of it counts as a ridge. */
#include <stdlib.h>

#include "mesh/coarsen/interface.h"
#include "mesh/coarsen/steps.h"
#include "mesh/simplex.h"

#define DEGREE (M_PI / 180)
/* No thresholds are round angles, on which regular shapes would tie. */
static const double cornerBend = 21.3 * DEGREE; /* of a curve; the nodes of a nose become corners as it coarsens */
static const double ridgeBend = 41.3 * DEGREE;  /* of a surface */
static const double creaseBend = 0.93 * DEGREE; /* the least that counts beside a flat part, as at a ramp's foot */
static const double creaseContrast = 7.3;

/* The angle between the two faces that meet opposite an entry; infinite where patches meet or the boundary branches. */
static double Bend(const RdCoarsening *work, int entry) {
  const RdMeshData *mesh = work->fine;
  const int dim = mesh->dim, *face = RdStarsNodes(&work->faces, entry), place = RdEntryPlace(entry);
  const int first = face[(place + 1) % dim], last = face[(place + dim - 1) % dim];
  int other = -1, count = 0;
  EACH_AROUND(around, &work->faces, first) {
    if (RdEntrySimplex(around) == RdEntrySimplex(entry)) continue;
    if (RdSimplexFind(dim, RdStarsNodes(&work->faces, around), last) < 0) continue;
    other = around;
    count++;
  }
  if (count != 1 || mesh->facePatch[RdEntrySimplex(other)] != mesh->facePatch[RdEntrySimplex(entry)]) return INFINITY;
  return RdPointAngle(RdSimplexNormal(dim, mesh->coords, face),
                      RdSimplexNormal(dim, mesh->coords, RdStarsNodes(&work->faces, other)));
}

static void AddToRidge(RdCoarsening *work, int node, int neighbor) {
  int *ridge = work->ridge[node];
  if (work->kind[node] == RD_NODE_SURFACE) {
    work->kind[node] = RD_NODE_RIDGE;
    ridge[0] = neighbor;
    ridge[1] = -1;
  } else if (work->kind[node] == RD_NODE_RIDGE && ridge[0] != neighbor && ridge[1] != neighbor) {
    if (ridge[1] >= 0) work->kind[node] = RD_NODE_CORNER;
    ridge[1] = neighbor;
  }
}

static double RidgeTurn(const RdCoarsening *work, int node) {
  const int *ridge = work->ridge[node];
  if (work->kind[node] != RD_NODE_RIDGE || ridge[1] < 0) return INFINITY;
  return RdPointAngle(RdPointFromTo(work->fine->dim, work->fine->coords, ridge[0], node),
                      RdPointFromTo(work->fine->dim, work->fine->coords, node, ridge[1]));
}

static bool IsFeature(double bend, double limit, double bendBeside) {
  return bend > limit || (bend > creaseBend && bend > creaseContrast * bendBeside);
}

/* `turns` is room for a number per node. */
static void FindCorners(RdCoarsening *work, double *turns) {
  for (int node = 0; node < work->fine->numNodes; node++) turns[node] = RidgeTurn(work, node);
  for (int node = 0; node < work->fine->numNodes; node++) {
    if (work->kind[node] != RD_NODE_RIDGE) continue;
    const int *ridge = work->ridge[node];
    const double beside = ridge[1] < 0 ? 0 : fmin(turns[ridge[0]], turns[ridge[1]]);
    /* Between two corners, nothing tells a curve from a third corner. */
    if (IsFeature(turns[node], cornerBend, beside > cornerBend ? 0 : beside)) work->kind[node] = RD_NODE_CORNER;
  }
}

static void TraceCurves(RdCoarsening *work) {
  for (int f = 0; f < work->fine->numFaces; f++) {
    const int *ends = RdStarsNodes(&work->faces, 4 * f);
    for (int k = 0; k < 2; k++) AddToRidge(work, ends[k], ends[1 - k]);
    if (isinf(Bend(work, 4 * f))) work->kind[ends[1]] = RD_NODE_CORNER;
  }
}

/* `nodeBends` starts at zero, and gathers the largest bend of each node's edges. */
static bool TraceRidges(RdCoarsening *work, double *nodeBends) {
  const RdMeshData *mesh = work->fine;
  double(*bends)[3] = malloc(sizeof *bends * mesh->numFaces);
  if (!bends) return false;
  for (int f = 0; f < mesh->numFaces; f++) {
    const int *face = RdStarsNodes(&work->faces, 4 * f);
    for (int k = 0; k < 3; k++) bends[f][k] = Bend(work, 4 * f + k);
    for (int k = 0; k < 3; k++)
      nodeBends[face[k]] = fmax(nodeBends[face[k]], fmax(bends[f][(k + 1) % 3], bends[f][(k + 2) % 3]));
  }
  for (int f = 0; f < mesh->numFaces; f++) {
    const int *face = RdStarsNodes(&work->faces, 4 * f);
    for (int k = 0; k < 3; k++) {
      if (!IsFeature(bends[f][k], ridgeBend, nodeBends[face[k]])) continue;
      AddToRidge(work, face[(k + 1) % 3], face[(k + 2) % 3]);
      AddToRidge(work, face[(k + 2) % 3], face[(k + 1) % 3]);
    }
  }
  free(bends);
  return true;
}

bool RdCoarseningClassify(RdCoarsening *work) {
  const RdMeshData *mesh = work->fine;
  for (int i = 0; i < mesh->dim * mesh->numFaces; i++)
    work->kind[mesh->faces[i]] = mesh->dim == 1 ? RD_NODE_CORNER : RD_NODE_SURFACE;
  if (mesh->dim == 2) TraceCurves(work);
  double *angles = calloc(mesh->numNodes, sizeof(double));
  const bool done = angles && (mesh->dim < 3 || TraceRidges(work, angles));
  if (done) FindCorners(work, angles);
  for (int i = 0; i < mesh->dim * mesh->numFaces; i++)
    if (RdFaceIsInterface(mesh, i / mesh->dim)) work->kind[mesh->faces[i]] = RD_NODE_CORNER;
  free(angles);
  return done;
}
