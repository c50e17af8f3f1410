#include "output/profile.h"

#include "analysis/friction.h"
#include "analysis/wall_shape.h"
#include "mesh/sample.h"
#include "residual/law_registry.h"

/* The normal is followed from this y+, for at most this share of the wall's length. */
static const double lowestYPlus = 0.1, reach = 1;
/* The layer ends at this share of the largest speed, and the profile at so many times that height. */
static const double edgeShare = 0.99, margin = 2;

static bool HasFriction(const double *wallValues, size_t node) {
  return wallValues[node * RD_NUM_WALL_VALUES + RD_WALL_Y_PLUS] > 0;
}

/* The middle of the box round the nodes with friction. Returns its longest side. */
static double MeasureWalls(const RdMeshData *mesh, const double *wallValues, double middle[3]) {
  double extent = 0;
  for (int d = 0; d < mesh->dim && d < 3; d++) {
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < (size_t)mesh->numNodes; i++) {
      if (!HasFriction(wallValues, i)) continue;
      low = fmin(low, mesh->coords[i * mesh->dim + d]);
      high = fmax(high, mesh->coords[i * mesh->dim + d]);
    }
    middle[d] = (low + high) / 2;
    extent = fmax(extent, high - low);
  }
  return extent;
}

/* The node with friction that is nearest the middle, and looks up if any does; or -1. */
static int FindFoot(const RdMeshData *mesh, int up, const double *normals, const double *wallValues, double *extent) {
  const size_t dim = mesh->dim;
  double middle[3] = {0}, least = INFINITY;
  int foot = -1;
  *extent = MeasureWalls(mesh, wallValues, middle);
  for (size_t i = 0; i < (size_t)mesh->numNodes; i++) {
    if (!HasFriction(wallValues, i)) continue;
    double miss = normals[i * dim + up] > 0 ? 0 : *extent;
    for (int d = 0; d < mesh->dim && d < 3; d++) miss += d == up ? 0 : fabs(mesh->coords[i * dim + d] - middle[d]);
    if (miss >= least) continue;
    least = miss;
    foot = (int)i;
  }
  return *extent > 0 ? foot : -1;
}

static void EndPastTheEdge(RdWallProfile *profile) {
  double fastest = 0;
  int edge = 0;
  for (int k = 0; k < RD_PROFILE_POINTS; k++) fastest = fmax(fastest, fabs(profile->speed[k]));
  while (fabs(profile->speed[edge]) < edgeShare * fastest) edge++;
  while (profile->count < RD_PROFILE_POINTS && profile->height[profile->count] <= margin * profile->height[edge])
    profile->count++;
}

/* Where the profile stands. */
typedef struct {
  RdSample foot; /* at an infinite distance if there is none */
  double x[3], inward[3], extent;
} Station;

static PetscErrorCode FindStation(const RdProblem *problem, RdUp up, MPI_Comm comm, const RdPortion *rim,
                                  const double *wallValues, Station *station) {
  const RdMeshData *mesh = &rim->mesh;
  const size_t dim = mesh->dim, numNodes = mesh->numNodes;
  double *normals, *values;
  PetscFunctionBeginUser;
  *station = (Station){.foot.distance = INFINITY};
  PetscCall(PetscMalloc2(numNodes * dim + 1, &normals, numNodes * RD_NUM_WALL_VALUES, &values));
  PetscCall(RdPortionFetch(rim, RD_NUM_WALL_VALUES, MPI_DOUBLE, wallValues, values));
  RdWallNormals(mesh, problem->patchKinds, normals, NULL);
  const int foot = FindFoot(mesh, up == RD_UP_Y ? 1 : 2, normals, values, &station->extent);
  if (foot >= 0) {
    station->foot = (RdSample){.weights = {1}, .nodes = {RdPortionWholeNode(rim, foot)}};
    PetscCall(PetscArraycpy(station->x, mesh->coords + foot * dim, dim));
    PetscCall(PetscArraycpy(station->inward, normals + foot * dim, dim));
  }
  PetscCall(PetscFree2(normals, values));
  PetscCallMPI(MPI_Bcast(station, sizeof *station, MPI_BYTE, 0, comm));
  PetscFunctionReturn(0);
}

PetscErrorCode RdWallProfileMeasure(const RdProblem *problem, RdUp up, const RdMeshShare *share, const RdPortion *rim,
                                    const double *primitive, const double *wallValues, RdWallProfile *profile) {
  const int dim = share->rows.dim, size = problem->kernel->numVariables;
  const int velocity = RdLawVariableSlice(problem->law, dim, problem->law->velocity).first;
  double wall[RD_MAX_VARIABLES], atFoot[RD_NUM_WALL_VALUES];
  double points[3 * RD_PROFILE_POINTS], states[RD_MAX_VARIABLES * RD_PROFILE_POINTS];
  RdSample samples[RD_PROFILE_POINTS];
  Station station;
  PetscFunctionBeginUser;
  *profile = (RdWallProfile){0};
  PetscCall(FindStation(problem, up, share->comm, rim, wallValues, &station));
  if (isinf(station.foot.distance)) PetscFunctionReturn(0);
  PetscCall(RdSamplesTake(share, 1, &station.foot, size, primitive, wall));
  PetscCall(RdSamplesTake(share, 1, &station.foot, RD_NUM_WALL_VALUES, wallValues, atFoot));
  const double *shear = atFoot + RD_WALL_SHEAR;
  const double stress = sqrt(RdSquaredLength(shear, 3)), highest = reach * station.extent;
  PetscCall(PetscArraycpy(profile->foot, station.x, 3));
  profile->frictionSpeed = sqrt(stress / wall[0]);
  profile->viscousLength = problem->law->viscosity(&problem->physics, wall) / (wall[0] * profile->frictionSpeed);
  const double lowest = lowestYPlus * fmin(profile->viscousLength, highest / RD_PROFILE_POINTS);
  for (int k = 0; k < RD_PROFILE_POINTS; k++) {
    profile->height[k] = lowest * pow(highest / lowest, k / (RD_PROFILE_POINTS - 1.0));
    for (int d = 0; d < dim && d < 3; d++) points[k * dim + d] = station.x[d] + profile->height[k] * station.inward[d];
  }
  PetscCall(RdSamplesLocate(share, RD_PROFILE_POINTS, points, true, samples));
  PetscCall(RdSamplesTake(share, RD_PROFILE_POINTS, samples, size, primitive, states));
  for (int k = 0; k < RD_PROFILE_POINTS; k++)
    for (int d = 0; d < dim && d < 3; d++) profile->speed[k] += states[k * size + velocity + d] * shear[d] / stress;
  EndPastTheEdge(profile);
  PetscFunctionReturn(0);
}
