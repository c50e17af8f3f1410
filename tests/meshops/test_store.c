#include "spread.h"

#include <hdf5.h>
#include <unistd.h>

#include "base/process/failure.h"
#include "base/text/text.h"
#include "mesh/derived.h"
#include "mesh/store/store.h"

static RdFailureRecord failure = {.silent = true};
static char path[64];
static RdMeshData ring;

/* Past the checks of a conversion, so that the checksums are right whatever the numbers. */
static void Write(const RdMeshData *mesh) {
  RdMeshData borrowed = Rank() ? (RdMeshData){0} : *mesh;
  RdMeshShare share;
  bool written;
  borrowed.sidesAreSettled = true;
  assert_ok(RdMeshShareCreate(PETSC_COMM_WORLD, &borrowed, &share));
  share.isWhole = false;
  assert_ok(RdStoredMeshWrite(path, &share, &written));
  assert_true(written);
  assert_ok(RdMeshShareRelease(&share, &borrowed));
}

/* Asserts that what is read is the ring. */
static bool Reads(void) {
  RdMeshShare share;
  MPI_Barrier(PETSC_COMM_WORLD);
  const bool read = !RdStoredMeshRead(PETSC_COMM_WORLD, path, &share);
  if (read) assert_near(share.rows.numNodes, (double)ring.numNodes / NumRanks(), 1);
  if (read) AssertGathers(&share, &ring);
  assert_ok(RdMeshShareDestroy(&share));
  return read;
}

static void AssertRefused(const char *part) {
  assert_false(Reads());
  if (!strstr(failure.last.message, part) || !strstr(failure.last.message, path))
    fail_msg("'%s' lacks the path or '%s'", failure.last.message, part);
}

static void EachRankWritesAndReadsItsShare(void **state) {
  (void)state;
  RdMeshShare share = ShareOf(&ring);
  bool written;
  assert_ok(RdStoredMeshWrite(path, &share, &written));
  assert_true(written && RdPathIsStoredMesh(path) && Reads());
  assert_ok(RdMeshShareDestroy(&share));
}

static void Swap(int *pair) {
  const int first = pair[0];
  pair[0] = pair[1];
  pair[1] = first;
}

/* Returns what the message must say, or NULL after the last kind. */
static const char *Spoil(int kind, RdMeshData *mesh) {
  RdComposite *last = &mesh->composites[mesh->numComposites - 1];
  const struct {
    int *number, value;
    const char *part;
  } numbers[] = {{&mesh->cells[4 * mesh->numCells - 1], mesh->numNodes, "a cell has a node"},
                 {&mesh->cells[5], -1, "a cell has a node"},
                 {&mesh->faces[3 * mesh->numFaces - 1], INT32_MAX, "a face has"},
                 {&mesh->faceCell[0], mesh->numCells, "a face has"},
                 {&mesh->facePatch[mesh->numFaces / 2], mesh->numPatches, "a face has"},
                 {&mesh->faceCell[0], (mesh->faceCell[0] + mesh->numCells / 2) % mesh->numCells, "no outward side"},
                 {&mesh->patches[0].markers[0], mesh->numMarkers, "a patch has"},
                 {&mesh->patches[0].numMarkers, 9, "a patch has"},
                 {&last->first, last->first + 1, "composite cell has a number"},
                 {&last->count, 0, "composite cell has a number"},
                 {&mesh->composites[mesh->numComposites / 3].first, 0, "composite cell has a number"},
                 {&last->nodes[0], -1, "composite cell has a number"},
                 {&last->nodes[0], last->nodes[1], "lacks a node"}};
  if (kind < COUNT(numbers)) {
    *numbers[kind].number = numbers[kind].value;
    return numbers[kind].part;
  }
  switch (kind - COUNT(numbers)) {
  case 0:
    mesh->coords[3 * mesh->numNodes - 1] = NAN;
    return "not finite";
  case 1:
    Swap(mesh->cells + 4 * (size_t)(mesh->numCells / 2));
    return "turned over";
  case 2:
    Swap(mesh->faces);
    return "no outward side";
  case 3:
    memset(mesh->coords + 3 * (size_t)mesh->numNodes++, 0, 3 * sizeof(double)); /* a copy has room for one more */
    return "in no cell";
  default:
    return NULL;
  }
}

static void BadNumbersAreRefused(void **state) {
  (void)state;
  for (int kind = 0; kind >= 0;) {
    RdMeshData mesh;
    assert_true(RdMeshDataCopy(&ring, &mesh));
    const char *part = Spoil(kind, &mesh);
    if (part) Write(&mesh);
    if (part) AssertRefused(part);
    RdMeshDataDestroy(&mesh);
    kind = part ? kind + 1 : -1;
  }
}

static void Save(const char *bytes, size_t length) {
  MPI_Barrier(PETSC_COMM_WORLD);
  if (Rank()) return;
  FILE *file = fopen(path, "wb");
  assert_true(file && fwrite(bytes, 1, length, file) == length && !fclose(file));
}

/* A flipped bit is either in padding, or refused. */
static void DamageNeverPassesAsData(void **state) {
  (void)state;
  RdError error;
  char *bytes;
  size_t length;
  int refused = 0;
  Write(&ring);
  assert_true(RdFileLoad(path, 1 << 20, &bytes, &length, &error));
  for (size_t kept = length - 1; kept > 1000; kept /= 3) {
    Save(bytes, kept);
    AssertRefused("cut short");
  }
  for (size_t i = 0, stride = NumRanks() > 1 ? 311 : 23; i < length; i += stride) {
    bytes[i] ^= (char)(1 << i % 8);
    Save(bytes, length);
    bytes[i] ^= (char)(1 << i % 8);
    refused += !Reads();
  }
  assert_true(refused > 10);
  free(bytes);
}

static void ANewerOrAnEditedFileIsRefused(void **state) {
  (void)state;
  for (int newer = 0; newer < 2; newer++) {
    Write(&ring);
    if (!Rank()) {
      const hid_t file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT), version = H5Aopen(file, "version", H5P_DEFAULT);
      assert_true((newer ? H5Awrite(version, H5T_NATIVE_INT, &(int){2})
                         : H5Adelete_by_name(file, "faces", "checksum", H5P_DEFAULT)) >= 0);
      H5Aclose(version);
      H5Fclose(file);
    }
    AssertRefused(newer ? "use a newer rdsnes" : "its faces");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(EachRankWritesAndReadsItsShare),
                                     cmocka_unit_test(BadNumbersAreRefused), cmocka_unit_test(DamageNeverPassesAsData),
                                     cmocka_unit_test(ANewerOrAnEditedFileIsRefused)};
  if (PetscInitializeNoArguments() || PetscPushErrorHandler(RdFailureHandle, &failure)) return EXIT_FAILURE;
  snprintf(path, sizeof path, "store_%ld.h5", (long)getpid());
  MPI_Bcast(path, sizeof path, MPI_CHAR, 0, PETSC_COMM_WORLD);
  ring = RingMesh((Ring){RD_HEX, 8, 2, 2, 0.4, 1.2, 0, 0.1});
  const int numFailed = cmocka_run_group_tests(tests, NULL, NULL);
  if (!Rank()) unlink(path);
  return PetscFinalize() || numFailed;
}
