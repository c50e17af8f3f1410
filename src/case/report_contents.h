/* What the report's figures need to know of a solution. */
#pragma once

#include "case/fields.h"
#include "case/solution.h"
#include "output/report/contents.h"

/* On rank 0. Must not move in memory. */
typedef struct {
  RdPortion shown; /* has all the boundary, and in 3D is the rim */
  RdFields fields; /* on that */
  RdDuctPlanes duct;
  bool *isWall;
  RdReport report; /* without what the summary and the tasks add */
} RdReportContents;

/* Both are collective. The contents may borrow `fields`, which are at the nodes of the domain's share. */
PetscErrorCode RdReportContentsCreate(const RdSolution *solution, const RdFields *fields, RdReportContents *contents);
PetscErrorCode RdReportContentsDestroy(RdReportContents *contents);
