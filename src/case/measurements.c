#include "case/measurements.h"

#include "base/reporting/collective.h"
#include "case/dimensional.h"
#include "case/probes.h"
#include "case/sections.h"
#include "case/views.h"

PetscErrorCode RdSummariseMeasurements(const RdSolution *s, RdJson *summary) {
  RdFields fields, onRim;
  RdError error;
  PetscFunctionBeginUser;
  if (s->root) RdSummaryAddSi(s, summary);
  if (!s->settings.numProbeCoordinates && !s->settings.numSections) PetscFunctionReturn(0);
  PetscCall(RdSolutionGatherFields(s, &fields));
  PetscCall(RdSummaryAddProbes(&s->flow, &s->domain, &fields, summary));
  PetscCall(RdFieldsFetch(&fields, &s->domain.rim, &onRim));
  const bool ok = !s->root || RdSummaryAddSections(&s->flow, &s->domain, &onRim, summary, &error);
  PetscCall(PetscFree(onRim.storage));
  PetscCall(PetscFree(fields.storage));
  PetscCall(RdCheckRoot(s->comm, ok, &error));
  PetscFunctionReturn(0);
}

void RdPrintMeasurements(const RdSolution *s, const RdJson *summary) {
  RdPrintSi(summary);
  RdPrintSections(summary);
  RdPrintProbes(&s->flow, &s->domain, summary);
}
