#include "tasks/checkpoint.h"

#include <inttypes.h>
#include <unistd.h>

#include "base/options/options.h"
#include "base/ranks/archive.h"
#include "base/reporting/collective.h"
#include "base/reporting/messages.h"
#include "base/text/text.h"
#include "case/fit.h"
#include "case/given.h"
#include "case/start.h"
#include "output/restart.h"
#include "output/staging.h"

enum { LARGEST_FILE = 1 << 28, PATH_LENGTH = PATH_MAX + 32 };
static const char pointsFile[] = "sweep_resume.json", stateFile[] = "sweep_resume.h5";

/* Saves are as frequent as this share of the time allows. */
static const double shareOfTime = 0.03;

static const char *Path(const RdSolution *s, const char *name, char path[PATH_LENGTH]) {
  snprintf(path, PATH_LENGTH, "%s/%s", s->settings.output, name);
  return path;
}

static uint64_t HashText(uint64_t hash, const char *text) {
  for (const char *c = text ? text : ""; *c; c++)
    hash = RdArchiveHash(hash, (RdTable){"", RD_TABLE_INTS, 1, 1, &(int){*c}});
  return RdArchiveHash(hash, (RdTable){"", RD_TABLE_INTS, 1, 1, &(int){0}});
}

/* Collective, and right on rank 0. */
static uint64_t HashMesh(uint64_t hash, const RdSolution *s) {
  const RdMeshData *mesh = &s->domain.share.rows;
  hash = RdArchiveHashAll(s->comm, hash, (RdTable){"", RD_TABLE_DOUBLES, mesh->numNodes, mesh->dim, mesh->coords});
  hash = RdArchiveHashAll(s->comm, hash, (RdTable){"", RD_TABLE_INTS, mesh->numCells, mesh->dim + 1, mesh->cells});
  hash = RdArchiveHashAll(s->comm, hash, (RdTable){"", RD_TABLE_INTS, mesh->numFaces, mesh->dim, mesh->faces});
  hash = RdArchiveHashAll(s->comm, hash, (RdTable){"", RD_TABLE_INTS, mesh->numFaces, 1, mesh->facePatch});
  for (int m = 0; m < mesh->numMarkers; m++) hash = HashText(hash, mesh->markers[m].name);
  for (int p = 0; p < mesh->numPatches; p++) hash = HashText(hash, RdBoundaryName(s->flow.patchKinds[p]));
  return hash;
}

/* The lists of points are left out, so that a sweep may resume with more of them. */
static bool ShapesResults(const char *option) {
  static const char *const others[] = {"rd_output", "rd_quiet", "rd_restart", "rd_sweep_alpha", "rd_sweep_mach"};
  for (size_t i = 0; i < sizeof others / sizeof *others; i++)
    if (strcmp(option, others[i]) == 0) return false;
  return true;
}

static PetscErrorCode TakeFingerprint(RdCheckpoint *checkpoint, const RdSolution *s) {
  double tolerances[2];
  RdJson *options;
  PetscFunctionBeginUser;
  for (int input = 0; input < RD_NUM_INPUTS; input++)
    if (s->settings.inputs[input].function) PetscFunctionReturn(0); /* nothing tells one C function from another */
  PetscCall(SNESGetTolerances(RdSolutionSNES(s), &tolerances[0], &tolerances[1], NULL, NULL, NULL));
  uint64_t hash =
      RdArchiveHash(HashText(RD_ARCHIVE_SEED, RDSNES_VERSION), (RdTable){"", RD_TABLE_DOUBLES, 2, 1, tolerances});
  hash = HashMesh(hash, s);
  PetscCall(RdOptionsToJson(&options));
  for (int i = 0; i < RdJsonLength(options); i++) /* a sum, so that their order does not count */
    if (ShapesResults(RdJsonKeyAt(options, i)))
      hash += HashText(HashText(RD_ARCHIVE_SEED, RdJsonKeyAt(options, i)), RdJsonString(RdJsonAt(options, i)));
  RdJsonDestroy(options);
  PetscCallMPI(MPI_Bcast(&hash, 1, MPI_UINT64_T, 0, s->comm));
  snprintf(checkpoint->fingerprint, sizeof checkpoint->fingerprint, "%016" PRIx64, hash);
  PetscFunctionReturn(0);
}

/* `found` tells that there is a file, whether or not it can be read. */
static PetscErrorCode Load(const RdSolution *s, RdJson **saved, bool *found) {
  char path[PATH_LENGTH], *bytes = NULL, *text;
  size_t length = 0;
  RdError error;
  PetscFunctionBeginUser;
  int size =
      s->root && RdFileLoad(Path(s, pointsFile, path), LARGEST_FILE, &bytes, &length, &error) ? (int)length + 1 : 0;
  PetscCallMPI(MPI_Bcast(&size, 1, MPI_INT, 0, s->comm));
  *found = size > 0;
  if (!*found) PetscFunctionReturn(0);
  PetscCall(PetscMalloc1(size, &text));
  if (bytes) PetscCall(PetscArraycpy(text, bytes, size));
  free(bytes);
  PetscCallMPI(MPI_Bcast(text, size, MPI_CHAR, 0, s->comm));
  *saved = RdJsonRead(text);
  PetscCall(PetscFree(text));
  PetscFunctionReturn(0);
}

PetscErrorCode RdCheckpointOpen(RdCheckpoint *checkpoint, RdSolution *s) {
  char path[PATH_LENGTH];
  bool found;
  PetscFunctionBeginUser;
  *checkpoint = (RdCheckpoint){0};
  PetscCall(TakeFingerprint(checkpoint, s));
  if (!checkpoint->fingerprint[0]) PetscFunctionReturn(0);
  PetscCall(Load(s, &checkpoint->saved, &found));
  const char *theirs = RdJsonString(RdJsonGet(checkpoint->saved, "fingerprint"));
  if (theirs && strcmp(theirs, checkpoint->fingerprint) == 0) {
    bool hasState = RdJsonGet(checkpoint->saved, "state") && access(Path(s, stateFile, path), R_OK) == 0;
    PetscCallMPI(MPI_Bcast(&hasState, 1, MPI_C_BOOL, 0, s->comm));
    if (hasState) PetscCall(RdSolutionStartFromFile(s, Path(s, stateFile, path)));
    PetscFunctionReturn(0);
  }
  if (found)
    RdNote("%s is %s, and is not used; this sweep replaces it", Path(s, pointsFile, path),
           theirs ? "from other settings or another mesh" : "damaged");
  RdJsonDestroy(checkpoint->saved);
  checkpoint->saved = RdJsonObject();
  RdJsonSetString(checkpoint->saved, "fingerprint", checkpoint->fingerprint);
  RdJsonSet(checkpoint->saved, "points", RdJsonArray());
  PetscFunctionReturn(0);
}

const RdJson *RdCheckpointFind(const RdCheckpoint *checkpoint, double mach, double alpha) {
  const RdJson *points = RdJsonGet(checkpoint->saved, "points");
  for (int i = 0; i < RdJsonLength(points); i++) {
    const RdJson *point = RdJsonAt(points, i);
    if (RdJsonNumberOf(point, "mach") == mach && (isnan(alpha) || RdJsonNumberOf(point, "alpha") == alpha))
      return point;
  }
  return NULL;
}

/* Collective; the verdict is rank 0's. */
static bool Save(const RdCheckpoint *checkpoint, const RdSolution *s, RdRestart *restart, RdError *error) {
  RdStaging staging;
  bool ok = true;
  RdStagingBegin(&staging, s->settings.output);
  if (RdSolutionConverged(s)) {
    snprintf(restart->equation, sizeof restart->equation, "%s", s->settings.equation->name);
    ok = RdSolutionStageRestart(s, restart, &staging, stateFile, error);
    RdJsonSetString(checkpoint->saved, "state", stateFile);
  }
  return !s->root ||
         RdStagingEnd(&staging, ok && RdStagingWrite(&staging, pointsFile, RdJsonWrite, checkpoint->saved, error),
                      error);
}

PetscErrorCode RdCheckpointAdd(RdCheckpoint *checkpoint, const RdSolution *s, const RdJson *summary, bool now) {
  const double began = MPI_Wtime();
  const RdComponents components = RdDomainStateComponents(&s->domain, s->settings.equation);
  RdRestart restart = {.numVariables = components.atNode,
                       .mach = s->settings.mach,
                       .alpha = s->settings.alpha,
                       .sideslip = s->settings.sideslip,
                       .up = (int)RdSettingsAsGiven(&s->settings).up,
                       .gamma = s->settings.gamma};
  RdError error;
  PetscFunctionBeginUser;
  if (!checkpoint->saved) PetscFunctionReturn(0);
  if (RdJsonIsTrue(RdJsonGet(summary, "converged")))
    RdJsonSet(RdJsonGet(checkpoint->saved, "points"), NULL, RdJsonCopy(summary));
  now |= began >= checkpoint->nextSave;
  PetscCallMPI(MPI_Bcast(&now, 1, MPI_C_BOOL, 0, s->comm));
  if (!now) PetscFunctionReturn(0);
  if (RdSolutionConverged(s)) {
    PetscCall(RdDomainGather(&s->domain, s->state, &restart.state));
    RdAddDatum(&s->flow.problem.physics, 1, s->domain.share.rows.numNodes, RdSolutionNumVariables(s), restart.state);
    PetscCall(RdDomainSpread(&s->domain, components, &restart.state));
  }
  const bool ok = Save(checkpoint, s, &restart, &error);
  PetscCall(PetscFree(restart.state));
  PetscCall(RdCheckRoot(s->comm, ok, &error));
  checkpoint->nextSave = began + (MPI_Wtime() - began) / shareOfTime;
  PetscFunctionReturn(0);
}

void RdCheckpointRemoveFiles(const RdSolution *s) {
  char path[PATH_LENGTH];
  if (!s->root) return;
  unlink(Path(s, pointsFile, path));
  unlink(Path(s, stateFile, path));
}

void RdCheckpointClose(RdCheckpoint *checkpoint) {
  RdJsonDestroy(checkpoint->saved);
  *checkpoint = (RdCheckpoint){0};
}
