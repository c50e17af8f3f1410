/* First states for turbulent flow: the inviscid flow round the body, with a guess at the boundary layer laid over it.
   From a uniform stream the layers would separate before they turned turbulent. */
#pragma once

#include "residual/operator.h"

/* The problem without viscosity, which borrows `problem`. False unless the law can guess its layers. */
bool RdGuessOuterProblem(const RdProblem *problem, RdProblem *outer);

/* Collective. Sets `state` from one at the nodes of the mesh's share, in the variables of `source`: the operator's own
   problem, or its outer one. */
PetscErrorCode RdGuessTake(const RdOperator *op, const RdProblem *source, const double *atShare, Vec state);

/* The problem's cold state, with the layers if the law can guess them. */
PetscErrorCode RdGuessCold(const RdOperator *op, Vec state);
