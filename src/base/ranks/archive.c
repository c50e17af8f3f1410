#include "base/ranks/archive.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/ranks/shared_file.h"

enum { MAX_COMPRESSION = 1000 };

/* Room for all of a file but the rows of its tables. */
enum { HEADER_BYTES = 1 << 15 };

/* HDF5 answers a failed allocation of its own structures with pages of text. They need less than this. */
enum { LIBRARY_BYTES = 8 << 20 };

/* Silences HDF5, if there is room for it. */
static bool Enter(RdArchive *archive) {
  void *volatile room = malloc(LIBRARY_BYTES); /* volatile, or the compiler drops the pair of calls */
  *archive = (RdArchive){.file = H5I_INVALID_HID, .entered = room != NULL};
  free(room);
  errno = archive->entered ? 0 : ENOMEM;
  if (!archive->entered) return false;
  H5dont_atexit(); /* its clean-up at exit complains after a damaged file */
  H5Eget_auto2(H5E_DEFAULT, &archive->reporter, &archive->reporterData);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  return true;
}

/* Without HDF5's lock, which a viewer or a notebook may hold. Our checksums show a file that is changing. */
static hid_t UnlockedAccess(void) {
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  H5Pset_file_locking(access, false, true);
#endif
  return access;
}

static hid_t OpenUnlocked(const char *path) {
  const hid_t access = UnlockedAccess();
  errno = 0;
  const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
  const int cause = errno;
  H5Pclose(access);
  errno = cause;
  return file;
}

bool RdArchiveOpen(RdArchive *archive, const char *path, const char *ifForeign, const char *ifDamaged, RdError *error) {
  struct stat status;
  if (!Enter(archive)) return RdFail(error, "%s", RD_OUT_OF_MEMORY);
  if (stat(path, &status) != 0 || access(path, R_OK) != 0)
    return RdFail(error, "cannot read %s: %s", path, strerror(errno));
  if (!S_ISREG(status.st_mode)) return RdFail(error, "%s is not a file; %s", path, ifForeign);
  archive->file = OpenUnlocked(path);
  if (archive->file >= 0) return true;
  if (errno == EWOULDBLOCK)
    return RdFail(error, "%s is locked by another program; close it there, or set HDF5_USE_FILE_LOCKING=FALSE", path);
  if (H5Fis_hdf5(path) > 0) return RdFail(error, "%s is damaged or cut short; %s", path, ifDamaged);
  return RdFail(error, "%s is not an HDF5 file; %s", path, ifForeign);
}

void RdArchiveClose(const RdArchive *archive) {
  if (!archive->entered) return;
  if (archive->file >= 0) H5Fclose(archive->file);
  if (errno == ENOMEM) return; /* HDF5 then loses objects, and would list them when MPI ends */
  H5Eset_auto2(H5E_DEFAULT, archive->reporter, archive->reporterData);
}

/* An older file of the same name on another disk differs in its size or its time. */
bool RdFileIsOnRootAlone(MPI_Comm comm, const char *path) {
  struct stat status;
  const bool seen = stat(path, &status) == 0 && access(path, R_OK) == 0;
  const int64_t own[2] = {seen ? status.st_size : -1, seen ? status.st_mtime : 0};
  int64_t root[2] = {own[0], own[1]};
  MPI_Bcast(root, 2, MPI_INT64_T, 0, comm);
  bool alone = root[0] >= 0 && (own[0] != root[0] || own[1] != root[1]);
  MPI_Allreduce(MPI_IN_PLACE, &alone, 1, MPI_C_BOOL, MPI_LOR, comm);
  return alone;
}

bool RdArchiveSetValue(hid_t file, const char *name, hid_t type, const void *value) {
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  const bool ok = attribute >= 0 && H5Awrite(attribute, type, value) >= 0;
  H5Aclose(attribute);
  H5Sclose(space);
  return ok;
}

bool RdArchiveGetValue(hid_t file, const char *name, hid_t type, void *value) {
  const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const bool ok = space >= 0 && H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
  H5Sclose(space);
  H5Aclose(attribute);
  return ok;
}

static hid_t TextType(size_t size) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, size);
  return type;
}

bool RdArchiveSetText(hid_t file, const char *name, const char *text) {
  const hid_t type = TextType(strlen(text) + 1);
  const bool ok = RdArchiveSetValue(file, name, type, text);
  H5Tclose(type);
  return ok;
}

bool RdArchiveGetText(hid_t file, const char *name, char *text, size_t size) {
  const hid_t type = TextType(size);
  const bool ok = RdArchiveGetValue(file, name, type, text);
  H5Tclose(type);
  text[size - 1] = '\0';
  return ok;
}

static hid_t TypeOf(RdTable table) {
  return table.kind == RD_TABLE_INTS    ? H5T_NATIVE_INT
         : table.kind == RD_TABLE_CHARS ? H5T_NATIVE_UCHAR
                                        : H5T_NATIVE_DOUBLE;
}

static size_t RowBytes(RdTable table) {
  static const size_t sizes[] = {
      [RD_TABLE_INTS] = sizeof(int), [RD_TABLE_DOUBLES] = sizeof(double), [RD_TABLE_CHARS] = 1};
  return table.columns * sizes[table.kind];
}

/* FNV-1a by items, with a shift that lets the high bits reach the low ones. */
uint64_t RdArchiveHash(uint64_t hash, RdTable table) {
  for (size_t i = 0; i < (size_t)table.rows * (size_t)table.columns; i++) {
    uint64_t item;
    if (table.kind == RD_TABLE_DOUBLES)
      memcpy(&item, (const char *)table.values + i * sizeof item, sizeof item);
    else if (table.kind == RD_TABLE_INTS)
      item = ((const uint32_t *)table.values)[i];
    else
      item = ((const unsigned char *)table.values)[i];
    hash = (hash ^ item) * UINT64_C(0x100000001b3);
    hash ^= hash >> 32;
  }
  return hash;
}

/* Each rank goes on from the hashes of the one before, and passes each on while it works at the next. */
static void HashInTurn(MPI_Comm comm, int numTables, const RdTable *tables, uint64_t *hashes) {
  MPI_Comm own; /* so that no message of the caller's is taken */
  int rank, size;
  MPI_Comm_dup(comm, &own);
  MPI_Comm_rank(own, &rank);
  MPI_Comm_size(own, &size);
  for (int t = 0; t < numTables; t++) {
    if (rank > 0) MPI_Recv(&hashes[t], 1, MPI_UINT64_T, rank - 1, 0, own, MPI_STATUS_IGNORE);
    hashes[t] = RdArchiveHash(hashes[t], tables[t]);
    if (rank + 1 < size) MPI_Send(&hashes[t], 1, MPI_UINT64_T, rank + 1, 0, own);
  }
  MPI_Bcast(hashes, numTables, MPI_UINT64_T, size - 1, own);
  MPI_Comm_free(&own);
}

uint64_t RdArchiveHashAll(MPI_Comm comm, uint64_t hash, RdTable table) {
  HashInTurn(comm, 1, &table, &hash);
  return hash;
}

/* A file whose tables have their places, and are yet to be filled. */
typedef struct {
  int numTables, rows[RD_MAX_TABLES];
  const RdTable *tables;
  uint64_t checksums[RD_MAX_TABLES], offsets[RD_MAX_TABLES];
} Frame;

/* HDF5's own data checksums need chunks, whose index has none: damage there reads as zeros. */
static bool PlaceTable(hid_t file, Frame *frame, int t) {
  const RdTable table = frame->tables[t];
  const hid_t space = H5Screate_simple(2, (hsize_t[]){(hsize_t)frame->rows[t], (hsize_t)table.columns}, NULL);
  const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  const hid_t set = H5Dcreate2(file, table.name, TypeOf(table), space, H5P_DEFAULT, creation, H5P_DEFAULT);
  frame->offsets[t] = H5Dget_offset(set);
  const bool placed =
      frame->offsets[t] != HADDR_UNDEF && RdArchiveSetValue(set, "checksum", H5T_NATIVE_UINT64, &frame->checksums[t]);
  const bool closed = H5Dclose(set) >= 0;
  H5Pclose(creation);
  H5Sclose(space);
  return placed && closed;
}

/* HDF5 does not recover from a failed write, so plain ones first try what it will need: a file of that length, and
   room on the disk for its own part. */
static bool HasRoom(const char *path, const Frame *frame) {
  static const char zeros[HEADER_BYTES];
  size_t length = HEADER_BYTES;
  for (int t = 0; t < frame->numTables; t++) length += frame->rows[t] * RowBytes(frame->tables[t]);
  FILE *file = fopen(path, "wb");
  if (!file) return false;
  const bool written = fwrite(zeros, sizeof zeros, 1, file) == 1 && ftruncate(fileno(file), (off_t)length) == 0;
  return fclose(file) == 0 && written;
}

static bool WriteFrame(const char *path, bool (*describe)(hid_t, const void *), const void *context, Frame *frame) {
  RdArchive archive;
  if (!HasRoom(path, frame) || !Enter(&archive)) return false;
  const hid_t access = UnlockedAccess();
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18); /* the oldest format whose headers have checksums */
  const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
  H5Pclose(access);
  bool ok = file >= 0 && describe(file, context);
  for (int t = 0; ok && t < frame->numTables; t++) ok = !frame->rows[t] || PlaceTable(file, frame, t);
  ok = file >= 0 && H5Fclose(file) >= 0 && ok;
  const int cause = errno;
  RdArchiveClose(&archive);
  errno = cause;
  return ok;
}

bool RdArchiveWrite(MPI_Comm comm, const char *path, bool (*describe)(hid_t, const void *), const void *context,
                    int numTables, const RdTable *tables) {
  Frame frame = {.numTables = numTables, .tables = tables};
  int rank, cause = 0, before[RD_MAX_TABLES];
  MPI_Comm_rank(comm, &rank);
  for (int t = 0; t < numTables; t++) {
    RdCountOverRanks(comm, tables[t].rows, &frame.rows[t], &before[t]);
    frame.checksums[t] = RD_ARCHIVE_SEED;
  }
  HashInTurn(comm, numTables, tables, frame.checksums);
  if (rank == 0 && !WriteFrame(path, describe, context, &frame)) cause = errno ? errno : EIO;
  MPI_Bcast(&cause, 1, MPI_INT, 0, comm);
  if ((errno = cause)) return false;
  MPI_Bcast(frame.offsets, numTables, MPI_UINT64_T, 0, comm);
  RdSharedFile file = RdSharedFileOpen(comm, path);
  for (int t = 0; t < numTables; t++)
    RdSharedFileWrite(&file, frame.offsets[t] + before[t] * RowBytes(tables[t]), tables[t].rows * RowBytes(tables[t]),
                      tables[t].values);
  return RdSharedFileClose(&file);
}

/* Whether the file holds what the shape claims, so that a false claim takes no memory. */
static bool IsStored(hid_t file, hid_t table, double bytes) {
  hsize_t fileBytes = 0;
  const hid_t creation = H5Dget_create_plist(table);
  const bool compressed = H5Pget_filter_by_id2(creation, H5Z_FILTER_DEFLATE, NULL, NULL, NULL, 0, NULL, NULL) >= 0;
  H5Pclose(creation);
  const hsize_t stored = H5Dget_storage_size(table);
  return H5Fget_filesize(file, &fileBytes) >= 0 && stored <= fileBytes &&
         bytes <= (double)stored * (compressed ? MAX_COMPRESSION : 1);
}

bool RdArchiveGetShape(hid_t file, RdTable *table) {
  const hid_t set = H5Dopen2(file, table->name, H5P_DEFAULT), space = H5Dget_space(set);
  hsize_t shape[] = {0, 0};
  if (H5Sget_simple_extent_ndims(space) == 2) H5Sget_simple_extent_dims(space, shape, NULL);
  const bool ok = shape[0] > 0 && shape[0] <= INT_MAX && shape[1] > 0 && shape[1] <= INT_MAX &&
                  IsStored(file, set, (double)(shape[0] * shape[1]) * (double)H5Tget_size(TypeOf(*table)));
  table->rows = ok ? (int)shape[0] : 0;
  table->columns = ok ? (int)shape[1] : 0;
  H5Sclose(space);
  H5Dclose(set);
  return ok;
}

bool RdArchiveIsChecked(hid_t file, const char *name) {
  return H5Aexists_by_name(file, name, "checksum", H5P_DEFAULT) != 0;
}

static bool ReadRun(hid_t set, RdTable table, int first, void *values) {
  const hsize_t start[] = {(hsize_t)first, 0}, shape[] = {(hsize_t)table.rows, (hsize_t)table.columns};
  if (!table.rows) return true;
  const hid_t stored = H5Dget_space(set), wanted = H5Screate_simple(2, shape, NULL);
  const bool ok = H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, shape, NULL) >= 0 &&
                  H5Dread(set, TypeOf(table), wanted, stored, H5P_DEFAULT, values) >= 0;
  H5Sclose(wanted);
  H5Sclose(stored);
  return ok;
}

static bool HoldsForAll(MPI_Comm comm, bool ok) {
  bool all = ok;
  MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_C_BOOL, MPI_LAND, comm);
  return ok && all;
}

void *RdArchiveGetRows(MPI_Comm comm, hid_t file, RdTable table) {
  RdTable whole = table;
  uint64_t checksum = 0;
  int total, before;
  RdCountOverRanks(comm, table.rows, &total, &before);
  const bool suits = RdArchiveGetShape(file, &whole) && whole.rows == total && whole.columns == table.columns;
  const hid_t set = H5Dopen2(file, table.name, H5P_DEFAULT);
  void *values = suits ? malloc(table.rows * RowBytes(table) + 1) : NULL;
  table.values = values;
  bool ok = HoldsForAll(comm, values && ReadRun(set, table, before, values));
  if (ok) {
    const uint64_t hash = RdArchiveHashAll(comm, RD_ARCHIVE_SEED, table);
    ok = HoldsForAll(comm, !RdArchiveIsChecked(file, table.name) ||
                               (RdArchiveGetValue(set, "checksum", H5T_NATIVE_UINT64, &checksum) && checksum == hash));
  }
  H5Dclose(set);
  if (ok) return values;
  free(values);
  return NULL;
}
