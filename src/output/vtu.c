#include "output/vtu.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/ranks/shared_file.h"

enum { CHUNK = 4096 };

_Static_assert(sizeof(int) == sizeof(int32_t), "cells are written as they lie in memory");

typedef struct {
  const RdMeshData *rows;
  int numFields;
  const RdField *fields;
  int numNodes, numCells, firstNode, firstCell; /* of the whole mesh, and where this rank's rows start in it */
  RdSharedFile file;
  uint64_t offset; /* of the array in hand */
} Vtu;

static int Width(const RdField *field) { return field->numComponents == 2 ? 3 : field->numComponents; }

/* Declares an array of the appended data, where each is preceded by its size. */
static void Declare(FILE *file, const char *type, const char *name, int width, size_t bytes, uint64_t *offset) {
  fprintf(file, "<DataArray type=\"%s\" Name=\"", type);
  for (const unsigned char *s = (const unsigned char *)name; *s; s++)
    fprintf(file, strchr("<>&\"", *s) ? "&#%d;" : "%c", *s < ' ' ? ' ' : *s);
  fputc('"', file);
  if (width > 1) fprintf(file, " NumberOfComponents=\"%d\"", width);
  fprintf(file, " format=\"appended\" offset=\"%" PRIu64 "\"/>\n", *offset);
  *offset += sizeof(uint64_t) + bytes;
}

/* Returns its length, or the negative of errno. */
static long WriteHeader(const char *path, const Vtu *vtu) {
  const size_t nodes = (size_t)vtu->numNodes, cells = (size_t)vtu->numCells;
  uint64_t offset = 0;
  FILE *file = fopen(path, "wb");
  if (!file) return -errno;
  fprintf(file,
          "<?xml version=\"1.0\"?>\n"
          "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\">\n"
          "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
          __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian", nodes, cells);
  Declare(file, "Float64", "Points", 3, nodes * 3 * sizeof(double), &offset);
  fputs("</Points>\n<Cells>\n", file);
  Declare(file, "Int32", "connectivity", 1, cells * ((size_t)vtu->rows->dim + 1) * sizeof(int32_t), &offset);
  Declare(file, "Int64", "offsets", 1, cells * sizeof(int64_t), &offset);
  Declare(file, "UInt8", "types", 1, cells, &offset);
  fputs("</Cells>\n<PointData>\n", file);
  for (const RdField *field = vtu->fields; field < vtu->fields + vtu->numFields; field++)
    Declare(file, "Float64", field->name, Width(field), nodes * (size_t)Width(field) * sizeof(double), &offset);
  fputs("</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", file);
  const long length = ferror(file) ? 0 : ftell(file);
  return fclose(file) == 0 && length > 0 ? length : errno ? -errno : -EIO;
}

/* Begins an array of `count` items, and returns where the item numbered `first` lies. */
static uint64_t BeginArray(Vtu *vtu, size_t count, size_t itemBytes, size_t first) {
  const uint64_t bytes = count * itemBytes, start = vtu->offset + sizeof bytes;
  if (vtu->file.rank == 0) RdSharedFileWrite(&vtu->file, vtu->offset, sizeof bytes, &bytes);
  vtu->offset = start + bytes;
  return start + first * itemBytes;
}

static size_t ChunkLength(size_t done, size_t count) { return count - done < CHUNK ? count - done : CHUNK; }

/* Writes tuples of `given` values, padded with zeros to `width`, which is then 3. */
static void WriteTuples(Vtu *vtu, const double *values, int given, int width) {
  const size_t count = (size_t)vtu->rows->numNodes, tupleBytes = width * sizeof *values;
  const uint64_t start = BeginArray(vtu, (size_t)vtu->numNodes, tupleBytes, (size_t)vtu->firstNode);
  if (given == width) {
    RdSharedFileWrite(&vtu->file, start, count * tupleBytes, values);
    return;
  }
  double chunk[CHUNK][3] = {{0}};
  for (size_t done = 0; done < count; done += CHUNK) {
    for (size_t i = 0; i < ChunkLength(done, count); i++)
      for (int k = 0; k < given; k++) chunk[i][k] = *values++;
    RdSharedFileWrite(&vtu->file, start + done * tupleBytes, ChunkLength(done, count) * tupleBytes, chunk);
  }
}

static void WriteCells(Vtu *vtu) {
  static const uint8_t vtkTypes[] = {[1] = 3, [2] = 5, [3] = 10}; /* line, triangle, tetrahedron */
  const RdMeshData *rows = vtu->rows;
  const size_t total = (size_t)vtu->numCells, first = (size_t)vtu->firstCell, count = (size_t)rows->numCells;
  const size_t width = (size_t)rows->dim + 1;
  int64_t ends[CHUNK];
  uint8_t types[CHUNK];
  RdSharedFileWrite(&vtu->file, BeginArray(vtu, total, width * sizeof(int), first), count * width * sizeof(int),
                    rows->cells);
  const uint64_t endsStart = BeginArray(vtu, total, sizeof *ends, first), typesStart = BeginArray(vtu, total, 1, first);
  memset(types, vtkTypes[rows->dim], sizeof types);
  for (size_t done = 0; done < count; done += CHUNK) {
    for (size_t i = 0; i < CHUNK; i++) ends[i] = (int64_t)((first + done + i + 1) * width);
    RdSharedFileWrite(&vtu->file, endsStart + done * sizeof *ends, ChunkLength(done, count) * sizeof *ends, ends);
    RdSharedFileWrite(&vtu->file, typesStart + done, ChunkLength(done, count), types);
  }
}

bool RdWriteVtu(MPI_Comm comm, const char *path, const RdMeshData *rows, int numFields, const RdField *fields) {
  static const char footer[] = "\n</AppendedData>\n</VTKFile>\n";
  Vtu vtu = {.rows = rows, .numFields = numFields, .fields = fields};
  int rank;
  MPI_Comm_rank(comm, &rank);
  RdCountOverRanks(comm, rows->numNodes, &vtu.numNodes, &vtu.firstNode);
  RdCountOverRanks(comm, rows->numCells, &vtu.numCells, &vtu.firstCell);
  long length = rank ? 0 : WriteHeader(path, &vtu);
  MPI_Bcast(&length, 1, MPI_LONG, 0, comm);
  if (length < 0) {
    errno = (int)-length;
    return false;
  }
  vtu.offset = (uint64_t)length;
  vtu.file = RdSharedFileOpen(comm, path);
  WriteTuples(&vtu, rows->coords, rows->dim, 3);
  WriteCells(&vtu);
  for (const RdField *field = fields; field < fields + numFields; field++)
    WriteTuples(&vtu, field->values, field->numComponents, Width(field));
  if (rank == 0) RdSharedFileWrite(&vtu.file, vtu.offset, sizeof footer - 1, footer);
  return RdSharedFileClose(&vtu.file);
}
