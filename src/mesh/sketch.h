/* As much of a spread 2D mesh as a picture can show, on rank 0. The inner nodes within one spot of the picture become
   one, and the triangles that this flattens are dropped. What is left has the same boundary, and covers the domain once
   if a triangle that has turned over counts negative, so contours still close. */
#pragma once

#include "mesh/portion.h"
#include "mesh/window.h"

/* Collective. `rim` is the share's RdPortionOfRim, and the window is rank 0's. */
PetscErrorCode RdSketchCreate(const RdMeshShare *share, const RdPortion *rim, RdWindow window, RdPortion *sketch);
