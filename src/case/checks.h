/* Checks of a set-up against its geometry. Each finding is a warning that names the option to change. */
#pragma once

#include "case/flow.h"

/* On rank 0, with the rim of the mesh, after RdFlowSetUp. */
void RdCheckSetUp(const RdFlow *flow, const RdMeshData *mesh);
