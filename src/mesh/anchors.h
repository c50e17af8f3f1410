/* The nodes of a line across thin cells are bound so tightly that a factorisation must have them all on one rank. Each
   is tied to its line's anchor, at the thinnest cell, and a partition sees only the anchors. */
#pragma once

#include "mesh/portion.h"

/* The arrays are for the nodes of a share. */
typedef struct {
  int count;
  double *spacing; /* the least, among a node's cells, of their longest edges */
  double *places;  /* [count][dim], of the anchors */
  int *anchor;     /* by its number in the whole mesh; a node among round cells is its own */
  PetscSF forest;  /* from the anchors to their nodes, or NULL if each node is its own */
} RdAnchors;

/* Collective. `own` is the share's RdPortionOfOwnCells. */
PetscErrorCode RdAnchorsCreate(const RdMeshShare *share, const RdPortion *own, RdAnchors *anchors);

/* Makes each node its own anchor. */
PetscErrorCode RdAnchorsUntie(const RdMeshShare *share, RdAnchors *anchors);

PetscErrorCode RdAnchorsDestroy(RdAnchors *anchors);
