/* What coarsening and refinement both need to make one mesh from another. */
#pragma once

#include "mesh/description.h"

/* Allocates a mesh of the given sizes, with the dimension, markers and patches of `parent`.
   Returns false if memory runs out; the mesh can be destroyed either way. */
bool RdMeshDataDerive(const RdMeshData *parent, int numNodes, int numCells, int numFaces, RdMeshData *mesh);

/* The same, with the parent's nodes, cells and boundary faces. */
bool RdMeshDataCopy(const RdMeshData *parent, RdMeshData *mesh);

/* Fills across[cell][corner] with the cell opposite each corner, or -1. False if memory runs out. */
bool RdMeshDataFindNeighbors(const RdMeshData *mesh, int *across);
