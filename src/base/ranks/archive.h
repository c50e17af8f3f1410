/* A flat HDF5 file of named values and checksummed tables, of which each rank writes or reads a run of rows. It needs
   no parallel build of HDF5, whose own error stack is silent while a file is open. */
#pragma once

#include <hdf5.h>
#include <mpi.h>
#include <stdint.h>

#include "base/error.h"

typedef struct {
  hid_t file;
  bool entered; /* HDF5 has been called */
  H5E_auto2_t reporter;
  void *reporterData;
} RdArchive;

typedef enum { RD_TABLE_INTS, RD_TABLE_DOUBLES, RD_TABLE_CHARS } RdTableKind;

/* One rank's rows of a table. They follow those of the ranks before it. */
typedef struct {
  const char *name;
  RdTableKind kind;
  int rows, columns;
  const void *values;
} RdTable;

/* Folds rows into `hash`, which starts as RD_ARCHIVE_SEED. The second is collective, and takes those of all ranks. */
#define RD_ARCHIVE_SEED UINT64_C(0xcbf29ce484222325)
uint64_t RdArchiveHash(uint64_t hash, RdTable table);
uint64_t RdArchiveHashAll(MPI_Comm comm, uint64_t hash, RdTable table);

enum { RD_MAX_TABLES = 16 };

/* Collective. Rank 0 gives the path, and `describe` sets the named values there. A table without rows is left out.
   Where writing fails, errno tells why. */
bool RdArchiveWrite(MPI_Comm comm, const char *path, bool (*describe)(hid_t file, const void *context),
                    const void *context, int numTables, const RdTable *tables);

bool RdArchiveSetValue(hid_t file, const char *name, hid_t type, const void *value);
bool RdArchiveSetText(hid_t file, const char *name, const char *text);

/* The remedies end the messages for a file of another kind, and for a damaged one. */
bool RdArchiveOpen(RdArchive *archive, const char *path, const char *ifForeign, const char *ifDamaged, RdError *error);

/* Follows every RdArchiveOpen, failed ones too. */
void RdArchiveClose(const RdArchive *archive);

/* Collective. Whether rank 0 sees a file that another does not, as on a host with other disks. */
bool RdFileIsOnRootAlone(MPI_Comm comm, const char *path);

bool RdArchiveGetValue(hid_t file, const char *name, hid_t type, void *value);
bool RdArchiveGetText(hid_t file, const char *name, char *text, size_t size);

/* Sets the rows and columns of a whole table. False if it is missing, empty or damaged. */
bool RdArchiveGetShape(hid_t file, RdTable *table);

/* Whether a table has a checksum, which one that the user has made lacks. */
bool RdArchiveIsChecked(hid_t file, const char *name);

/* Collective. This rank's rows and a spare byte, from malloc; NULL on all if the runs do not make up the table, or it
 * is damaged. */
void *RdArchiveGetRows(MPI_Comm comm, hid_t file, RdTable table);
