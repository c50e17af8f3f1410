/* -rd_probe: the fields at points. All do nothing without the option. */
#pragma once

#include "base/text/json.h"
#include "case/domain.h"
#include "case/fields.h"

/* Collective. Refuses a point outside the mesh, or a list that does not suit its dimension. */
PetscErrorCode RdProbesCheck(const RdFlow *flow, const RdDomain *domain);

/* Collective. Adds "probes": for each point its coordinates and the values of the fields, which are on the share. */
PetscErrorCode RdSummaryAddProbes(const RdFlow *flow, const RdDomain *domain, const RdFields *fields, RdJson *summary);

void RdPrintProbes(const RdFlow *flow, const RdDomain *domain, const RdJson *summary);

/* Writes that list of the summary as CSV; a writer for RdStagingWrite. */
bool RdWriteProbes(FILE *file, const void *probes);
