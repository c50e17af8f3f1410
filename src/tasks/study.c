#include "tasks/study.h"

#include <unistd.h>

#include "base/options/options.h"
#include "base/reporting/collective.h"
#include "case/derivatives.h"
#include "case/family.h"
#include "case/start.h"
#include "mesh/raw/raw.h"
#include "mesh/read/read.h"
#include "mesh/refine/subdivide.h"
#include "tasks/answer.h"
#include "tasks/first.h"
#include "tasks/runs.h"

/* Memory for each cell or unknown, and for an entry of the Jacobian with its factor. */
static const double bytesPerItem = 100, bytesPerEntry = 16;

/* A script whose mesh grows less than this at half the scale has fixed sizes. */
static const double leastGrowth = 1.2;

typedef struct {
  RdRuns runs;
  bool fresh;        /* -rd_study_remesh */
  RdOutline outline; /* on rank 0, once it is needed */
  bool hasOutline;
  double farField[RD_NUM_COEFFICIENTS]; /* what its nearness adds to each force; NaN if that is not known */
} Study;

static PetscErrorCode Read(const RdJob *job, void *data, const char **option) {
  Study *study = data;
  RdRuns *runs = &study->runs;
  PetscFunctionBeginUser;
  *runs = (RdRuns){.key = "study", .file = "study", .noun = "mesh", .nouns = "meshes", .names = {"nodes", "elements"}};
  PetscCall(RdOptionInt("-rd_study", "Solve on this many successively halved mesh sizes, and extrapolate", 2,
                        RD_MAX_STUDY_MESHES, &runs->total, NULL));
  PetscCall(
      RdOptionFlag("-rd_study_remesh", "Mesh the geometry anew at each size, instead of subdividing", &study->fresh));
  PetscCheck(runs->total || !study->fresh, job->comm, PETSC_ERR_USER_INPUT,
             "-rd_study_remesh acts only with -rd_study N; add that, or remove it");
  PetscCheck(!study->fresh || (!job->source.isMoved && !job->source.hasArrays &&
                               (!job->settings.mesh[0] || RdMeshPathIsGeometry(job->settings.mesh))),
             job->comm, PETSC_ERR_USER_INPUT,
             "-rd_study_remesh needs a .geo or an airfoil, and this is a finished mesh; remove it");
  if (runs->total) *option = "-rd_study";
  PetscFunctionReturn(0);
}

/* The memory counted is only that of the mesh, the vectors and the Jacobian with its factors, spread over all ranks. */
static PetscErrorCode RefuseTooMany(const RdSolution *s, int numMeshes) {
  const int dim = s->domain.part.dim, size = RdSolutionNumVariables(s);
  const double cellsPerNode = dim == 3 ? 6 : dim, blocksPerNode = (2 << dim) - 1;
  const double bytesPerNode = bytesPerItem * (cellsPerNode + size) +
                              (s->settings.explicitSteps ? 0 : bytesPerEntry * blocksPerNode * size * size);
  double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  int most = 1;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &memory, 1, MPI_DOUBLE, MPI_SUM, s->comm));
  const double nodes = s->domain.part.wholeCells / cellsPerNode, limit = fmin(RD_MAX_NODES, memory / bytesPerNode);
  while (most < numMeshes && ldexp(nodes, dim * most) <= limit) most++;
  PetscCheck(most == numMeshes, s->comm, PETSC_ERR_USER_INPUT,
             "-rd_study %d would end at about %.2g nodes, past the %.2g that %s; give at most %d, or start from a "
             "coarser mesh",
             numMeshes, ldexp(nodes, dim * (numMeshes - 1)), limit,
             limit < RD_MAX_NODES ? "fit in memory" : "a mesh may have", most);
  PetscFunctionReturn(0);
}

static bool Subdivide(const RdJob *job, Study *study, RdMeshData *fine, RdError *error) {
  const RdDomain *coarse = &job->solution->domain;
  if (!study->hasOutline && !RdSolutionOutline(job->solution, &job->source, &study->outline, error)) return false;
  study->hasOutline = true;
  if (!RdMeshDataSubdivide(RdDomainWhole(coarse), &study->outline, fine, NULL, error)) return false;
  RdRelayNotes(fine->notes);
  return RdDomainRestore(coarse, fine, error);
}

/* `remesh` is cleared for a script that ignores the scale. */
static PetscErrorCode NextMesh(const RdJob *job, Study *study, double scale, bool *remesh, RdMeshData *fine) {
  const RdSolution *coarse = job->solution;
  RdError error;
  PetscFunctionBeginUser;
  *fine = (RdMeshData){0};
  if (*remesh) {
    RdMeshShare share;
    PetscCall(RdMeshSourceRead(job->comm, &job->source, &coarse->settings, scale, &share));
    PetscCall(RdMeshShareRelease(&share, fine));
    *remesh = fine->numCells > leastGrowth * coarse->domain.givenCells;
    PetscCallMPI(MPI_Bcast(remesh, 1, MPI_C_BOOL, 0, coarse->comm));
    if (*remesh) PetscFunctionReturn(0);
    RdMeshDataDestroy(fine);
    RdNote("the script's sizes do not follow the scale, so its mesh is subdivided");
  }
  PetscCall(RdCheckRoot(coarse->comm, !coarse->root || Subdivide(job, study, fine, &error), &error));
  PetscFunctionReturn(0);
}

static PetscErrorCode Refine(RdJob *job, Study *study, int level, bool *remesh) {
  const double began = MPI_Wtime();
  RdSolution *coarse = job->solution;
  RdSettings settings = coarse->settings; /* with the incidence that -rd_target_cl found */
  RdMeshData whole;
  PetscFunctionBeginUser;
  settings.restart[0] = '\0';
  PetscCall(NextMesh(job, study, ldexp(settings.meshScale, -level), remesh, &whole));
  PetscErrorCode code = RdSolutionCreate(job->comm, &settings, &whole, &job->solution);
  if (!code && RdSolutionConverged(coarse)) code = RdSolutionStartFrom(job->solution, coarse);
  PetscCall(RdSolutionDestroy(&coarse));
  PetscCall(code);
  job->solution->setupSeconds = MPI_Wtime() - began;
  PetscFunctionReturn(0);
}

/* The far field's error falls as 1 / distance where it lacks a plane flow's vortex, and as the square of that
   otherwise. The cells within stay the same, so their error cancels. */
static PetscErrorCode CompareFarFields(const RdJob *job, Study *study, RdSolution *nearer, double ratio) {
  const RdSolution *s = job->solution;
  const double order = s->domain.part.dim == 2 && !s->settings.pointVortex && !s->settings.physics.axisymmetric ? 1 : 2;
  const RdJson *first = RdJsonAt(study->runs.list, 0);
  RdJson *summary;
  PetscFunctionBeginUser;
  PetscCall(RdSolutionStartFrom(nearer, s));
  PetscCall(RdJobSolve(job, nearer, &summary));
  for (int c = 0; c < RD_NUM_COEFFICIENTS && RdRunConverged(summary); c++)
    study->farField[c] =
        (RdJsonNumberOf(summary, rdGoalNames[c]) - RdJsonNumberOf(first, rdGoalNames[c])) / (pow(ratio, -order) - 1);
  RdJsonDestroy(summary);
  PetscFunctionReturn(0);
}

/* On the first mesh, where it costs least. That solve is not the user's, so it says nothing. */
static PetscErrorCode MeasureFarField(const RdJob *job, Study *study) {
  const RdSolution *s = job->solution;
  RdMessages silence = {.quiet = true};
  RdJob unobserved = *job;
  RdSettings settings = s->settings;
  RdSolution *nearer = NULL;
  RdMeshData mesh = {0};
  RdError error;
  double ratio = NAN;
  PetscFunctionBeginUser;
  if (!RdSolutionHasForces(s) || !RdSolutionConverged(s)) PetscFunctionReturn(0);
  if (s->root && !RdSolutionNearerFarField(s, &mesh, &ratio, &error)) {
    RdNote("the far field's error is not known, since %s", error.message);
    ratio = NAN;
  }
  PetscCallMPI(MPI_Bcast(&ratio, 1, MPI_DOUBLE, 0, s->comm));
  if (isnan(ratio)) PetscFunctionReturn(0);
  settings.restart[0] = '\0';
  settings.numProbeCoordinates = 0; /* a probe may lie in the part cut off */
  unobserved.observer = (RdObserver){0};
  RdMessages *messages = RdMessagesMakeCurrent(&silence);
  PetscErrorCode code = RdSolutionCreate(job->comm, &settings, &mesh, &nearer);
  if (!code) code = CompareFarFields(&unobserved, study, nearer, ratio);
  RdMessagesMakeCurrent(messages);
  RdMessagesClear(&silence);
  PetscCall(RdSolutionDestroy(&nearer));
  PetscCall(code);
  PetscFunctionReturn(0);
}

static void AddFarField(const Study *study, RdJson *summary) {
  RdJson *errors = RdJsonObject();
  for (int c = 0; c < RD_NUM_COEFFICIENTS; c++)
    if (!isnan(study->farField[c])) RdJsonSetNumber(errors, rdGoalNames[c], study->farField[c]);
  RdJsonSet(summary, "far_field_error", errors);
}

/* Each mesh is taken to cost as much a node as the last. */
static double SecondsLeft(const RdSolution *last, int numLeft) {
  double growth = 0;
  for (int i = 1; i <= numLeft; i++) growth += ldexp(1, i * last->domain.part.dim);
  return growth * (last->setupSeconds + last->solveSeconds);
}

static PetscErrorCode Run(RdJob *job, void *data) {
  Study *study = data;
  RdRuns *runs = &study->runs;
  bool remesh = study->fresh, stop = false;
  PetscFunctionBeginUser;
  PetscCall(RdJobCreateSolution(job));
  PetscCall(RefuseTooMany(job->solution, runs->total));
  for (int c = 0; c < RD_NUM_COEFFICIENTS; c++) study->farField[c] = NAN;
  for (int level = 0; level < runs->total && !stop; level++) {
    char what[64] = "as given";
    RdJson *summary;
    if (level) snprintf(what, sizeof what, "1/%d of the first size", 1 << level);
    RdRunsAnnounce(runs, what, level ? SecondsLeft(job->solution, runs->total - level) : NAN);
    if (level) PetscCall(Refine(job, study, level, &remesh));
    PetscCall(RdJobSolve(job, job->solution, &summary));
    PetscCall(RdRunsAdd(job, runs, summary, &stop));
    RdStudyAddOrders(runs->list, job->solution->domain.part.dim);
    if (!level && !stop) PetscCall(MeasureFarField(job, study));
  }
  PetscCall(RdRunsFinish(job, runs));
  AddFarField(study, job->summary);
  RdStudyAnswer(runs->list, job->solution->domain.part.dim, job->summary);
  PetscFunctionReturn(0);
}

static PetscErrorCode Reset(void *data) {
  Study *study = data;
  RdOutlineDestroy(&study->outline);
  study->hasOutline = false;
  return RdRunsReset(&study->runs);
}

const RdTask rdStudyTask = {
    .needsWholeMesh = true, .dataSize = sizeof(Study), .read = Read, .run = Run, .reset = Reset};
