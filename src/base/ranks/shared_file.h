/* One file into which each rank writes its own ranges of bytes. A rank that cannot see the file, as on a host with
   other disks, passes them to rank 0. */
#pragma once

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  MPI_Comm comm; /* of its own, so that no message of the caller's is taken */
  int rank, size, numBlind;
  int descriptor; /* -1 on a rank that cannot see the file */
  int cause;      /* the errno of the first failure */
} RdSharedFile;

/* Collective. Only rank 0's path is read. It creates the file, or keeps what that holds. */
RdSharedFile RdSharedFileOpen(MPI_Comm comm, const char *path);

/* Nothing collective may come between this and the closing, which also reports any failure. */
void RdSharedFileWrite(RdSharedFile *file, uint64_t offset, size_t length, const void *bytes);

/* Collective. On failure, errno tells every rank why. */
bool RdSharedFileClose(RdSharedFile *file);

/* Collective. The sum of a count over all ranks, and over those before this one. */
void RdCountOverRanks(MPI_Comm comm, int count, int *total, int *before);
