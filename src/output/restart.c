#include "output/restart.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "base/ranks/archive.h"
#include "base/ranks/exchange.h"
#include "base/reporting/collective.h"
#include "mesh/interpolation.h"

#define FORMAT "rdsnes restart"

enum { MAX_VARIABLES = 64 };

static const struct {
  const char *name;
  size_t offset;
} reals[] = {{"mach", offsetof(RdRestart, mach)},         {"alpha", offsetof(RdRestart, alpha)},
             {"gamma", offsetof(RdRestart, gamma)},       {"cfl", offsetof(RdRestart, cfl)},
             {"homotopy", offsetof(RdRestart, homotopy)}, {"residual_drop", offsetof(RdRestart, residualDrop)}};

static RdTable Coordinates(const RdMeshData *rows) {
  return (RdTable){"coordinates", RD_TABLE_DOUBLES, rows->numNodes, rows->dim, rows->coords};
}

static RdTable Cells(const RdMeshData *rows) {
  return (RdTable){"cells", RD_TABLE_INTS, rows->numCells, rows->dim + 1, rows->cells};
}

static uint64_t Fingerprint(MPI_Comm comm, const RdMeshData *rows) {
  return RdArchiveHashAll(comm, RdArchiveHashAll(comm, RD_ARCHIVE_SEED, Coordinates(rows)), Cells(rows));
}

typedef struct {
  const RdRestart *restart;
  uint64_t fingerprint;
} Header;

static bool WriteHeader(hid_t file, const void *context) {
  const Header *header = context;
  const RdRestart *restart = header->restart;
  const int version = RD_RESTART_VERSION;
  for (size_t i = 0; i < sizeof reals / sizeof *reals; i++)
    if (!RdArchiveSetValue(file, reals[i].name, H5T_NATIVE_DOUBLE, (const char *)restart + reals[i].offset))
      return false;
  return RdArchiveSetText(file, "format", FORMAT) && RdArchiveSetValue(file, "version", H5T_NATIVE_INT, &version) &&
         RdArchiveSetText(file, "equation", restart->equation) && RdArchiveSetText(file, "scheme", restart->scheme) &&
         RdArchiveSetValue(file, "sideslip", H5T_NATIVE_DOUBLE, &restart->sideslip) &&
         RdArchiveSetValue(file, "reynolds", H5T_NATIVE_DOUBLE, &restart->reynolds) &&
         RdArchiveSetValue(file, "up", H5T_NATIVE_INT, &restart->up) &&
         RdArchiveSetValue(file, "steps", H5T_NATIVE_INT, &restart->steps) &&
         RdArchiveSetValue(file, "mesh_fingerprint", H5T_NATIVE_UINT64, &header->fingerprint);
}

bool RdRestartWrite(MPI_Comm comm, const char *path, const RdMeshData *rows, const RdRestart *restart) {
  const Header header = {restart, Fingerprint(comm, rows)};
  const RdTable tables[] = {
      {"state", RD_TABLE_DOUBLES, rows->numNodes, restart->numVariables, restart->state},
      {"cfl_factor", RD_TABLE_DOUBLES, restart->hasFactors ? rows->numNodes : 0, 1, restart->cflFactor},
      Coordinates(rows),
      Cells(rows)};
  return RdArchiveWrite(comm, path, WriteHeader, &header, sizeof tables / sizeof *tables, tables);
}

static bool Damaged(const char *path, const char *part, RdError *error) {
  return RdFail(error, "%s is damaged (its %s cannot be used); restart from another file", path, part);
}

static bool ReadHeader(hid_t file, const char *path, RdRestart *restart, uint64_t *fingerprint, RdError *error) {
  char format[RD_RESTART_NAME_LENGTH];
  int version = 0;
  if (!RdArchiveGetText(file, "format", format, sizeof format) || strcmp(format, FORMAT) != 0)
    return RdFail(error, "%s is not a restart file of rdsnes, or is damaged; give the restart.h5 of an earlier run",
                  path);
  if (!RdArchiveGetValue(file, "version", H5T_NATIVE_INT, &version) || version < 1)
    return Damaged(path, "version", error);
  if (version > RD_RESTART_VERSION)
    return RdFail(error, "%s has format version %d, and this rdsnes reads up to %d; use a newer rdsnes", path, version,
                  RD_RESTART_VERSION);
  for (size_t i = 0; i < sizeof reals / sizeof *reals; i++)
    if (!RdArchiveGetValue(file, reals[i].name, H5T_NATIVE_DOUBLE, (char *)restart + reals[i].offset))
      return Damaged(path, reals[i].name, error);
  if (H5Aexists(file, "sideslip") > 0 && !(RdArchiveGetValue(file, "sideslip", H5T_NATIVE_DOUBLE, &restart->sideslip) &&
                                           RdArchiveGetValue(file, "up", H5T_NATIVE_INT, &restart->up)))
    return Damaged(path, "sideslip", error);
  if (H5Aexists(file, "reynolds") > 0 && !RdArchiveGetValue(file, "reynolds", H5T_NATIVE_DOUBLE, &restart->reynolds))
    return Damaged(path, "reynolds", error);
  return (RdArchiveGetText(file, "equation", restart->equation, sizeof restart->equation) &&
          RdArchiveGetText(file, "scheme", restart->scheme, sizeof restart->scheme) &&
          RdArchiveGetValue(file, "steps", H5T_NATIVE_INT, &restart->steps) &&
          RdArchiveGetValue(file, "mesh_fingerprint", H5T_NATIVE_UINT64, fingerprint)) ||
         Damaged(path, "header", error);
}

static bool AllFinite(const double *values, int rows, int columns) {
  for (size_t i = 0; values && i < (size_t)rows * (size_t)columns; i++)
    if (!isfinite(values[i])) return false;
  return values != NULL;
}

typedef struct {
  MPI_Comm comm; /* of the ranks that read */
  const char *path;
  hid_t file;
  RdRestart *restart;
  int numNodes;      /* of the file's mesh */
  bool isOther;      /* that is not the mesh in hand */
  RdMeshData source; /* then, this rank's rows of it */
  RdError error;
} Reader;

static int EvenShare(MPI_Comm comm, int total) {
  int rank, size;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  return RdRunStart(total, rank + 1, size) - RdRunStart(total, rank, size);
}

/* The helpers below are collective, and give all ranks one verdict. */
static bool IsSound(Reader *r, bool sound, const char *part) {
  return RdAllAgree(r->comm, sound || Damaged(r->path, part, &r->error), &r->error);
}

static bool ReadReals(Reader *r, const char *name, int rows, int columns, double **values) {
  *values = RdArchiveGetRows(r->comm, r->file, (RdTable){name, RD_TABLE_DOUBLES, rows, columns, NULL});
  return IsSound(r, AllFinite(*values, rows, columns), name);
}

static bool ReadState(Reader *r, int numRows) {
  RdRestart *restart = r->restart;
  if (!ReadReals(r, "state", numRows, restart->numVariables, &restart->state)) return false;
  if (H5Lexists(r->file, "cfl_factor", H5P_DEFAULT) != 0)
    return ReadReals(r, "cfl_factor", numRows, 1, &restart->cflFactor);
  restart->cflFactor = calloc((size_t)numRows + 1, sizeof(double));
  for (int i = 0; restart->cflFactor && i < numRows; i++) restart->cflFactor[i] = 1;
  return RdAllAgree(r->comm, restart->cflFactor || RdFail(&r->error, RD_OUT_OF_MEMORY), &r->error);
}

static bool ReadMesh(Reader *r, int dim) {
  RdMeshData *mesh = &r->source;
  RdTable nodes = Coordinates(mesh), cells = Cells(mesh);
  const bool hasShapes = RdArchiveGetShape(r->file, &nodes) && RdArchiveGetShape(r->file, &cells);
  if (!IsSound(r, hasShapes && nodes.rows == r->numNodes && nodes.columns <= 3 && cells.columns == nodes.columns + 1,
               "mesh"))
    return false;
  if (nodes.columns != dim)
    return RdFail(&r->error, "%s holds a %dD solution and the mesh is %dD; restart from a %dD run", r->path,
                  nodes.columns, dim, dim);
  *mesh =
      (RdMeshData){.dim = dim, .numNodes = EvenShare(r->comm, nodes.rows), .numCells = EvenShare(r->comm, cells.rows)};
  mesh->coords = RdArchiveGetRows(r->comm, r->file, Coordinates(mesh));
  mesh->cells = RdArchiveGetRows(r->comm, r->file, Cells(mesh));
  bool sound = mesh->cells && AllFinite(mesh->coords, mesh->numNodes, dim);
  for (size_t i = 0; sound && i < (size_t)mesh->numCells * (dim + 1); i++)
    sound = mesh->cells[i] >= 0 && mesh->cells[i] < r->numNodes;
  return IsSound(r, sound, "mesh");
}

static bool ReadFile(Reader *r, int numNodes, const RdMeshData *rows) {
  RdArchive archive;
  RdTable state = {.name = "state", .kind = RD_TABLE_DOUBLES};
  uint64_t fingerprint = 0;
  bool ok =
      RdArchiveOpen(&archive, r->path, "give the restart.h5 of an earlier run", "restart from another file", &r->error);
  r->file = archive.file;
  ok = RdAllAgree(r->comm, ok && ReadHeader(r->file, r->path, r->restart, &fingerprint, &r->error), &r->error) &&
       IsSound(r, RdArchiveGetShape(r->file, &state) && state.columns <= MAX_VARIABLES, "state");
  r->numNodes = state.rows;
  r->restart->numVariables = state.columns;
  r->isOther = ok && (r->numNodes != numNodes || fingerprint != Fingerprint(r->comm, rows));
  ok = ok && ReadState(r, r->isOther ? EvenShare(r->comm, r->numNodes) : rows->numNodes) &&
       (!r->isOther || ReadMesh(r, rows->dim));
  RdArchiveClose(&archive);
  return ok;
}

static PetscErrorCode Carry(const RdInterpolation *interpolation, int numNodes, int width, double **values) {
  double *carried;
  PetscFunctionBeginUser;
  PetscCall(RdAllocate(numNodes, sizeof(double) * width, &carried));
  PetscCall(RdInterpolationApply(interpolation, width, *values, carried));
  free(*values);
  *values = carried;
  PetscFunctionReturn(0);
}

static PetscErrorCode Interpolate(RdMeshData *rows, const RdMeshShare *target, RdRestart *restart) {
  RdMeshShare source;
  RdInterpolation interpolation;
  PetscFunctionBeginUser;
  PetscCall(RdMeshShareCreate(target->comm, rows, &source));
  PetscErrorCode code = RdInterpolationCreate(&source, target, &interpolation);
  if (!code) code = Carry(&interpolation, target->rows.numNodes, restart->numVariables, &restart->state);
  if (!code) code = Carry(&interpolation, target->rows.numNodes, 1, &restart->cflFactor);
  PetscCall(RdInterpolationDestroy(&interpolation));
  PetscCall(RdMeshShareDestroy(&source));
  PetscCall(code);
  PetscFunctionReturn(0);
}

/* Rank 0 alone reads for a whole mesh, and tells the others all but the arrays. */
static PetscErrorCode Read(Reader *r, const RdMeshShare *share) {
  PetscMPIInt rank;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  const bool ok = (share->isWhole && rank) || ReadFile(r, (int)share->nodes->N, &share->rows);
  PetscCall(RdCheckRoot(share->comm, ok, &r->error));
  PetscCallMPI(MPI_Bcast(r->restart, offsetof(RdRestart, state), MPI_BYTE, 0, share->comm));
  PetscCallMPI(MPI_Bcast(&r->isOther, 1, MPI_C_BOOL, 0, share->comm));
  if (r->isOther) PetscCall(Interpolate(&r->source, share, r->restart));
  PetscFunctionReturn(0);
}

PetscErrorCode RdRestartRead(const char *path, const RdMeshShare *share, RdRestart *restart, bool *interpolated) {
  Reader reader = {.comm = share->isWhole ? MPI_COMM_SELF : share->comm, .path = path, .restart = restart};
  PetscFunctionBeginUser;
  *restart = (RdRestart){0};
  const PetscErrorCode code = Read(&reader, share);
  *interpolated = reader.isOther;
  RdMeshDataDestroy(&reader.source);
  if (code) RdRestartDestroy(restart);
  PetscCall(code);
  PetscFunctionReturn(0);
}

void RdRestartDestroy(RdRestart *restart) {
  free(restart->state);
  free(restart->cflFactor);
  restart->state = restart->cflFactor = NULL;
}
