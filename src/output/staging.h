/* A set of result files, written under temporary names and renamed only when all of them are complete. */
#pragma once

#include <limits.h>
#include <mpi.h>
#include <stdio.h>

#include "base/error.h"

enum { RD_STAGING_FILES = 16, RD_STAGING_NAME_LENGTH = 64 };

typedef struct {
  const char *directory;
  int numFiles;
  char names[RD_STAGING_FILES][RD_STAGING_NAME_LENGTH];
  char path[PATH_MAX];
} RdStaging;

/* Creates the directory and its parents, and checks that it takes files. */
bool RdOutputDirectoryPrepare(const char *directory, RdError *error);

/* `directory` must live until RdStagingEnd. */
void RdStagingBegin(RdStaging *staging, const char *directory);

/* Adds `name` to the set and returns the temporary path that the caller must write, valid until the next call; NULL on
   failure. */
const char *RdStagingPath(RdStaging *staging, const char *name, RdError *error);

/* Adds `name` to the set with what `write` puts out. */
bool RdStagingWrite(RdStaging *staging, const char *name, bool (*write)(FILE *, const void *), const void *data,
                    RdError *error);

/* Collective. The same for a file that all ranks write, while the set is rank 0's. `write` gets that rank's path, and
   gives all ranks one verdict, with its cause in errno. So does this, with the message on rank 0. */
bool RdStagingWriteTogether(MPI_Comm comm, RdStaging *staging, const char *name,
                            bool (*write)(MPI_Comm, const char *, const void *), const void *data, RdError *error);

/* If `complete`, syncs the files and gives them their names, one run's set at a time. Otherwise removes them all,
   leaves `error` alone and returns false. */
bool RdStagingEnd(RdStaging *staging, bool complete, RdError *error);
