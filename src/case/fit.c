#include "case/fit.h"

#include "base/reporting/collective.h"
#include "base/reporting/messages.h"
#include "case/axisymmetric.h"
#include "case/boundaries.h"
#include "case/given.h"
#include "mesh/fit/inner_walls.h"
#include "mesh/fit/joins.h"
#include "mesh/fit/pairs.h"
#include "residual/law_registry.h"

typedef struct {
  const RdSettings *settings;
  RdDomain *domain;
  RdMeshData *mesh; /* the whole one; or the rim, of one that needs no change */
  RdError error;
  int *kinds;                /* [patch], of the mesh last asked about; -1 where there is no condition */
  bool *isWall, *isSymmetry; /* the same */
  bool *isInnerWall;         /* [inner marker] */
} Fit;

static bool OutOfMemory(Fit *fit) {
  return RdFail(&fit->error, "%s: not enough memory for this mesh", fit->settings->mesh);
}

static bool FindKinds(Fit *fit, const RdMeshData *mesh) {
  if (!RdBoundariesPropose(fit->settings, mesh, fit->kinds, &fit->error)) return false;
  for (int p = 0; p < mesh->numPatches; p++) {
    fit->isSymmetry[p] = fit->kinds[p] == RD_BOUNDARY_SYMMETRY;
    fit->isWall[p] = fit->kinds[p] >= 0 && !fit->isSymmetry[p] && !RdBoundaryIsOpen((RdBoundaryKind)fit->kinds[p]);
  }
  return true;
}

static const char *PatchName(const RdMeshData *mesh, int patch) {
  return mesh->markers[mesh->patches[patch].markers[0]].name;
}

static bool OpenWalls(Fit *fit, const bool *isWall) {
  RdMeshData *mesh = fit->mesh, opened;
  int numClosed;
  if (!RdMeshDataOpenInnerWalls(mesh, isWall, fit->settings->mesh, &opened, &numClosed, &fit->error)) return false;
  for (int m = 0; opened.numNodes > mesh->numNodes && m < mesh->numInnerMarkers; m++)
    if (isWall[m])
      RdNote("the wall '%s' lies inside the fluid, so its nodes are doubled to give it two sides",
             mesh->innerMarkers[m].name);
  if (numClosed)
    RdWarn("%d of the wall's faces inside the fluid have nodes only on its free edges, and let the flow through; "
           "refine the mesh there",
           numClosed);
  RdMeshDataDestroy(mesh);
  *mesh = opened;
  return true;
}

/* Fills `isInnerWall`, and tells whether there is `any` such wall. */
static bool FindInnerWalls(Fit *fit, bool *any) {
  const RdMeshData *mesh = &fit->domain->share.rows;
  *any = false;
  if (!mesh->numInnerMarkers) return true;
  RdMeshData names = {0};
  int *patchOf = malloc(sizeof(int) * mesh->numInnerMarkers);
  const bool ok =
      patchOf && RdMeshDataNameInnerFaces(mesh, NULL, &names, patchOf) ? FindKinds(fit, &names) : OutOfMemory(fit);
  for (int m = 0; ok && m < mesh->numInnerMarkers; m++)
    *any |= fit->isInnerWall[m] = fit->isWall[patchOf[m]] && fit->kinds[patchOf[m]] != RD_BOUNDARY_PERIODIC;
  RdMeshDataDestroy(&names);
  free(patchOf);
  return ok;
}

static bool GiveWallsTwoSides(Fit *fit) {
  bool any;
  return FindInnerWalls(fit, &any) && (!any || OpenWalls(fit, fit->isInnerWall));
}

/* Solves on the mesh of a map's unknowns from now on. Takes over both, which may be zeroed. */
static void Reduce(RdDomain *domain, RdNodeMap *map, const RdMeshData *reduced) {
  if (!reduced->numNodes) return;
  if (domain->map.numNodes) {
    RdNodeMapChain(&domain->map, map);
    RdNodeMapDestroy(map);
    RdMeshDataDestroy(&domain->share.rows);
  } else {
    domain->map = *map;
    domain->given = domain->share.rows;
  }
  domain->share.rows = *reduced;
}

static bool JoinCuts(Fit *fit) {
  const RdMeshData *mesh = fit->mesh;
  RdJoinCounts *counts = calloc((size_t)mesh->numPatches + 1, sizeof *counts);
  RdMeshData joined;
  RdNodeMap map;
  const bool ok = counts
                      ? RdMeshDataJoinCuts(mesh, fit->isWall, fit->settings->mesh, &map, &joined, counts, &fit->error)
                      : OutOfMemory(fit);
  for (int p = 0; ok && p < mesh->numPatches; p++) {
    if (counts[p].numJoined)
      RdNote("%d faces of '%s' coincide with the other side of a cut, and are joined to it; they need no condition",
             counts[p].numJoined, PatchName(mesh, p));
    if (counts[p].numUnmatched)
      RdWarn("%d faces of '%s' lie on another boundary whose nodes are elsewhere, so no flow passes between them; mesh "
             "both sides alike",
             counts[p].numUnmatched, PatchName(mesh, p));
  }
  if (ok) Reduce(fit->domain, &map, &joined);
  free(counts);
  return ok;
}

/* Why a slab of a fluid with forces must be solved in 3D, or NULL. */
static const char *Obstacle(const RdSettings *s, const RdSlab *slab) {
  const int across = slab->axes[2];
  const bool keepsThirdComponents = RdLawNumVariables(s->equation, 2) == RdLawNumVariables(s->equation, 3);
  if (across == 0) return "the stream's axis, x, crosses it";
  if (across == (s->up == RD_UP_Y ? 1 : 2))
    return across == 1 ? "the lift's axis crosses it; give -rd_up z" : "the lift's axis crosses it; give -rd_up y";
  if (s->sideslip != 0) return "-rd_sideslip crosses it";
  if (s->inflowVector[across] != 0) return "-rd_inflow_direction crosses it";
  if (s->goal >= RD_NUM_PLANE_COEFFICIENTS && s->goal != RD_GOAL_SOLUTION) return "-rd_goal is a lateral force";
  if (across != 2 && keepsThirdComponents) return "this equation has vectors across it, which must then be along z";
  return NULL;
}

static bool FlattenSlab(Fit *fit) {
  RdDomain *domain = fit->domain;
  const RdSlab slab = RdSlabFind(fit->mesh, fit->isSymmetry);
  RdMeshData plane;
  RdNodeMap map;
  if (slab.span == 0 || !RdLawHasForces(fit->settings->equation) || fit->settings->physics.axisymmetric) return true;
  const char *obstacle = Obstacle(fit->settings, &slab);
  if (!obstacle && !RdSlabFlatten(fit->mesh, &slab, fit->settings->mesh, &map, &plane, &fit->error)) return false;
  if (!obstacle && !plane.numNodes) obstacle = "its two planes are meshed differently";
  if (obstacle) {
    RdNote("the mesh is one cell thick between planes of symmetry, but is solved in 3D, since %s", obstacle);
    return true;
  }
  RdNote("the mesh is one cell thick in %c between planes of symmetry, and is solved as its 2D mesh; its span is %g",
         'x' + slab.axes[2], slab.span);
  Reduce(domain, &map, &plane);
  domain->slab = slab;
  return true;
}

/* The faces of a cut need no condition, and are no walls. */
static void KeepGivenKinds(const Fit *fit) {
  for (int p = 0; p < fit->mesh->numPatches; p++)
    fit->domain->givenKinds[p] = fit->kinds[p] < 0 ? RD_BOUNDARY_FARFIELD : (RdBoundaryKind)fit->kinds[p];
}

/* Between a slab's axes and its plane's, either way. */
static void SwapAxes(const RdSlab *slab, double x[3]) {
  const double turned[3] = {x[slab->axes[0]], x[slab->axes[1]], x[slab->axes[2]]};
  memcpy(x, turned, sizeof turned);
}

static void FlattenSettings(const RdSlab *slab, RdSettings *s) {
  const RdComponents state = RdSlabStateComponents(slab, s->equation);
  s->slab = *slab;
  s->up = RD_UP_Y;
  s->sideslipGiven = false;
  s->refArea /= slab->span;
  SwapAxes(slab, s->momentCenter);
  SwapAxes(slab, s->inflowVector);
  for (RdInput input = 0; input <= RD_INPUT_INITIAL; input++) {
    s->inputs[input].slab = *slab;
    s->inputs[input].components = state;
  }
}

RdSettings RdSettingsAsGiven(const RdSettings *settings) {
  RdSettings given = *settings;
  const RdSlab *slab = &settings->slab;
  if (slab->span == 0) return given;
  given.slab = (RdSlab){0};
  given.up = slab->axes[2] == 2 ? RD_UP_Y : RD_UP_Z;
  given.refArea *= slab->span;
  SwapAxes(slab, given.momentCenter);
  SwapAxes(slab, given.inflowVector);
  for (int input = 0; input < RD_NUM_INPUTS; input++) given.inputs[input].slab = given.slab;
  return given;
}

/* So that 9 comes before 10. */
static bool ComesBefore(const char *a, const char *b) {
  return strlen(a) != strlen(b) ? strlen(a) < strlen(b) : strcmp(a, b) < 0;
}

/* Adds the markers that are periodic by their names or the file's word, in the order of those names. */
static void ListUnnamed(const Fit *fit, int *markers, int *count) {
  const RdMeshData *mesh = fit->mesh;
  const int numNamed = *count;
  for (int p = 0; p < mesh->numPatches && *count < 2 * RD_MAX_PAIRS + 2; p++) {
    bool listed = fit->kinds[p] != RD_BOUNDARY_PERIODIC;
    for (int k = 0; k < *count; k++) listed |= RdPatchHasMarker(&mesh->patches[p], markers[k]);
    if (listed) continue;
    int place = (*count)++;
    for (; place > numNamed && ComesBefore(PatchName(mesh, p), mesh->markers[markers[place - 1]].name); place--)
      markers[place] = markers[place - 1];
    markers[place] = mesh->patches[p].markers[0];
  }
}

/* Comes last, since the pairs are of the mesh that is solved. */
static bool FindPairs(Fit *fit) {
  RdMeshData *mesh = fit->mesh;
  int markers[2 * RD_MAX_PAIRS + 2], count;
  char motion[256];
  if (!RdBoundariesListed(fit->settings, mesh, RD_BOUNDARY_PERIODIC, 2 * RD_MAX_PAIRS, markers, &count, &fit->error))
    return false;
  if (count % 2 == 0) ListUnnamed(fit, markers, &count);
  if (count % 2)
    return RdFail(&fit->error, "-rd_periodic: '%s' has no partner; list the markers in pairs, as A,B or A,B,C,D",
                  mesh->markers[markers[count - 1]].name);
  for (int k = 0; k < count; k += 2) {
    if (!RdMeshDataAddPair(mesh, markers[k], markers[k + 1], &fit->error)) return false;
    RdNote("'%s' is periodic with '%s', by %s", mesh->markers[mesh->seams.pairs[k / 2].from].name,
           mesh->markers[mesh->seams.pairs[k / 2].to].name,
           RdMotionDescribe(&mesh->seams.motions[mesh->seams.pairs[k / 2].motion], mesh->dim, motion, sizeof motion));
  }
  return true;
}

static bool FitOnRoot(Fit *fit) {
  const RdMeshData *mesh = fit->mesh;
  fit->mesh->seams = (RdSeams){0};
  if (!GiveWallsTwoSides(fit) || !FindKinds(fit, mesh)) return false;
  KeepGivenKinds(fit);
  return JoinCuts(fit) && FindKinds(fit, mesh) && FlattenSlab(fit) && FindKinds(fit, mesh) && FindPairs(fit) &&
         RdAxisymmetricCheck(fit->settings, mesh, fit->kinds, &fit->error);
}

static bool HasCuts(Fit *fit, const RdMeshData *rim, bool *has) {
  RdJoinCounts *counts = calloc((size_t)rim->numPatches + 1, sizeof *counts);
  RdNodeMap map;
  const bool ok = counts ? RdMeshDataJoinCuts(rim, fit->isWall, fit->settings->mesh, &map, NULL, counts, &fit->error)
                         : OutOfMemory(fit);
  for (int p = 0; ok && p < rim->numPatches; p++) *has |= counts[p].numJoined > 0;
  free(counts);
  return ok;
}

/* The rim tells. */
static bool NeedsChange(Fit *fit, bool *needs) {
  const RdMeshData *rim = &fit->domain->rim.mesh;
  if (!FindInnerWalls(fit, needs)) return false;
  if (*needs) return true;
  if (!FindKinds(fit, rim)) return false;
  for (int p = 0; p < rim->numPatches; p++) *needs |= fit->kinds[p] == RD_BOUNDARY_PERIODIC;
  *needs |= RdSlabFind(rim, fit->isSymmetry).span > 0;
  return *needs || HasCuts(fit, rim, needs);
}

static PetscErrorCode FitTogether(Fit *fit) {
  RdDomain *domain = fit->domain;
  const MPI_Comm comm = domain->share.comm;
  PetscMPIInt rank;
  bool whole = domain->share.isWhole;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(RdCheckRoot(comm, rank || whole || NeedsChange(fit, &whole), &fit->error));
  PetscCallMPI(MPI_Bcast(&whole, 1, MPI_C_BOOL, 0, comm));
  if (whole) PetscCall(RdDomainMakeWhole(domain));
  fit->mesh = whole ? &domain->share.rows : &domain->rim.mesh;
  PetscCall(RdCheckRoot(comm, rank || FitOnRoot(fit), &fit->error));
  if (whole) PetscCall(RdDomainRecount(domain));
  PetscFunctionReturn(0);
}

PetscErrorCode RdDomainFit(RdSettings *settings, RdDomain *domain) {
  const RdMeshShare *share = &domain->share;
  const int most = share->rows.numPatches + share->rows.numInnerMarkers;
  Fit fit = {.settings = settings, .domain = domain};
  PetscFunctionBeginUser;
  *settings = RdSettingsAsGiven(settings);
  PetscCall(PetscMalloc1(most, &domain->givenKinds));
  PetscCall(PetscMalloc4(most, &fit.kinds, most, &fit.isWall, most, &fit.isSymmetry, most, &fit.isInnerWall));
  const PetscErrorCode code = FitTogether(&fit);
  PetscCall(PetscFree4(fit.kinds, fit.isWall, fit.isSymmetry, fit.isInnerWall));
  PetscCall(code);
  int sizes[2] = {domain->given.numNodes, domain->given.numCells};
  PetscCallMPI(MPI_Bcast(sizes, 2, MPI_INT, 0, share->comm));
  PetscCallMPI(MPI_Bcast(&domain->slab, sizeof domain->slab, MPI_BYTE, 0, share->comm));
  domain->isMapped = sizes[0] > 0;
  domain->givenNodes = domain->isMapped ? sizes[0] : (int)share->nodes->N;
  domain->givenCells = domain->isMapped ? sizes[1] : (int)share->cells->N;
  domain->vectors = RdLawVectors(settings->equation, share->rows.dim);
  if (domain->slab.span > 0) FlattenSettings(&domain->slab, settings);
  PetscFunctionReturn(0);
}
