/* Warnings about the set-up and the result of a viscous flow. */
#pragma once

#include "base/text/json.h"
#include "case/flow.h"

/* On rank 0, with the rim of the mesh. Both do nothing for an inviscid flow. */
void RdCheckViscousSetUp(const RdFlow *flow, const RdMeshData *mesh);
void RdCheckViscousResult(const RdSettings *settings, const RdJson *summary);
