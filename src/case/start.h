/* The ways to choose the first state of a solution's next solve, and to keep a state for a later run. */
#pragma once

#include "case/solution.h"
#include "output/restart.h"
#include "output/staging.h"

void RdSolutionStartCold(RdSolution *solution);

/* Goes on where the last solve ended, with its CFL number. */
void RdSolutionResume(RdSolution *solution);

/* Whether a law has the same variables, apart from those of its model. It may be NULL. */
bool RdSolutionCanStartFromLaw(const RdSolution *solution, const RdLaw *law);

/* All below are collective. */

/* From [node][variable] at the share's nodes: conserved variables, or the user's primitive ones on a whole mesh, which
 * are checked. */
PetscErrorCode RdSolutionStartAt(RdSolution *solution, const double *state);
PetscErrorCode RdSolutionStartAtPrimitive(RdSolution *solution, const double *primitive);

/* From the primitive variables of such a law. The cold start gives those that it lacks. */
PetscErrorCode RdSolutionStartFromLaw(RdSolution *solution, const RdLaw *law, const double *primitive);

/* From a solution on another mesh of the domain, or from a restart file. */
PetscErrorCode RdSolutionStartFrom(RdSolution *solution, const RdSolution *other);
PetscErrorCode RdSolutionStartFromFile(RdSolution *solution, const char *path);

/* What a restart file holds, at this rank's rows of the given mesh. Free it with RdSolutionFreeRestart. */
PetscErrorCode RdSolutionGatherRestart(const RdSolution *solution, RdRestart *restart);
PetscErrorCode RdSolutionFreeRestart(RdRestart *restart);

/* Adds such a file to rank 0's set. All ranks that have rows get the same verdict. */
bool RdSolutionStageRestart(const RdSolution *solution, const RdRestart *restart, RdStaging *staging, const char *name,
                            RdError *error);
