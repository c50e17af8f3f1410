/* The distance from each node to the nearest point on the faces of some patches, in any periodic passage. */
#pragma once

#include "mesh/local.h"

/* The nearest point on a wall. Its face may lie on another rank. */
typedef struct {
  int patch;         /* -1 if there is no wall */
  int wholeNodes[3]; /* the face's `dim` nodes, by their numbers in the whole mesh */
  double weights[3]; /* of those nodes: not negative, with sum 1 */
  double x[3];
  RdPassage passages[3]; /* of the images of those nodes that the face has */
} RdWallFoot;

/* Collective. `isWall` is [numPatches]. Fills `distance`, and `feet` unless it is NULL, for all numNodes nodes, ghosts
   too. The distance is exactly 0 on a wall, and infinite if there is none. It does not depend on the number of ranks;
   nor, unless the walls are large, does the choice among feet that are equally near.

   With e the unit vector from the foot to the node, the distance changes by e.(dx - sum of weights[k] dx_k) when the
   node moves by dx and the face's nodes by dx_k. */
PetscErrorCode RdWallDistance(const RdLocalMesh *mesh, const bool *isWall, double *distance, RdWallFoot *feet);

/* The same, with no more faces at once than `most`, or than one rank has. */
PetscErrorCode RdWallDistanceInBatches(const RdLocalMesh *mesh, const bool *isWall, int most, double *distance,
                                       RdWallFoot *feet);
