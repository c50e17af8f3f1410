/* What the user asks to have measured besides: probes, sections and SI units. Rank 0 gets the results. */
#pragma once

#include "case/solution.h"

/* Collective. The summary has its forces and openings already. */
PetscErrorCode RdSummariseMeasurements(const RdSolution *solution, RdJson *summary);

void RdPrintMeasurements(const RdSolution *solution, const RdJson *summary);
