#include "base/ranks/shared_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

enum { RELAYED_BYTES = 1 << 16 };

void RdCountOverRanks(MPI_Comm comm, int count, int *total, int *before) {
  MPI_Allreduce(&count, total, 1, MPI_INT, MPI_SUM, comm);
  MPI_Scan(&count, before, 1, MPI_INT, MPI_SUM, comm);
  *before -= count;
}

static void Fail(RdSharedFile *file) {
  if (!file->cause) file->cause = errno ? errno : EIO;
}

RdSharedFile RdSharedFileOpen(MPI_Comm comm, const char *path) {
  RdSharedFile file = {.descriptor = -1};
  char name[PATH_MAX] = "";
  MPI_Comm_dup(comm, &file.comm);
  MPI_Comm_rank(comm, &file.rank);
  MPI_Comm_size(comm, &file.size);
  if (file.rank == 0) {
    snprintf(name, sizeof name, "%s", path);
    if ((file.descriptor = open(name, O_WRONLY | O_CREAT | O_CLOEXEC, 0666)) < 0) Fail(&file);
  }
  MPI_Bcast(name, sizeof name, MPI_CHAR, 0, comm);
  if (file.rank) file.descriptor = open(name, O_WRONLY | O_CLOEXEC);
  file.numBlind = file.rank && file.descriptor < 0;
  MPI_Allreduce(MPI_IN_PLACE, &file.numBlind, 1, MPI_INT, MPI_SUM, comm);
  return file;
}

/* Without a lock on just its range, a client of NFS may write back whole pages, over its neighbour's bytes. A file
   system that has no locks is written all the same. */
static void Lock(const RdSharedFile *file, short type, uint64_t offset, size_t length) {
  struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = (off_t)offset, .l_len = (off_t)length};
  if (file->size > 1) fcntl(file->descriptor, F_SETLK, &range);
}

static void Put(RdSharedFile *file, uint64_t offset, size_t length, const char *bytes) {
  if (file->cause || !length) return;
  Lock(file, F_WRLCK, offset, length);
  for (size_t done = 0; done < length && !file->cause;) {
    errno = 0;
    const ssize_t written = pwrite(file->descriptor, bytes + done, length - done, (off_t)(offset + done));
    if (written > 0)
      done += (size_t)written;
    else if (errno != EINTR)
      Fail(file);
  }
  Lock(file, F_UNLCK, offset, length);
}

/* An offset and a length, then as many bytes. A length of 0 ends a rank's messages. */
static void Relay(const RdSharedFile *file, uint64_t offset, size_t length, const char *bytes) {
  MPI_Send((uint64_t[]){offset, length}, 2, MPI_UINT64_T, 0, 0, file->comm);
  if (length) MPI_Send(bytes, (int)length, MPI_BYTE, 0, 1, file->comm);
}

static void TakeRelayed(RdSharedFile *file) {
  char bytes[RELAYED_BYTES];
  for (int numLeft = file->numBlind; numLeft > 0;) {
    uint64_t range[2];
    MPI_Status status;
    MPI_Recv(range, 2, MPI_UINT64_T, MPI_ANY_SOURCE, 0, file->comm, &status);
    numLeft -= range[1] == 0;
    if (range[1]) MPI_Recv(bytes, (int)range[1], MPI_BYTE, status.MPI_SOURCE, 1, file->comm, MPI_STATUS_IGNORE);
    Put(file, range[0], range[1], bytes);
  }
}

void RdSharedFileWrite(RdSharedFile *file, uint64_t offset, size_t length, const void *bytes) {
  if (file->rank == 0 || file->descriptor >= 0) {
    Put(file, offset, length, bytes);
    return;
  }
  for (size_t done = 0; done < length; done += RELAYED_BYTES)
    Relay(file, offset + done, length - done < RELAYED_BYTES ? length - done : RELAYED_BYTES,
          (const char *)bytes + done);
}

/* Rank 0 syncs the file when it gives it its name, but that does not reach the caches of other hosts. */
bool RdSharedFileClose(RdSharedFile *file) {
  if (file->rank == 0)
    TakeRelayed(file);
  else if (file->descriptor < 0)
    Relay(file, 0, 0, NULL);
  else if (fsync(file->descriptor) != 0 && errno != EINVAL)
    Fail(file);
  if (file->descriptor >= 0 && close(file->descriptor) != 0) Fail(file);
  MPI_Allreduce(MPI_IN_PLACE, &file->cause, 1, MPI_INT, MPI_MAX, file->comm);
  MPI_Comm_free(&file->comm);
  errno = file->cause;
  return !file->cause;
}
