#include "mesh/store/store.h"

#include <errno.h>
#include <sys/stat.h>

#include "base/ranks/archive.h"
#include "base/ranks/exchange.h"
#include "base/reporting/collective.h"
#include "base/text/text.h"
#include "mesh/pieces.h"
#include "mesh/raw/raw.h"
#include "mesh/store/check.h"

#define FORMAT "rdsnes mesh"
#define REMEDY "convert the mesh again with -rd_convert"

enum { VERSION = 1, MOST_NOTE_BYTES = 1 << 24 };

/* Those before PATCHES are spread over the ranks, and the rest are rank 0's. The markers of inner faces follow the
   others in their tables. */
enum {
  COORDINATES,
  CELLS,
  COMPOSITES,
  FACES,
  FACE_CELLS,
  FACE_PATCHES,
  PATCHES,
  INNER_FACES,
  NUMBERS,
  NAMES,
  CONDITIONS,
  NOTES,
  NUM_TABLES
};

_Static_assert(sizeof(RdComposite) == (4 + RD_MAX_CORNERS) * sizeof(int) &&
                   sizeof(RdPatch) == (1 + RD_MAX_PATCH_MARKERS) * sizeof(int) &&
                   sizeof(RdInnerFace) == 4 * sizeof(int),
               "these are stored as they lie in memory");

static void ListTables(int dim, RdTable tables[NUM_TABLES]) {
  tables[COORDINATES] = (RdTable){"coordinates", RD_TABLE_DOUBLES, .columns = dim};
  tables[CELLS] = (RdTable){"cells", RD_TABLE_INTS, .columns = dim + 1};
  tables[COMPOSITES] = (RdTable){"composites", RD_TABLE_INTS, .columns = sizeof(RdComposite) / sizeof(int)};
  tables[FACES] = (RdTable){"faces", RD_TABLE_INTS, .columns = dim};
  tables[FACE_CELLS] = (RdTable){"face_cells", RD_TABLE_INTS, .columns = 1};
  tables[FACE_PATCHES] = (RdTable){"face_patches", RD_TABLE_INTS, .columns = 1};
  tables[PATCHES] = (RdTable){"patches", RD_TABLE_INTS, .columns = sizeof(RdPatch) / sizeof(int)};
  tables[INNER_FACES] = (RdTable){"inner_faces", RD_TABLE_INTS, .columns = sizeof(RdInnerFace) / sizeof(int)};
  tables[NUMBERS] = (RdTable){"marker_numbers", RD_TABLE_INTS, .columns = 1};
  tables[NAMES] = (RdTable){"marker_names", RD_TABLE_CHARS, .columns = RD_NAME_LENGTH};
  tables[CONDITIONS] = (RdTable){"marker_conditions", RD_TABLE_CHARS, .columns = RD_CONDITION_LENGTH};
  tables[NOTES] = (RdTable){"notes", RD_TABLE_CHARS, .columns = 1};
}

bool RdPathIsStoredMesh(const char *path) {
  struct stat status;
  char start[1024];
  FILE *file = !stat(path, &status) && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
  if (!file) return false;
  const size_t length = fread(start, 1, sizeof start, file);
  fclose(file);
  for (size_t at = 4; at + sizeof FORMAT <= length && !memcmp(start, "\x89HDF", 4); at++)
    if (!memcmp(start + at, FORMAT, sizeof FORMAT)) return true;
  return false;
}

/* The format comes first, so that it lies in the file's first bytes. */
static bool Describe(hid_t file, const void *context) {
  const RdMeshData *rows = context;
  return RdArchiveSetText(file, "format", FORMAT) &&
         RdArchiveSetValue(file, "version", H5T_NATIVE_INT, &(int){VERSION}) &&
         RdArchiveSetValue(file, "dimension", H5T_NATIVE_INT, &rows->dim) &&
         RdArchiveSetValue(file, "inner_markers", H5T_NATIVE_INT, &rows->numInnerMarkers);
}

static void Fill(RdTable *table, int rows, const void *values) {
  table->rows = rows;
  table->values = values;
}

PetscErrorCode RdStoredMeshWrite(const char *path, RdMeshShare *share, bool *written) {
  RdMeshData *rows = &share->rows;
  const int numMarkers = rows->numMarkers + rows->numInnerMarkers;
  RdTable tables[NUM_TABLES];
  RdError error;
  char(*names)[RD_NAME_LENGTH], (*conditions)[RD_CONDITION_LENGTH];
  int *numbers;
  PetscFunctionBeginUser;
  if (share->isWhole) PetscCall(RdCheckRoot(share->comm, RdMeshDataSettleSides(rows, &error), &error));
  for (RdComposite *cell = rows->composites; cell < rows->composites + rows->numComposites; cell++)
    for (int k = rdShapes[cell->shape].numCorners; k < RD_MAX_CORNERS; k++) cell->nodes[k] = -1;
  PetscCall(PetscCalloc3(numMarkers, &numbers, numMarkers, &names, numMarkers, &conditions));
  for (int m = 0; m < numMarkers; m++) {
    const RdMarker *marker = m < rows->numMarkers ? &rows->markers[m] : &rows->innerMarkers[m - rows->numMarkers];
    numbers[m] = marker->number;
    snprintf(names[m], sizeof *names, "%s", marker->name);
    snprintf(conditions[m], sizeof *conditions, "%s", marker->condition);
  }
  ListTables(rows->dim, tables);
  Fill(&tables[COORDINATES], rows->numNodes, rows->coords);
  Fill(&tables[CELLS], rows->numCells, rows->cells);
  Fill(&tables[COMPOSITES], rows->numComposites, rows->composites);
  Fill(&tables[FACES], rows->numFaces, rows->faces);
  Fill(&tables[FACE_CELLS], rows->numFaces, rows->faceCell);
  Fill(&tables[FACE_PATCHES], rows->numFaces, rows->facePatch);
  Fill(&tables[PATCHES], rows->numPatches, rows->patches);
  Fill(&tables[INNER_FACES], rows->numInnerFaces, rows->innerFaces);
  Fill(&tables[NUMBERS], numMarkers, numbers);
  Fill(&tables[NAMES], numMarkers, names);
  Fill(&tables[CONDITIONS], numMarkers, conditions);
  Fill(&tables[NOTES], rows->notes ? (int)strlen(rows->notes) : 0, rows->notes);
  *written = RdArchiveWrite(share->comm, path, Describe, rows, NUM_TABLES, tables);
  const int cause = errno;
  PetscCall(PetscFree3(numbers, names, conditions));
  errno = cause;
  PetscFunctionReturn(0);
}

typedef struct {
  MPI_Comm comm; /* of the ranks that read */
  const char *path;
  hid_t file;
  int dim, numInnerMarkers;
  RdTable tables[NUM_TABLES]; /* with all their rows until they are read, and then with this rank's */
  void *values[NUM_TABLES];
  RdError error;
} Reader;

static bool Damaged(Reader *r, const char *part) {
  return RdFail(&r->error, "%s is damaged (its %s cannot be used); " REMEDY, r->path, part);
}

static bool ReadHeader(Reader *r) {
  int version = 0;
  if (!RdArchiveGetValue(r->file, "version", H5T_NATIVE_INT, &version) || version < 1) return Damaged(r, "version");
  if (version > VERSION)
    return RdFail(&r->error, "%s has format version %d, and this rdsnes reads up to %d; use a newer rdsnes, or " REMEDY,
                  r->path, version, VERSION);
  if (!RdArchiveGetValue(r->file, "dimension", H5T_NATIVE_INT, &r->dim) || r->dim < 1 || r->dim > 3)
    return Damaged(r, "dimension");
  return (RdArchiveGetValue(r->file, "inner_markers", H5T_NATIVE_INT, &r->numInnerMarkers) &&
          r->numInnerMarkers >= 0) ||
         Damaged(r, "inner_markers");
}

/* Without its checksum, nothing would tell that a table has lost rows. */
static bool ReadShapes(Reader *r) {
  static const int like[NUM_TABLES] = {
      [FACE_CELLS] = FACES, [FACE_PATCHES] = FACES, [NAMES] = NUMBERS, [CONDITIONS] = NUMBERS};
  static const int most[NUM_TABLES] = {[COORDINATES] = RD_MAX_NODES,
                                       [PATCHES] = 2 * RD_MAX_GROUPS,
                                       [NUMBERS] = 2 * RD_MAX_GROUPS,
                                       [NOTES] = MOST_NOTE_BYTES};
  ListTables(r->dim, r->tables);
  for (int t = 0; t < NUM_TABLES; t++) {
    RdTable *table = &r->tables[t];
    const int columns = table->columns;
    if ((t == COMPOSITES || t == INNER_FACES || t == NOTES) && H5Lexists(r->file, table->name, H5P_DEFAULT) == 0)
      continue;
    if (!RdArchiveGetShape(r->file, table) || table->columns != columns || !RdArchiveIsChecked(r->file, table->name) ||
        (like[t] && table->rows != r->tables[like[t]].rows) || (most[t] && table->rows > most[t]))
      return Damaged(r, table->name);
  }
  return r->numInnerMarkers < r->tables[NUMBERS].rows || Damaged(r, "inner_markers");
}

static bool ReadTables(Reader *r) {
  int rank, size;
  MPI_Comm_rank(r->comm, &rank);
  MPI_Comm_size(r->comm, &size);
  for (int t = 0; t < NUM_TABLES; t++) {
    RdTable *table = &r->tables[t];
    const int total = table->rows, numRanks = t < PATCHES ? size : 1;
    table->rows = RdRunStart(total, rank + 1, numRanks) - RdRunStart(total, rank, numRanks);
    if (total && !(r->values[t] = RdArchiveGetRows(r->comm, r->file, *table))) return Damaged(r, table->name);
  }
  return true;
}

static bool ReadFile(Reader *r) {
  RdArchive archive;
  bool ok = RdArchiveOpen(&archive, r->path, REMEDY, "copy it again, or " REMEDY, &r->error);
  r->file = archive.file;
  ok = RdAllAgree(r->comm, ok && ReadHeader(r) && ReadShapes(r), &r->error) && ReadTables(r);
  RdArchiveClose(&archive);
  return ok;
}

static void CopyText(const char *stored, size_t size, char *text) {
  if (!RdTextToUtf8(stored, strnlen(stored, size - 1), text, size)) text[0] = '\0';
}

static PetscErrorCode TakeNames(const Reader *r, RdMeshData *rows) {
  const int *numbers = r->values[NUMBERS];
  const char *names = r->values[NAMES], *conditions = r->values[CONDITIONS];
  PetscFunctionBeginUser;
  if (!r->tables[NUMBERS].rows) PetscFunctionReturn(0);
  rows->numInnerMarkers = r->numInnerMarkers;
  rows->numMarkers = r->tables[NUMBERS].rows - r->numInnerMarkers;
  PetscCall(RdAllocate(rows->numMarkers, sizeof(RdMarker), &rows->markers));
  PetscCall(RdAllocate(rows->numInnerMarkers, sizeof(RdMarker), &rows->innerMarkers));
  for (int m = 0; m < r->tables[NUMBERS].rows; m++) {
    RdMarker *marker = m < rows->numMarkers ? &rows->markers[m] : &rows->innerMarkers[m - rows->numMarkers];
    *marker = (RdMarker){.number = numbers[m]};
    CopyText(names + (size_t)m * RD_NAME_LENGTH, RD_NAME_LENGTH, marker->name);
    CopyText(conditions + (size_t)m * RD_CONDITION_LENGTH, RD_CONDITION_LENGTH, marker->condition);
  }
  PetscFunctionReturn(0);
}

static PetscErrorCode TakeTables(const Reader *r, RdMeshData *rows) {
  const RdTable *tables = r->tables;
  PetscFunctionBeginUser;
  *rows = (RdMeshData){.dim = r->dim,
                       .numNodes = tables[COORDINATES].rows,
                       .numCells = tables[CELLS].rows,
                       .numComposites = tables[COMPOSITES].rows,
                       .numFaces = tables[FACES].rows,
                       .numPatches = tables[PATCHES].rows,
                       .numInnerFaces = tables[INNER_FACES].rows,
                       .coords = r->values[COORDINATES],
                       .cells = r->values[CELLS],
                       .composites = r->values[COMPOSITES],
                       .faces = r->values[FACES],
                       .faceCell = r->values[FACE_CELLS],
                       .facePatch = r->values[FACE_PATCHES],
                       .patches = r->values[PATCHES],
                       .innerFaces = r->values[INNER_FACES],
                       .notes = r->values[NOTES],
                       .sidesAreSettled = true};
  if (rows->notes) rows->notes[tables[NOTES].rows] = '\0';
  PetscCall(TakeNames(r, rows));
  for (int t = NUMBERS; t <= CONDITIONS; t++) free(r->values[t]);
  PetscFunctionReturn(0);
}

static PetscErrorCode Check(const char *path, const RdMeshShare *share,
                            PetscErrorCode (*check)(const RdMeshShare *, const char **)) {
  const char *fault;
  RdError error;
  PetscFunctionBeginUser;
  PetscCall(check(share, &fault));
  PetscCall(RdCheckAll(share->comm, !fault || RdFail(&error, "%s is damaged (%s); " REMEDY, path, fault), &error));
  PetscFunctionReturn(0);
}

PetscErrorCode RdStoredMeshRead(MPI_Comm comm, const char *path, RdMeshShare *share) {
  const bool alone = RdFileIsOnRootAlone(comm, path);
  Reader reader = {.comm = alone ? MPI_COMM_SELF : comm, .path = path};
  PetscMPIInt rank, size;
  RdMeshData rows;
  PetscFunctionBeginUser;
  *share = (RdMeshShare){0};
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  const bool ok = (alone && rank) || ReadFile(&reader);
  for (int t = 0; !ok && t < NUM_TABLES; t++) free(reader.values[t]);
  PetscCall(RdCheckAll(comm, ok, &reader.error));
  PetscCall(TakeTables(&reader, &rows));
  PetscCall(RdMeshShareCreate(comm, &rows, share));
  PetscCall(Check(path, share, RdStoredCheckNumbers));
  PetscCall(RdMeshShareSpread(share, size)); /* which brings each composite cell to its simplices */
  PetscCall(Check(path, share, RdStoredCheckCells));
  if (share->isWhole) share->rows.sidesAreSettled = false; /* its nodes may move */
  PetscFunctionReturn(0);
}
