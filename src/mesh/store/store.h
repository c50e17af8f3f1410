/* Our own mesh file: the tables of a checked and repaired mesh in HDF5, of which each rank reads only its share.
   docs/meshes.md describes it. */
#pragma once

#include "mesh/share.h"

/* By its first bytes. A pipe is left unread. */
bool RdPathIsStoredMesh(const char *path);

/* Both are collective. Writing goes to rank 0's `path` in place, and its failure shows in `written` and errno. */
PetscErrorCode RdStoredMeshWrite(const char *path, RdMeshShare *share, bool *written);

/* Rank 0's rows get the notes that the conversion made. Destroy the share after a failure too. */
PetscErrorCode RdStoredMeshRead(MPI_Comm comm, const char *path, RdMeshShare *share);
