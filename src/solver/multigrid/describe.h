/* What rdmg is told of a flow besides its matrix. */
#pragma once

#include <petscpc.h>

#include "residual/operator.h"

/* Not collective. Leaves other preconditioners alone. The operator must outlive the next set-up. */
PetscErrorCode RdMultigridDescribe(PC pc, const RdOperator *op, Vec state);
