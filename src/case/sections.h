/* -rd_sections: cuts of the walls at stations along the span. All act on rank 0, with fields on the domain's rim, and
 * do nothing without the option. */
#pragma once

#include "base/text/json.h"
#include "case/domain.h"
#include "case/fields.h"

static inline int RdSpanAxis(const RdSettings *settings) { return settings->up == RD_UP_Y ? 2 : 1; }

/* Refuses a case without a 3D wall, and a station that misses it. */
bool RdSectionsCheck(const RdFlow *flow, const RdDomain *domain, RdError *error);

/* Adds "sections": for each station its chord and the coefficients of its pressure. */
bool RdSummaryAddSections(const RdFlow *flow, const RdDomain *domain, const RdFields *fields, RdJson *summary,
                          RdError *error);

void RdPrintSections(const RdJson *summary);

typedef struct {
  const RdFlow *flow;
  const RdDomain *domain;
  const RdFields *fields;
} RdSectionTable;

/* Writes an RdSectionTable as CSV, with the wall's columns along each cut; a writer for RdStagingWrite. */
bool RdWriteSections(FILE *file, const void *table);
