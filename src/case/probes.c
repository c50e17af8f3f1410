#include "case/probes.h"

#include "base/reporting/messages.h"
#include "case/given.h"
#include "mesh/sample.h"

/* A point of a curved wall lies outside the mesh's polygon, but by less than this share of the cell's longest edge. */
static const double reach = 0.1;
enum { MOST_PRINTED = 8 };

static int GivenDim(const RdDomain *domain) { return domain->slab.span > 0 ? 3 : domain->part.dim; }

static const double *Position(const RdFlow *flow, const RdDomain *domain, int probe) {
  return flow->settings->probes + (size_t)probe * GivenDim(domain);
}

static int NumProbes(const RdFlow *flow, const RdDomain *domain) {
  return flow->settings->numProbeCoordinates / GivenDim(domain);
}

static PetscErrorCode Locate(const RdFlow *flow, const RdDomain *domain, RdSample samples[RD_MAX_PROBE_COORDINATES]) {
  const RdSlab *slab = &domain->slab;
  const int dim = domain->part.dim;
  double points[RD_MAX_PROBE_COORDINATES];
  for (int p = 0; p < NumProbes(flow, domain); p++)
    for (int d = 0; d < dim; d++) points[p * dim + d] = Position(flow, domain, p)[slab->span > 0 ? slab->axes[d] : d];
  return RdSamplesLocate(&domain->share, NumProbes(flow, domain), points, false, samples);
}

PetscErrorCode RdProbesCheck(const RdFlow *flow, const RdDomain *domain) {
  RdSample samples[RD_MAX_PROBE_COORDINATES];
  const int count = flow->settings->numProbeCoordinates, dim = GivenDim(domain);
  PetscFunctionBeginUser;
  if (!count) PetscFunctionReturn(0);
  PetscCheck(count % dim == 0, domain->share.comm, PETSC_ERR_USER_INPUT,
             "-rd_probe has %d numbers, and the mesh is %dD; give %.*s for each point", count, dim, 2 * dim - 1,
             "x,y,z");
  PetscCall(Locate(flow, domain, samples));
  for (int p = 0; p < NumProbes(flow, domain); p++) {
    char point[96];
    for (int d = 0, used = 0; d < dim; d++)
      used += snprintf(point + used, sizeof point - used, d ? ", %g" : "%g", Position(flow, domain, p)[d]);
    PetscCheck(samples[p].distance <= reach * samples[p].longestEdge, domain->share.comm, PETSC_ERR_USER_INPUT,
               "-rd_probe: point %d, at (%s), is %.3g outside the fluid; move it, in the mesh's units", p + 1, point,
               samples[p].distance);
  }
  PetscFunctionReturn(0);
}

static void AddValue(const RdDomain *domain, const RdField *field, const double *solved, RdJson *probe) {
  const RdComponents components = RdDomainFieldComponents(domain, field->numComponents);
  double given[3];
  RdComponentsWiden(components, solved, given);
  for (int c = 0; c < components.atNode; c++) {
    char key[64];
    snprintf(key, sizeof key, components.atNode > 1 ? "%s_%c" : "%s", field->name, 'x' + c);
    RdJsonSetNumber(probe, key, given[c]);
  }
}

PetscErrorCode RdSummaryAddProbes(const RdFlow *flow, const RdDomain *domain, const RdFields *fields, RdJson *summary) {
  const int count = NumProbes(flow, domain);
  RdSample samples[RD_MAX_PROBE_COORDINATES];
  double values[3 * RD_MAX_PROBE_COORDINATES];
  RdJson *probes[RD_MAX_PROBE_COORDINATES];
  PetscFunctionBeginUser;
  if (!count) PetscFunctionReturn(0);
  PetscCall(Locate(flow, domain, samples));
  RdJsonSet(summary, "probes", RdJsonArray());
  for (int p = 0; p < count; p++) {
    probes[p] = RdJsonObject();
    for (int d = 0; d < GivenDim(domain); d++)
      RdJsonSetNumber(probes[p], (char[]){(char)('x' + d), 0}, Position(flow, domain, p)[d]);
  }
  for (const RdField *field = fields->fields; field < fields->fields + fields->numInFluid; field++) {
    PetscCall(RdSamplesTake(&domain->share, count, samples, field->numComponents, field->values, values));
    for (int p = 0; p < count; p++) AddValue(domain, field, values + (size_t)p * field->numComponents, probes[p]);
  }
  for (int p = 0; p < count; p++) RdJsonSet(RdJsonGet(summary, "probes"), NULL, probes[p]);
  PetscFunctionReturn(0);
}

void RdPrintProbes(const RdFlow *flow, const RdDomain *domain, const RdJson *summary) {
  const RdJson *list = RdJsonGet(summary, "probes");
  for (int p = 0; p < RdJsonLength(list) && p < MOST_PRINTED; p++) {
    const RdJson *probe = RdJsonAt(list, p);
    RdPrint("%-11s", p ? "" : "probes");
    for (int d = 0; d < GivenDim(domain); d++) RdPrint(d ? ", %g" : " at (%g", RdJsonNumber(RdJsonAt(probe, d)));
    RdPrint("):");
    for (const char *const *name = flow->settings->equation->wallColumns; *name; name++)
      RdPrint("  %s %.6g", *name, RdJsonNumberOf(probe, *name));
    if (RdJsonGet(probe, "pressure_pa"))
      RdPrint("  %.6g Pa  %.5g K", RdJsonNumberOf(probe, "pressure_pa"), RdJsonNumberOf(probe, "temperature_k"));
    RdPrint("\n");
  }
  if (RdJsonLength(list) > MOST_PRINTED)
    RdPrint("            and %d more in probes.csv\n", RdJsonLength(list) - MOST_PRINTED);
}

bool RdWriteProbes(FILE *file, const void *probes) {
  const RdJson *first = RdJsonAt(probes, 0);
  const int width = RdJsonLength(first);
  for (int c = 0; c < width; c++) fprintf(file, "%s%c", RdJsonKeyAt(first, c), c + 1 < width ? ',' : '\n');
  for (int p = 0; p < RdJsonLength(probes); p++)
    for (int c = 0; c < width; c++)
      fprintf(file, "%.12g%c", RdJsonNumber(RdJsonAt(RdJsonAt(probes, p), c)), c + 1 < width ? ',' : '\n');
  return !ferror(file);
}
