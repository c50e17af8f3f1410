#include "tasks/convert.h"

#include <errno.h>
#include <sys/stat.h>

#include "base/options/options.h"
#include "base/reporting/collective.h"
#include "mesh/read/script.h"
#include "mesh/store/store.h"

typedef struct {
  char path[PATH_MAX];
} Conversion;

static PetscErrorCode Read(const RdJob *job, void *data, const char **option) {
  Conversion *c = data;
  bool given;
  PetscFunctionBeginUser;
  PetscCall(RdOptionString("-rd_convert",
                           "Write the mesh as this .h5, which many ranks read in shares, and do not solve", c->path,
                           sizeof c->path, &given));
  if (!given) PetscFunctionReturn(0);
  PetscCheck(RdPathHasExtension(c->path, ".h5"), job->comm, PETSC_ERR_USER_INPUT,
             "-rd_convert %.200s: give a name that ends in .h5", c->path);
  PetscCheck(!job->settings.restart[0], job->comm, PETSC_ERR_USER_INPUT,
             "-rd_convert solves nothing; remove -rd_restart, and give it to the run on the new mesh");
  *option = "-rd_convert";
  PetscFunctionReturn(0);
}

/* Only a mesh of our own is replaced, since any other file may be the user's source or results. */
static bool MayWrite(const char *path, RdError *error) {
  struct stat status;
  return stat(path, &status) != 0 || status.st_size == 0 || RdPathIsStoredMesh(path) ||
         RdFail(error, "-rd_convert: %s exists, and is no converted mesh; remove it, or give another name", path);
}

static PetscErrorCode Write(const char *path, RdMeshShare *share) {
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *staged = "";
  char directory[PATH_MAX];
  PetscMPIInt rank;
  RdStaging staging;
  RdError error;
  bool written;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  snprintf(directory, sizeof directory, "%.*s", slash ? (int)(slash - path) + (slash == path) : 1, slash ? path : ".");
  RdStagingBegin(&staging, directory);
  PetscCall(RdCheckRoot(share->comm, rank || (staged = RdStagingPath(&staging, name, &error)), &error));
  PetscCall(RdStoredMeshWrite(staged, share, &written));
  const int cause = errno;
  if (!written)
    RdFail(&error, "-rd_convert: cannot write %s: %s; make room, or give another place", path, strerror(cause));
  PetscCall(RdCheckRoot(share->comm, rank || RdStagingEnd(&staging, written, &error), &error));
  RdPrint("converted   %d nodes and %d elements; solve on them with -rd_mesh %s\n", (int)share->nodes->N,
          (int)share->cells->N, path);
  PetscFunctionReturn(0);
}

static PetscErrorCode Run(RdJob *job, void *data) {
  const Conversion *c = data;
  PetscMPIInt rank;
  RdMeshShare share;
  RdError error;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(job->comm, &rank));
  PetscCall(RdCheckRoot(job->comm, rank || MayWrite(c->path, &error), &error));
  PetscCall(RdMeshSourceRead(job->comm, &job->source, &job->settings, job->settings.meshScale, &share));
  const PetscErrorCode code = Write(c->path, &share);
  PetscCall(RdMeshShareDestroy(&share));
  PetscCall(code);
  PetscFunctionReturn(0);
}

const RdTask rdConvertTask = {.solvesNothing = true, .dataSize = sizeof(Conversion), .read = Read, .run = Run};
