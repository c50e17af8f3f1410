/* A better partition from one of PETSc's graph partitioners. The graph has a vertex for each anchor, as heavy as its
   line, so no line is cut. */
#pragma once

#include <petscpartitioner.h>

#include "mesh/anchors.h"

/* Collective. `owner` has a rank for each of the share's nodes, and is replaced. The first ones only place the graph,
   which a partitioner divides much sooner if neighbours are on one rank. */
PetscErrorCode RdPartitionGraph(const RdMeshShare *share, const RdPortion *own, const RdAnchors *anchors,
                                PetscPartitioner partitioner, int *owner);
