/* Coarser versions of a mesh, for starting a solve. */
#pragma once

#include "mesh/transfer.h"

/* Keeps a subset of the nodes, with about twice the spacing and the same markers and patches. `prolongation`
   interpolates from the coarse nodes to the fine ones. A mesh that resists comes back with most of its nodes.

   Where a mesh has thin layers, every other layer and column goes and the cells keep their shapes. There the
   prolongation follows the mesh's lines, so that a node takes its values from its own height above a curved wall. */
bool RdMeshDataCoarsen(const RdMeshData *fine, RdMeshData *coarse, RdTransfer *prolongation, RdError *error);

/* How thin a mesh's layers are. Fragile ones must be kept at any cost. */
typedef enum { RD_NO_LAYERS, RD_THIN_LAYERS, RD_FRAGILE_LAYERS } RdLayering;

RdLayering RdMeshLayering(const RdMeshData *mesh);

/* The same for a portion of a mesh with that layering, whose interface stays as it is (mesh/coarsen/interface.h). */
bool RdPortionCoarsen(const RdMeshData *fine, RdLayering layering, RdMeshData *coarse, RdTransfer *prolongation);
