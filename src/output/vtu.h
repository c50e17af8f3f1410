/* VTK's XML format for unstructured grids, with raw appended data. */
#pragma once

#include <mpi.h>

#include "mesh/description.h"
#include "output/field.h"

/* Collective. Writes rank 0's `path` in place, as one piece, from each rank's rows of a mesh (mesh/share.h) and the
   fields at those. Fields of two components get a zero third, so that ParaView sees vectors. Where writing fails,
   errno tells why. */
bool RdWriteVtu(MPI_Comm comm, const char *path, const RdMeshData *rows, int numFields, const RdField *fields);
