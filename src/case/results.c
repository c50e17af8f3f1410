#include "case/results.h"

#include <unistd.h>

#include "base/reporting/collective.h"
#include "base/reporting/log.h"
#include "base/reporting/messages.h"
#include "case/boundaries.h"
#include "case/given.h"
#include "case/probes.h"
#include "case/report_contents.h"
#include "case/sections.h"
#include "case/start.h"
#include "case/views.h"
#include "output/csv.h"
#include "output/report/report.h"
#include "output/vtu.h"

typedef struct {
  const RdSolution *solution;
  const RdExtraResults *extra;
  const char *directory;
  RdFields own; /* on the solved mesh's share */
  int numFields;
  RdField *fields; /* on this rank's rows of the given mesh; the same come first */
  RdRestart restart;
  RdReportContents contents;
  const RdMeshData *surface; /* on rank 0: the given mesh, or as much of it as has the boundary */
  RdField *columns;          /* on that, those of `own` that surface.csv has */
  RdWallOrder walls;
} Results;

static bool WriteHistory(FILE *file, const void *solution) {
  const RdSolution *s = solution;
  const bool forces = RdLawHasForces(s->settings.equation);
  fprintf(file, "step,residual,cfl,krylov_iterations,%sseconds\n", forces ? "cl,cd," : "");
  for (const RdStep *step = s->history.steps; step < s->history.steps + s->history.count; step++) {
    fprintf(file, "%d,%.12e,%.6g,%d,", step->step, step->residual, step->cfl, step->krylov);
    if (forces) fprintf(file, "%.12g,%.12g,", step->cl, step->cd);
    fprintf(file, "%.6f\n", step->seconds);
  }
  return !ferror(file);
}

/* The cells of a row that follow the coordinates, or their headings if `node` is negative. */
static void WriteWallColumns(FILE *file, const Results *r, int node) {
  const int numOwn = r->own.numWallColumns;
  for (int c = 0; c < numOwn + r->extra->numWallFields; c++) {
    const RdField *field = c < numOwn ? &r->columns[c] : &r->extra->wallFields[c - numOwn];
    if (node < 0)
      fprintf(file, ",%s", field->name);
    else
      fprintf(file, ",%.12g", field->values[node]);
  }
  fputc('\n', file);
}

static bool WriteSurface(FILE *file, const void *results) {
  const Results *r = results;
  const RdMeshData *mesh = r->surface;
  fprintf(file, "marker%.*s", 2 * mesh->dim, ",x,y,z");
  WriteWallColumns(file, r, -1);
  for (int run = 0; run < r->walls.numRuns; run++)
    for (int i = r->walls.runStart[run]; i < r->walls.runStart[run + 1]; i++) {
      const int node = r->walls.nodes[i], marker = r->walls.runMarker[run];
      RdCsvText(file, marker < 0 ? "" : mesh->markers[marker].name);
      for (int d = 0; d < mesh->dim; d++) fprintf(file, ",%.12g", mesh->coords[(size_t)node * mesh->dim + d]);
      WriteWallColumns(file, r, node);
    }
  return !ferror(file);
}

static bool WriteReport(RdStaging *staging, const Results *r, const RdJson *summary, RdError *error) {
  RdReport report = r->contents.report;
  report.summary = summary;
  report.numCycleMeshes = r->extra->numCycleMeshes;
  report.cycleMeshes = r->extra->cycleMeshes;
  return RdStagingWrite(staging, "report.html", RdWriteReport, &report, error);
}

static bool WriteVtu(MPI_Comm comm, const char *path, const void *results) {
  const Results *r = results;
  return RdWriteVtu(comm, path, RdDomainGivenRows(&r->solution->domain), r->numFields, r->fields);
}

/* The markers carry the conditions of this run, for a format that can hold them. */
static bool WriteOtherFormat(RdStaging *staging, const Results *r, RdError *error) {
  const RdSolution *s = r->solution;
  const RdMeshData *given = RdDomainGiven(&s->domain);
  const char *path = RdStagingPath(staging, s->settings.format->file, error);
  RdMeshData mesh = *given;
  if (!path) return false;
  if (!(mesh.markers = calloc((size_t)mesh.numMarkers + 1, sizeof(RdMarker)))) return RdFail(error, RD_OUT_OF_MEMORY);
  for (int m = 0; m < mesh.numMarkers; m++) {
    const int kind = RdMarkerKind(given, s->domain.givenKinds, m);
    mesh.markers[m] = given->markers[m];
    snprintf(mesh.markers[m].condition, RD_CONDITION_LENGTH, "%s",
             kind < 0 ? "" : RdBoundaryName((RdBoundaryKind)kind));
  }
  const bool ok = s->settings.format->write(path, &mesh, r->numFields, r->fields, error);
  free(mesh.markers);
  return ok;
}

/* They would pass for this run's, but may also be its mesh or be wanted still, so they stay. */
static void PointOutOldFiles(const RdStaging *staging) {
  static const char *const optional[] = {"solution.exo", "solution.cgns", "probes.csv",   "sections.csv",
                                         "study.csv",    "compare.csv",   "polar.csv",    "adapt.csv",
                                         "adapted.msh",  "optimized.dat", "optimized.msh"};
  for (size_t k = 0; k < sizeof optional / sizeof *optional; k++) {
    char path[PATH_MAX + RD_STAGING_NAME_LENGTH];
    bool ours = false;
    for (int i = 0; i < staging->numFiles; i++) ours |= strcmp(staging->names[i], optional[k]) == 0;
    snprintf(path, sizeof path, "%s/%s", staging->directory, optional[k]);
    if (!ours && access(path, F_OK) == 0) RdNote("%s is from an earlier run", path);
  }
}

static bool WriteOnRoot(RdStaging *staging, const Results *r, RdJson *summary, double began, RdError *error) {
  const RdSolution *s = r->solution;
  const RdJson *probes = RdJsonGet(summary, "probes");
  const RdSectionTable sections = {&s->flow, &s->domain, &r->contents.fields};
  const bool ok =
      RdStagingWrite(staging, "history.csv", WriteHistory, s, error) &&
      RdStagingWrite(staging, "surface.csv", WriteSurface, r, error) &&
      (!r->extra->writeMore || r->extra->writeMore(staging, r->extra->context, error)) &&
      (!probes || RdStagingWrite(staging, "probes.csv", RdWriteProbes, probes, error)) &&
      (!s->settings.numSections || RdStagingWrite(staging, "sections.csv", RdWriteSections, &sections, error)) &&
      (!s->settings.format->file || WriteOtherFormat(staging, r, error));
  RdJsonSetNumber(RdJsonGet(summary, "seconds"), "total", MPI_Wtime() - began);
  return ok && WriteReport(staging, r, summary, error) &&
         RdStagingWrite(staging, "summary.json", RdJsonWrite, summary, error);
}

/* Collective; the verdict is rank 0's. */
static bool WriteFiles(const Results *r, RdJson *summary, double began, RdError *error) {
  const RdSolution *s = r->solution;
  const MPI_Comm holders = RdDomainHolders(&s->domain);
  RdStaging staging;
  if (holders == MPI_COMM_NULL) return true;
  RdStagingBegin(&staging, r->directory);
  bool ok = RdSolutionStageRestart(s, &r->restart, &staging, "restart.h5", error) &&
            RdStagingWriteTogether(holders, &staging, "solution.vtu", WriteVtu, r, error);
  if (!s->root) return ok;
  ok = ok && WriteOnRoot(&staging, r, summary, began, error);
  if (ok) PointOutOldFiles(&staging);
  return RdStagingEnd(&staging, ok, error);
}

/* Sets `fields` and `columns`. Their values may lie in the two `spread` arrays, which are to be freed too. */
static PetscErrorCode ListFields(Results *r, double *spread[2]) {
  const RdDomain *domain = &r->solution->domain;
  const RdFields *shown = &r->contents.fields;
  r->numFields = r->own.count + r->extra->numFields;
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(r->numFields, &r->fields, shown->numWallColumns, &r->columns));
  PetscCall(PetscArraycpy(r->fields, r->own.fields, r->own.count));
  PetscCall(PetscArraycpy(r->fields + r->own.count, r->extra->fields, r->extra->numFields));
  PetscCall(RdDomainSpreadFields(domain, r->numFields, r->fields, &spread[0]));
  for (int c = 0; c < shown->numWallColumns; c++) r->columns[c] = *shown->wallColumns[c];
  PetscCall(RdDomainSpreadFields(domain, shown->numWallColumns, r->columns, &spread[1]));
  PetscFunctionReturn(0);
}

PetscErrorCode RdWriteResults(RdSolution *solution, const char *directory, RdJson *summary,
                              const RdExtraResults *extra) {
  const double began = MPI_Wtime() - RdJsonNumberOf(RdJsonGet(summary, "seconds"), "total");
  Results r = {.solution = solution, .extra = extra, .directory = directory};
  double *spread[2];
  RdError error;
  PetscFunctionBeginUser;
  PetscCall(RdPhaseBegin(RD_PHASE_WRITE));
  if (solution->settings.format->file) PetscCall(RdDomainMakeWhole(&solution->domain));
  PetscCall(RdSolutionGatherRestart(solution, &r.restart));
  PetscCall(RdSolutionGatherFields(solution, &r.own));
  PetscCall(RdReportContentsCreate(solution, &r.own, &r.contents));
  r.surface = solution->domain.isMapped ? &solution->domain.given : &r.contents.shown.mesh;
  PetscCall(RdSolutionOrderWalls(solution, r.surface, &r.walls));
  PetscCall(ListFields(&r, spread));
  const bool ok = WriteFiles(&r, summary, began, &error);
  for (int k = 0; k < 2; k++) PetscCall(PetscFree(spread[k]));
  PetscCall(PetscFree2(r.fields, r.columns));
  RdWallOrderDestroy(&r.walls);
  PetscCall(RdReportContentsDestroy(&r.contents));
  PetscCall(PetscFree(r.own.storage));
  PetscCall(RdSolutionFreeRestart(&r.restart));
  PetscCall(RdPhaseEnd(RD_PHASE_WRITE));
  PetscCall(RdCheckRoot(solution->comm, ok, &error));
  RdPrint("results     in %s\n", directory);
  PetscFunctionReturn(0);
}
