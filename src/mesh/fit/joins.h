/* Cuts: boundary faces that lie on each other, with their own nodes. */
#pragma once

#include "mesh/description.h"
#include "mesh/node_map.h"

typedef struct {
  int numJoined;    /* faces, of both sides */
  int numUnmatched; /* faces that lie on another whose nodes are elsewhere */
} RdJoinCounts;

/* Ties the nodes of such faces, unless either is in a patch that `isWall`. `counts` is [numPatches], zeroed. If any
   are joined, `joined` has the unknowns for its nodes, and lacks the patches that are left without faces; otherwise
   it and the map are zeroed. If `joined` is NULL they are only counted, for which the rim is enough. */
bool RdMeshDataJoinCuts(const RdMeshData *mesh, const bool *isWall, const char *name, RdNodeMap *map,
                        RdMeshData *joined, RdJoinCounts *counts, RdError *error);
