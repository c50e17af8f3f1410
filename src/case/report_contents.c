#include "case/report_contents.h"

#include "case/body.h"
#include "case/boundaries.h"
#include "case/sections.h"
#include "mesh/sketch.h"
#include "output/report/report.h"

/* A 2D mesh of up to so many nodes is no larger than its sketch might be. */
enum { MOST_SHOWN_WHOLE = 50000 };

/* Where the isentropic flow of a perfect gas from a subsonic stream is sonic. */
static double CriticalCp(double gamma, double mach) {
  const double cooling = (2 + (gamma - 1) * mach * mach) / (gamma + 1);
  return 2 * (pow(cooling, gamma / (gamma - 1)) - 1) / (gamma * mach * mach);
}

/* The axis along which the middles of the inflows and of the outflows lie furthest apart. */
static PetscErrorCode FindDuctAxis(const RdSolution *s, int *axis) {
  const RdMeshData *mesh = &s->domain.rim.mesh;
  double apart[3] = {0};
  bool *chosen;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(mesh->numPatches, &chosen));
  for (int feeds = 0; feeds < 2; feeds++) {
    for (int p = 0; p < mesh->numPatches; p++)
      chosen[p] = RdBoundaryIsOpen(s->flow.patchKinds[p]) && RdBoundaryFeeds(s->flow.patchKinds[p]) == feeds;
    const RdBody end = RdBodyMeasure(mesh, chosen);
    for (int d = 0; d < 3; d++) apart[d] = end.centroid[d] - apart[d];
  }
  PetscCall(PetscFree(chosen));
  for (int d = 0; d < mesh->dim && d < 3; d++)
    if (fabs(apart[d]) > fabs(apart[*axis])) *axis = d;
  PetscFunctionReturn(0);
}

static bool IsDuct(const RdSolution *s) {
  const RdMeshData patches = {.numPatches = s->domain.part.numPatches};
  const RdBoundaryKind *kinds = s->flow.patchKinds;
  return RdHasBoundary(&patches, kinds, 1U << RD_BOUNDARY_INFLOW | 1U << RD_BOUNDARY_SUPERSONIC_INFLOW) &&
         RdHasBoundary(&patches, kinds, 1U << RD_BOUNDARY_OUTFLOW | 1U << RD_BOUNDARY_SUPERSONIC_OUTFLOW) &&
         !RdHasBoundary(&patches, kinds, 1U << RD_BOUNDARY_FARFIELD);
}

static PetscErrorCode MeasureDuct(const RdSolution *s, const double *field, RdDuctPlanes *duct) {
  RdPortion own;
  double *values;
  int axis = 0;
  PetscFunctionBeginUser;
  PetscCall(FindDuctAxis(s, &axis));
  *duct = RdDuctPlanesBegin(&s->domain.rim.mesh, axis, s->flow.problem.physics.axisymmetric);
  PetscCallMPI(MPI_Bcast(duct, sizeof *duct, MPI_BYTE, 0, s->comm));
  PetscCall(RdPortionOfOwnCells(&s->domain.share, &own));
  PetscCall(PetscMalloc1(own.mesh.numNodes, &values));
  PetscCall(RdPortionFetch(&own, 1, MPI_DOUBLE, field, values));
  RdDuctPlanesAdd(duct, &own.mesh, values);
  PetscCall(PetscFree(values));
  PetscCall(RdPortionDestroy(&own));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, duct->area, RD_DUCT_PLANES, MPI_DOUBLE, MPI_SUM, s->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, duct->sum, RD_DUCT_PLANES, MPI_DOUBLE, MPI_SUM, s->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, duct->largest, RD_DUCT_PLANES, MPI_DOUBLE, MPI_MAX, s->comm));
  PetscFunctionReturn(0);
}

static PetscErrorCode ChooseShown(const RdSolution *s, RdReportContents *c) {
  const RdMeshShare *share = &s->domain.share;
  const RdReport outline = {.mesh = &s->domain.rim.mesh, .isWall = c->isWall};
  if (share->rows.dim == 3) return RdPortionOfRim(share, &c->shown);
  if (share->rows.dim == 1 || share->isWhole || share->nodes->N <= MOST_SHOWN_WHOLE)
    return RdPortionOfAllCells(share, &c->shown);
  return RdSketchCreate(share, &s->domain.rim, s->root ? RdReportWindow(&outline) : (RdWindow){0}, &c->shown);
}

PetscErrorCode RdReportContentsCreate(const RdSolution *s, const RdFields *fields, RdReportContents *c) {
  const RdLaw *law = s->settings.equation;
  const char *slash = strrchr(s->settings.mesh, '/');
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(s->domain.part.numPatches, &c->isWall));
  for (int p = 0; p < s->domain.part.numPatches; p++) c->isWall[p] = RdBoundaryCarriesForce(s->flow.patchKinds[p]);
  PetscCall(ChooseShown(s, c));
  PetscCall(RdFieldsFetch(fields, &c->shown, &c->fields));
  const RdField *onWalls = c->fields.cp ? c->fields.cp : c->fields.wallColumns[0];
  c->report = (RdReport){.title = slash ? slash + 1 : s->settings.mesh,
                         .numSteps = s->history.count,
                         .history = s->history.steps,
                         .mesh = &c->shown.mesh,
                         .isWall = c->isWall,
                         .fieldName = c->fields.contourTitle,
                         .field = c->fields.contour->values,
                         .cp = onWalls ? onWalls->values : NULL,
                         .wallName = onWalls && !c->fields.cp ? onWalls->name : NULL,
                         .layer = &c->fields.layer,
                         .fieldKey = law->contour,
                         .fieldIsSpeed = law->speedName && !strcmp(law->contour, law->speedName),
                         .duct = IsDuct(s) && s->domain.part.dim > 1 ? &c->duct : NULL,
                         .spanAxis = RdSpanAxis(&s->settings)};
  if (c->report.duct) PetscCall(MeasureDuct(s, fields->contour->values, &c->duct));
  /* A duct's totals need not be the stream's. */
  if (RdLawIsAir(law) && s->flow.stream.mach < 1 && !IsDuct(s))
    c->report.criticalCp = CriticalCp(s->settings.gamma, s->flow.stream.mach);
  PetscFunctionReturn(0);
}

PetscErrorCode RdReportContentsDestroy(RdReportContents *c) {
  PetscFunctionBeginUser;
  PetscCall(PetscFree(c->isWall));
  PetscCall(PetscFree(c->fields.storage));
  PetscCall(RdPortionDestroy(&c->shown));
  PetscFunctionReturn(0);
}
