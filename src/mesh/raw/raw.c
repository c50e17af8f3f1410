#include "mesh/raw/raw.h"

#include "base/process/heap.h"
#include "base/text/text.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What a freed array this large leaves in the heap would count toward the peak of the rank that reads. */
enum { LARGE_BYTES = 8 << 20 };

const RdShapeInfo rdShapes[RD_NUM_SHAPES] = {
    [RD_POINT] = {0, 1, 0, {{0}}},
    [RD_LINE] = {1, 2, 2, {{0, -1, -1, -1}, {1, -1, -1, -1}}},
    [RD_TRIANGLE] = {2, 3, 3, {{0, 1, -1, -1}, {1, 2, -1, -1}, {2, 0, -1, -1}}},
    [RD_QUAD] = {2, 4, 4, {{0, 1, -1, -1}, {1, 2, -1, -1}, {2, 3, -1, -1}, {3, 0, -1, -1}}},
    [RD_TET] = {3, 4, 4, {{0, 1, 3, -1}, {1, 2, 3, -1}, {0, 3, 2, -1}, {0, 2, 1, -1}}},
    [RD_PYRAMID] = {3, 5, 5, {{0, 1, 4, -1}, {1, 2, 4, -1}, {2, 3, 4, -1}, {3, 0, 4, -1}, {0, 3, 2, 1}}},
    [RD_PRISM] = {3, 6, 5, {{0, 1, 4, 3}, {1, 2, 5, 4}, {0, 3, 5, 2}, {0, 2, 1, -1}, {3, 4, 5, -1}}},
    [RD_HEX] = {3, 8, 6, {{0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {0, 4, 7, 3}, {0, 3, 2, 1}, {4, 5, 6, 7}}},
};

/* Messages quote the file, which must not break the line or steer the terminal. */
static void ReplaceControlCharacters(char *text) {
  for (; *text; text++)
    if ((unsigned char)*text < ' ' || *text == '\x7F') *text = ' ';
}

void RdRawSetError(const RdRawMesh *raw, int line, const char *format, ...) {
  char cause[sizeof raw->error->message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  ReplaceControlCharacters(cause);
  if (line > 0)
    RdFail(raw->error, "%s:%d: %s", raw->path, line, cause);
  else
    RdFail(raw->error, "%s: %s", raw->path, cause);
}

bool RdRawNote(RdRawMesh *raw, const char *format, ...) {
  char note[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(note, sizeof note, format, arguments);
  va_end(arguments);
  ReplaceControlCharacters(note);
  const size_t used = raw->notes ? strlen(raw->notes) : 0, added = strlen(note) + 2;
  char *notes = realloc(raw->notes, used + added);
  if (!notes) return RdRawOutOfMemory(raw);
  snprintf(notes + used, added, "%s\n", note);
  raw->notes = notes;
  return true;
}

bool RdRawReserve(const RdRawMesh *raw, void *array, size_t *capacity, size_t count, size_t itemSize) {
  if (count <= *capacity) return true;
  const size_t wanted = count > 2 * *capacity ? count : 2 * *capacity;
  void *items;
  memcpy(&items, array, sizeof items);
  items = realloc(items, wanted * itemSize);
  if (!items) return RdRawOutOfMemory(raw);
  memcpy(array, &items, sizeof items);
  if (*capacity * itemSize >= LARGE_BYTES) RdReturnFreedMemory();
  *capacity = wanted;
  return true;
}

bool RdRawCheckCoordinate(const RdRawMesh *raw, int line, double x) {
  return fabs(x) <= RD_MAX_COORDINATE ||
         RdRawFail(raw, line, "a node has the coordinate %g; coordinates must be finite and within %g", x,
                   RD_MAX_COORDINATE);
}

bool RdRawAddNode(RdRawMesh *raw, int line, const double x[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (!RdRawCheckCoordinate(raw, line, x[axis])) return false;
  if (raw->numNodes == RD_MAX_NODES)
    return RdRawFail(raw, line, "more nodes than the limit of %d; use a coarser mesh", RD_MAX_NODES);
  if (!RdRawReserve(raw, &raw->coords, &raw->nodeCapacity, (size_t)raw->numNodes + 1, sizeof *raw->coords))
    return false;
  memcpy(raw->coords[raw->numNodes++], x, sizeof *raw->coords);
  return true;
}

bool RdRawAddElement(RdRawMesh *raw, int line, RdShape shape, int group, const int *corners) {
  _Static_assert(RD_MAX_ELEMENTS <= INT_MAX / RD_MAX_CORNERS, "corner offsets fit an int");
  const int count = rdShapes[shape].numCorners;
  if (raw->numElements == RD_MAX_ELEMENTS)
    return RdRawFail(raw, line, "more elements than the limit of %d; use a coarser mesh", RD_MAX_ELEMENTS);
  if (!RdRawReserve(raw, &raw->elements, &raw->elementCapacity, (size_t)raw->numElements + 1, sizeof *raw->elements) ||
      !RdRawReserve(raw, &raw->corners, &raw->cornerCapacity, (size_t)raw->numCorners + count, sizeof(int)))
    return false;
  raw->elements[raw->numElements++] = (RdRawElement){shape, group, line, raw->numCorners};
  int *stored = raw->corners + raw->numCorners;
  raw->numCorners += count;
  for (int k = 0; k < count; k++) stored[k] = corners[k];
  return true;
}

bool RdRawGetGroup(RdRawMesh *raw, int dim, int number, int *group) {
  for (int tried = 0; tried < raw->numGroups; tried++) {
    *group = (raw->lastGroup + tried) % raw->numGroups;
    if (raw->groups[*group].dim == dim && raw->groups[*group].marker.number == number) {
      raw->lastGroup = *group;
      return true;
    }
  }
  if (raw->numGroups == RD_MAX_GROUPS)
    return RdRawFail(raw, 0, "more groups than the limit of %d; join those that share a condition", RD_MAX_GROUPS);
  if (!RdRawReserve(raw, &raw->groups, &raw->groupCapacity, (size_t)raw->numGroups + 1, sizeof *raw->groups))
    return false;
  *group = raw->numGroups++;
  raw->groups[*group] = (RdRawGroup){.dim = dim, .marker.number = number};
  snprintf(raw->groups[*group].marker.name, RD_NAME_LENGTH, "%d", number);
  return true;
}

bool RdRawNameGroup(RdRawMesh *raw, int line, int group, const char *name, size_t length) {
  while (length && (unsigned char)name[length - 1] <= ' ') length--;
  for (; length && (unsigned char)name[0] <= ' '; length--) name++;
  if (!length) return true;
  char *stored = raw->groups[group].marker.name;
  if (!RdTextToUtf8(name, length, stored, RD_NAME_LENGTH))
    return RdRawFail(raw, line, "the name '%.40s...' is longer than the limit of %d bytes; shorten it", name,
                     RD_NAME_LENGTH - 1);
  ReplaceControlCharacters(stored);
  return true;
}

bool RdRawGetNamedGroup(RdRawMesh *raw, int line, int dim, const char *name, size_t length, int *group) {
  if (!RdRawGetGroup(raw, dim, raw->numGroups + 1, group) || !RdRawNameGroup(raw, line, *group, name, length))
    return false;
  for (int earlier = 0; earlier < *group; earlier++)
    if (raw->groups[earlier].dim == dim && !strcmp(raw->groups[earlier].marker.name, raw->groups[*group].marker.name)) {
      *group = earlier;
      raw->numGroups--;
    }
  return true;
}

bool RdRawKeepSides(RdRawMesh *raw, int dim) {
  RdRawMesh old = {.coords = raw->coords, .elements = raw->elements, .corners = raw->corners};
  const int count = raw->numElements;
  bool ok = true;
  raw->coords = NULL;
  raw->elements = NULL;
  raw->corners = NULL;
  raw->nodeCapacity = raw->elementCapacity = raw->cornerCapacity = 0;
  raw->numElements = raw->numCorners = 0;
  for (int e = 0; ok && e < count; e++) {
    const RdRawElement *element = &old.elements[e];
    if (rdShapes[element->shape].dim < dim)
      ok = RdRawAddElement(raw, element->line, element->shape, element->group, old.corners + element->first);
  }
  RdRawDestroy(&old);
  if (count * sizeof(RdRawElement) >= LARGE_BYTES) RdReturnFreedMemory();
  return ok;
}

void RdRawDestroy(RdRawMesh *raw) {
  free(raw->coords);
  free(raw->elements);
  free(raw->corners);
  free(raw->groups);
  free(raw->notes);
  *raw = (RdRawMesh){0};
}
