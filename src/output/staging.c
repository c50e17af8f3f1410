#include "output/staging.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/reporting/collective.h"

#define TEMPORARY_PREFIX ".rdsnes-"

enum { BUFFER_BYTES = 1 << 16, ABANDONED_SECONDS = 3600, HOST_LENGTH = 128 };
/* A run holds the directory's lock for a few renames, so a longer wait is for some other program. */
enum { LOCK_ATTEMPTS = 10000, LOCK_POLL_NANOSECONDS = 1000000 };

/* The process number and the host keep two runs in one directory from writing into each other's files. */
static bool TemporaryPath(const char *directory, const char *name, char path[PATH_MAX]) {
  char host[HOST_LENGTH] = "";
  gethostname(host, sizeof host - 1);
  errno = ENAMETOOLONG;
  return snprintf(path, PATH_MAX, "%s/" TEMPORARY_PREFIX "%ld-%s-%s", directory, (long)getpid(), host, name) < PATH_MAX;
}

static bool FailWrite(const RdStaging *staging, const char *name, RdError *error) {
  if (errno == ENOMEM) return RdFail(error, "%s", RD_OUT_OF_MEMORY);
  return RdFail(error, "cannot write %s/%s: %s; make room, or choose another -rd_output", staging->directory, name,
                errno ? strerror(errno) : "the write failed");
}

/* Removes what killed runs left. The age spares a run on another machine, whose process cannot be seen from here. */
static void RemoveAbandoned(const char *directory) {
  DIR *folder = opendir(directory);
  if (!folder) return;
  for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
    struct stat status;
    if (strncmp(entry->d_name, TEMPORARY_PREFIX, strlen(TEMPORARY_PREFIX)) != 0) continue;
    const long owner = strtol(entry->d_name + strlen(TEMPORARY_PREFIX), NULL, 10);
    if (owner > 0 && kill((pid_t)owner, 0) != 0 && errno == ESRCH &&
        fstatat(dirfd(folder), entry->d_name, &status, 0) == 0 && time(NULL) - status.st_mtime > ABANDONED_SECONDS)
      unlinkat(dirfd(folder), entry->d_name, 0);
  }
  closedir(folder);
}

static bool MakeDirectories(const char *directory) {
  char path[PATH_MAX];
  errno = ENAMETOOLONG;
  if (snprintf(path, sizeof path, "%s/", directory) >= PATH_MAX) return false;
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    if (access(path, F_OK) != 0 && mkdir(path, 0777) != 0 && errno != EEXIST) return false;
    *slash = '/';
  }
  return true;
}

/* Only a write tells: permissions say nothing of root, read-only mounts or a full disk. */
static bool TakesFiles(const char *directory) {
  char path[PATH_MAX];
  if (!TemporaryPath(directory, "probe", path)) return false;
  const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
  if (file < 0) return false;
  const bool written = write(file, "\n", 1) == 1;
  const int cause = errno;
  close(file);
  unlink(path);
  errno = cause;
  return written;
}

bool RdOutputDirectoryPrepare(const char *directory, RdError *error) {
  if (!directory[0]) return RdFail(error, "-rd_output needs the name of a directory");
  RemoveAbandoned(directory);
  if (MakeDirectories(directory) && TakesFiles(directory)) return true;
  return RdFail(error, "cannot write results to %s: %s; choose another -rd_output", directory, strerror(errno));
}

void RdStagingBegin(RdStaging *staging, const char *directory) {
  staging->directory = directory;
  staging->numFiles = 0;
}

const char *RdStagingPath(RdStaging *staging, const char *name, RdError *error) {
  int index = 0;
  while (index < staging->numFiles && strcmp(staging->names[index], name) != 0) index++;
  if (index == RD_STAGING_FILES || strlen(name) >= RD_STAGING_NAME_LENGTH) {
    RdFail(error, "cannot write %s: too many result files, or too long a name", name);
    return NULL;
  }
  if (!TemporaryPath(staging->directory, name, staging->path)) {
    FailWrite(staging, name, error);
    return NULL;
  }
  snprintf(staging->names[index], RD_STAGING_NAME_LENGTH, "%s", name);
  if (index == staging->numFiles) staging->numFiles++;
  return staging->path;
}

bool RdStagingWrite(RdStaging *staging, const char *name, bool (*write)(FILE *, const void *), const void *data,
                    RdError *error) {
  char buffer[BUFFER_BYTES];
  const char *path = RdStagingPath(staging, name, error);
  if (!path) return false;
  FILE *file = fopen(path, "wb");
  if (!file) return FailWrite(staging, name, error);
  setvbuf(file, buffer, _IOFBF, sizeof buffer);
  errno = 0;
  const bool written = write(file, data) && !ferror(file);
  return (fclose(file) == 0 && written) || FailWrite(staging, name, error);
}

bool RdStagingWriteTogether(MPI_Comm comm, RdStaging *staging, const char *name,
                            bool (*write)(MPI_Comm, const char *, const void *), const void *data, RdError *error) {
  int rank;
  MPI_Comm_rank(comm, &rank);
  const char *path = rank ? "" : RdStagingPath(staging, name, error);
  return RdAllAgree(comm, path, error) && (write(comm, path, data) || FailWrite(staging, name, error));
}

/* The one obstacle to a rename that can be foreseen, so that the set is not left half replaced. */
static bool NameIsFree(const RdStaging *staging, const char *name, char path[PATH_MAX], RdError *error) {
  struct stat status;
  snprintf(path, PATH_MAX, "%s/%s", staging->directory, name);
  if (lstat(path, &status) != 0 || !S_ISDIR(status.st_mode)) return true;
  return RdFail(error, "cannot write %s: it is a directory; remove it, or choose another -rd_output", path);
}

/* Without this a crash of the machine could leave the new name on an empty file. Some file systems cannot sync. */
static bool Sync(RdStaging *staging, const char *name, RdError *error) {
  TemporaryPath(staging->directory, name, staging->path);
  const int file = open(staging->path, O_WRONLY | O_CLOEXEC);
  const bool synced = (file >= 0 && (fsync(file) == 0 || errno == EINVAL)) || FailWrite(staging, name, error);
  if (file >= 0) close(file);
  return synced;
}

/* Opens the directory and waits until no other run is renaming its files there. Where the file system has no locks,
   the results are written all the same. */
static int LockDirectory(const char *directory) {
  const int folder = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  for (int attempt = 0; folder >= 0 && attempt < LOCK_ATTEMPTS; attempt++) {
    if (flock(folder, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) break;
    nanosleep(&(struct timespec){.tv_nsec = LOCK_POLL_NANOSECONDS}, NULL);
  }
  return folder;
}

bool RdStagingEnd(RdStaging *staging, bool complete, RdError *error) {
  char path[PATH_MAX];
  for (int i = 0; complete && i < staging->numFiles; i++)
    complete = NameIsFree(staging, staging->names[i], path, error) && Sync(staging, staging->names[i], error);
  const int folder = complete ? LockDirectory(staging->directory) : -1;
  for (int i = 0; i < staging->numFiles; i++) {
    const char *name = staging->names[i];
    TemporaryPath(staging->directory, name, staging->path);
    snprintf(path, sizeof path, "%s/%s", staging->directory, name);
    if (complete && rename(staging->path, path) != 0) complete = FailWrite(staging, name, error);
    if (!complete) unlink(staging->path);
  }
  if (folder >= 0) {
    fsync(folder);
    close(folder); /* and with it the lock */
  }
  staging->numFiles = 0;
  return complete;
}
