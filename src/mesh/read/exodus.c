/* ExodusII files, through the ExodusII library. */
#include "mesh/read/exodus_library.h"
#include "mesh/read/formats.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_COMPRESSION = 200 }; /* of a netCDF-4 file; meshes reach about 10 */

typedef struct {
  const RdExodusLibrary *library;
  RdRawMesh *raw;
  int file, spaceDim, cellDim, numFileElements;
  int64_t maxWords;          /* how many numbers the file can hold */
  bool shell[RD_NUM_SHAPES]; /* sides 1 and 2 of this shape are its faces, and its edges follow */
  bool flat[RD_NUM_SHAPES];  /* a side set names side 1 or 2 of this shape */
  int64_t ids[RD_MAX_GROUPS], *list;
  size_t listCapacity;
} Exodus;

static bool Check(const Exodus *exodus, int status, const char *what) {
  return status >= 0 ||
         RdRawFail(exodus->raw, 0, "cannot read the %s; the file is incomplete or damaged, so export it again", what);
}

static bool CheckCount(const Exodus *exodus, const char *items, int64_t count, int64_t limit, int64_t wordsEach) {
  if (count > limit)
    return RdRawFail(exodus->raw, 0, "the header claims %lld %s, past the limit of %lld; use a smaller mesh",
                     (long long)count, items, (long long)limit);
  if (count > exodus->maxWords / wordsEach)
    return RdRawFail(exodus->raw, 0, "the header claims %lld %s, more than the file can hold; export it again",
                     (long long)count, items);
  return Check(exodus, count < 0 ? -1 : 0, items);
}

static bool ReserveList(Exodus *exodus, const char *items, int64_t count, int64_t wordsEach) {
  return CheckCount(exodus, items, count, RD_MAX_ELEMENTS, wordsEach) &&
         RdRawReserve(exodus->raw, &exodus->list, &exodus->listCapacity, (size_t)(count * wordsEach), sizeof(int64_t));
}

static bool ReadIds(Exodus *exodus, ex_inquiry inquiry, ex_entity_type type, const char *items, int64_t *count) {
  *count = exodus->library->inquire_int(exodus->file, inquiry);
  return CheckCount(exodus, items, *count, RD_MAX_GROUPS, 1) &&
         (!*count || Check(exodus, exodus->library->get_ids(exodus->file, type, exodus->ids), items));
}

static bool GetGroup(const Exodus *exodus, ex_entity_type type, int64_t id, int *group) {
  char name[RD_NAME_LENGTH + 1] = "";
  if (id < INT_MIN || id > INT_MAX)
    return RdRawFail(exodus->raw, 0, "id %lld is too large; renumber it", (long long)id);
  if (exodus->library->get_name(exodus->file, type, id, name) < 0) name[0] = '\0';
  return RdRawGetGroup(exodus->raw, exodus->cellDim - 1, (int)id, group) &&
         RdRawNameGroup(exodus->raw, 0, *group, name, strlen(name));
}

/* From the file's numbers, which count from 1, to an index. */
static bool ToIndex(const Exodus *exodus, const char *item, int64_t number, int count, int *index) {
  if (number < 1 || number > count)
    return RdRawFail(exodus->raw, 0, "%s number %lld is outside the range 1 to %d; export the mesh again", item,
                     (long long)number, count);
  *index = (int)number - 1;
  return true;
}

/* ExodusII 6 skips a coordinate array that is the first variable of its file, as it is from some Python writers. */
static bool ReadFirstVariable(const Exodus *exodus, size_t count, double *coords) {
  char name[NC_MAX_NAME + 1] = "";
  int rank = 0;
  exodus->library->nc_inq_var(exodus->file, 0, name, NULL, &rank, NULL, NULL);
  for (int axis = 0; axis < exodus->spaceDim && rank == 1; axis++)
    if (!strcmp(name, (const char *[]){"coordx", "coordy", "coordz"}[axis]))
      return Check(exodus,
                   exodus->library->nc_get_vara_double(exodus->file, 0, &(size_t){0}, &count, coords + axis * count),
                   "nodes");
  return true;
}

static bool ReadNodes(Exodus *exodus) {
  const int64_t dim = exodus->library->inquire_int(exodus->file, EX_INQ_DIM);
  const int64_t count = exodus->library->inquire_int(exodus->file, EX_INQ_NODES);
  if (dim < 1 || dim > 3) return RdRawFail(exodus->raw, 0, "this is not an ExodusII mesh of 1, 2 or 3 dimensions");
  exodus->spaceDim = (int)dim;
  if (!CheckCount(exodus, "nodes", count, RD_MAX_NODES, dim)) return false;
  double *x = calloc(3 * (size_t)count + 1, sizeof *x);
  if (!x) return RdRawOutOfMemory(exodus->raw);
  double *y = x + count, *z = y + count;
  bool ok = Check(exodus, exodus->library->get_coord(exodus->file, x, dim > 1 ? y : NULL, dim > 2 ? z : NULL), "nodes");
  ok = ok && ReadFirstVariable(exodus, (size_t)count, x);
  for (int64_t k = 0; ok && k < count; k++) ok = RdRawAddNode(exodus->raw, 0, (double[]){x[k], y[k], z[k]});
  free(x);
  return ok;
}

/* Type names are free text after their first letters. */
static bool FindShape(Exodus *exodus, const char *type, int64_t numNodes, RdShape *shape) {
  static const struct {
    const char *prefix;
    RdShape shape;
  } names[] = {{"TRI", RD_TRIANGLE}, {"QUA", RD_QUAD},  {"SHE", RD_QUAD}, {"TET", RD_TET},  {"PYR", RD_PYRAMID},
               {"WED", RD_PRISM},    {"PRI", RD_PRISM}, {"HEX", RD_HEX},  {"BAR", RD_LINE}, {"BEA", RD_LINE},
               {"TRU", RD_LINE},     {"EDG", RD_LINE},  {"LIN", RD_LINE}, {"ROD", RD_LINE}, {"SPH", RD_POINT},
               {"CIR", RD_POINT},    {"POI", RD_POINT}, {"VER", RD_POINT}};
  for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
    if (strncasecmp(type, names[k].prefix, 3)) continue;
    const bool shell = !strncasecmp(type, "SHE", 3);
    *shape = names[k].shape;
    if (shell && exodus->spaceDim == 2 && numNodes <= 3)
      *shape = RD_LINE;
    else if (shell && (numNodes == 3 || numNodes == 6))
      *shape = RD_TRIANGLE;
    if (numNodes < rdShapes[*shape].numCorners) break;
    exodus->raw->secondOrder |= numNodes > rdShapes[*shape].numCorners;
    exodus->shell[*shape] |= rdShapes[*shape].dim == 2 && (shell || !strncasecmp(type, "TRISHELL", 8));
    return true;
  }
  return RdRawFail(exodus->raw, 0, "elements of type '%s' with %lld nodes are not supported; export standard shapes",
                   type, (long long)numNodes);
}

static bool ReadBlock(Exodus *exodus, int64_t id, int block) {
  char type[4096] = ""; /* the library writes the file's whole string */
  int64_t count = 0, numNodes = 0, numEdges, numFaces, numAttributes;
  RdShape shape = RD_POINT;
  const int status = exodus->library->get_block(exodus->file, EX_ELEM_BLOCK, id, type, &count, &numNodes, &numEdges,
                                                &numFaces, &numAttributes);
  if (!Check(exodus, status, "element blocks")) return false;
  if (!count) return true;
  if (!FindShape(exodus, type, numNodes, &shape) || !ReserveList(exodus, "elements", count, numNodes) ||
      !Check(exodus, exodus->library->get_conn(exodus->file, EX_ELEM_BLOCK, id, exodus->list, NULL, NULL), "elements"))
    return false;
  if (rdShapes[shape].dim > exodus->cellDim) exodus->cellDim = rdShapes[shape].dim;
  for (int64_t e = 0; e < count; e++) {
    int corners[RD_MAX_CORNERS];
    for (int k = 0; k < rdShapes[shape].numCorners; k++)
      if (!ToIndex(exodus, "node", exodus->list[e * numNodes + k], exodus->raw->numNodes, &corners[k])) return false;
    if (!RdRawAddElement(exodus->raw, 0, shape, block, corners)) return false;
  }
  return true;
}

/* Until here an element's group is its block. Blocks of faces are markers in a file with no sets. */
static bool GroupBlocks(Exodus *exodus, bool asMarkers) {
  RdRawMesh *raw = exodus->raw;
  for (int e = 0, block = -1, group = -1; e < raw->numElements; e++) {
    RdRawElement *element = &raw->elements[e];
    if (element->group != block) {
      block = element->group;
      group = -1;
      if (asMarkers && rdShapes[element->shape].dim == exodus->cellDim - 1 &&
          !GetGroup(exodus, EX_ELEM_BLOCK, exodus->ids[block], &group))
        return false;
    }
    element->group = group;
  }
  return true;
}

static bool ReadBlocks(Exodus *exodus, bool asMarkers) {
  int64_t count;
  if (!ReadIds(exodus, EX_INQ_ELEM_BLK, EX_ELEM_BLOCK, "element blocks", &count)) return false;
  for (int block = 0; block < count; block++)
    if (!ReadBlock(exodus, exodus->ids[block], block)) return false;
  exodus->numFileElements = exodus->raw->numElements;
  return GroupBlocks(exodus, asMarkers);
}

/* Leaves the entries in the list, and after them a side set's side numbers. */
static bool ReadSet(Exodus *exodus, ex_entity_type type, int64_t id, int64_t *count) {
  const bool sides = type == EX_SIDE_SET;
  int64_t numFactors;
  if (!Check(exodus, exodus->library->get_set_param(exodus->file, type, id, count, &numFactors), "sets")) return false;
  if (!*count) return true;
  return ReserveList(exodus, "entries in a set", *count, 1 + sides) &&
         Check(exodus,
               exodus->library->get_set(exodus->file, type, id, exodus->list, sides ? exodus->list + *count : NULL),
               "sets");
}

static bool AddSide(const Exodus *exodus, int index, int64_t number, int group) {
  RdRawMesh *raw = exodus->raw;
  const RdRawElement element = raw->elements[index];
  const RdShapeInfo *shape = &rdShapes[element.shape];
  int corners[RD_MAX_CORNERS], count = 0, side = 0;
  if (shape->dim < exodus->cellDim) { /* the element is itself a face */
    memcpy(corners, raw->corners + element.first, shape->numCorners * sizeof(int));
    return RdRawAddElement(raw, 0, element.shape, group, corners);
  }
  const int numShellFaces = exodus->shell[element.shape] ? 2 : 0;
  if (!ToIndex(exodus, "side", number, shape->numSides + numShellFaces, &side)) return false;
  if ((side -= numShellFaces) < 0) return true;
  for (; count < 4 && shape->sides[side][count] >= 0; count++)
    corners[count] = raw->corners[element.first + shape->sides[side][count]];
  return RdRawAddElement(raw, 0, (RdShape[]){RD_POINT, RD_POINT, RD_LINE, RD_TRIANGLE, RD_QUAD}[count], group, corners);
}

static void NoteSideNumber(Exodus *exodus, RdShape shape, int64_t number) {
  if (rdShapes[shape].dim != 2 || exodus->spaceDim != 3) return;
  if (number > rdShapes[shape].numSides) exodus->shell[shape] = true;
  if (number < 3) exodus->flat[shape] = true;
}

/* By the standard a triangle with three coordinates is a shell, but some programs number its edges from 1. A first
   pass tells which from the numbers in use. */
static bool ReadSideSets(Exodus *exodus) {
  int64_t numSets, count = 0;
  if (!ReadIds(exodus, EX_INQ_SIDE_SETS, EX_SIDE_SET, "side sets", &numSets)) return false;
  for (int adding = 0; adding < 2; adding++) {
    for (int set = 0, group, index = 0; set < numSets; set++) {
      if (!GetGroup(exodus, EX_SIDE_SET, exodus->ids[set], &group) ||
          !ReadSet(exodus, EX_SIDE_SET, exodus->ids[set], &count))
        return false;
      for (int64_t k = 0; k < count; k++) {
        if (!ToIndex(exodus, "element", exodus->list[k], exodus->numFileElements, &index)) return false;
        if (!adding)
          NoteSideNumber(exodus, exodus->raw->elements[index].shape, exodus->list[count + k]);
        else if (!AddSide(exodus, index, exodus->list[count + k], group))
          return false;
      }
    }
    if (exodus->spaceDim == 3 && !exodus->flat[RD_TRIANGLE]) exodus->shell[RD_TRIANGLE] = true;
  }
  return true;
}

static bool ReadNodeSets(Exodus *exodus) {
  int64_t numSets, count = 0;
  if (!ReadIds(exodus, EX_INQ_NODE_SETS, EX_NODE_SET, "node sets", &numSets)) return false;
  exodus->raw->nodeSets = true;
  for (int set = 0, group, node; set < numSets; set++) {
    if (!GetGroup(exodus, EX_NODE_SET, exodus->ids[set], &group) ||
        !ReadSet(exodus, EX_NODE_SET, exodus->ids[set], &count))
      return false;
    for (int64_t k = 0; k < count; k++)
      if (!ToIndex(exodus, "node", exodus->list[k], exodus->raw->numNodes, &node) ||
          !RdRawAddElement(exodus->raw, 0, RD_POINT, group, &node))
        return false;
  }
  return true;
}

static bool ReadMesh(Exodus *exodus) {
  const bool sideSets = exodus->library->inquire_int(exodus->file, EX_INQ_SIDE_SETS) > 0;
  const bool nodeSets = exodus->library->inquire_int(exodus->file, EX_INQ_NODE_SETS) > 0;
  exodus->library->set_max_name_length(exodus->file, RD_NAME_LENGTH - 1);
  if (!ReadNodes(exodus) || !ReadBlocks(exodus, !sideSets && !nodeSets)) return false;
  if (sideSets) return ReadSideSets(exodus);
  return !nodeSets || ReadNodeSets(exodus);
}

/* Mapped, since a file of results can be far larger than its mesh. */
static bool CheckFile(Exodus *exodus) {
  const RdRawMesh *raw = exodus->raw;
  struct stat status;
  char *bytes = MAP_FAILED;
  const int file = open(raw->path, O_RDONLY | O_CLOEXEC);
  if (file >= 0 && !fstat(file, &status)) bytes = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
  if (bytes == MAP_FAILED) RdRawSetError(raw, 0, "cannot read the file: %s", strerror(errno));
  if (file >= 0) close(file);
  if (bytes == MAP_FAILED) return false;
  const size_t length = (size_t)status.st_size;
  const bool classic = RdNetcdfIsClassic(bytes, length), ok = !classic || RdNetcdfCheckClassic(raw, bytes, length);
  exodus->maxWords = status.st_size / 4 * (classic ? 1 : MAX_COMPRESSION);
  munmap(bytes, length);
  return ok;
}

/* netCDF tries the file first, because ExodusII prints a misleading message of its own when netCDF fails. */
static bool Open(Exodus *exodus) {
  const RdExodusLibrary *library = exodus->library;
  int wordSize = sizeof(double), storedSize = 0;
  float version;
  char path[PATH_MAX]; /* absolute, as netCDF takes some relative names for URLs */
  if (!realpath(exodus->raw->path, path) || library->nc_open(path, NC_NOWRITE, &exodus->file) ||
      library->nc_close(exodus->file))
    return false;
  exodus->file =
      library->open_int(path, EX_READ | EX_ALL_INT64_API, &wordSize, &storedSize, &version, EX_API_VERS_NODOT);
  return exodus->file >= 0;
}

bool RdReadExodus(RdRawMesh *raw) {
  Exodus exodus = {.raw = raw};
  raw->markerRemedy = "put every boundary face in a side set";
  if (!CheckFile(&exodus) || !(exodus.library = RdExodusLoad(raw->path, raw->error))) return false;
  if (!Open(&exodus))
    return RdRawFail(
        raw, 0,
        "this netCDF or HDF5 file is truncated, or is no mesh of ExodusII, CGNS or rdsnes -rd_convert; export it "
        "again as ExodusII, Gmsh or SU2");
  const bool ok = ReadMesh(&exodus);
  exodus.library->close(exodus.file);
  free(exodus.list);
  return ok;
}
