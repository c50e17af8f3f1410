#include <errno.h>
#include <hdf5.h>

#include "base/process/failure.h"
#include "base/text/text.h"
#include "front/support.h"
#include "output/restart.h"

#define FIXTURE RDSNES_SOURCE_DIR "/tests/front/restart_v1.h5"

/* The unit square, with the linear state (1 + x + 2y, x / 3) and the CFL factor 1 - y / 2. */
static double coords[] = {0, 0, 1, 0, 1, 1, 0, 1}, values[] = {1, 0, 2, 1.0 / 3, 4, 1.0 / 3, 3, 0};
static double factors[] = {1, 1, 0.5, 0.5};
static int cells[] = {0, 1, 2, 0, 2, 3};
static const RdMeshData square = {.dim = 2, .numNodes = 4, .numCells = 2, .coords = coords, .cells = cells};
static const RdRestart sample = {.equation = "euler",
                                 .scheme = "rxn_lc",
                                 .numVariables = 2,
                                 .steps = 17,
                                 .mach = 0.85,
                                 .alpha = 1.25,
                                 .gamma = 1.4,
                                 .cfl = 300,
                                 .homotopy = 0.75,
                                 .residualDrop = 1e-6,
                                 .state = values,
                                 .cflFactor = factors,
                                 .hasFactors = true};

static RdFailureRecord failure = {.silent = true};

static bool Read(const char *path, const RdMeshData *mesh, RdRestart *restart, bool *interpolated, RdError *error) {
  RdMeshData borrowed = *mesh;
  RdMeshShare share;
  assert_int_equal(RdMeshShareCreate(PETSC_COMM_SELF, &borrowed, &share), 0);
  const PetscErrorCode code = RdRestartRead(path, &share, restart, interpolated);
  assert_int_equal(RdMeshShareRelease(&share, &borrowed), 0);
  *error = failure.last;
  return !code;
}

static void AssertIsSample(RdRestart *restart) {
  assert_string_equal(restart->equation, "euler");
  assert_string_equal(restart->scheme, "rxn_lc");
  assert_int_equal(restart->numVariables, 2);
  assert_int_equal(restart->steps, 17);
  assert_true(restart->mach == 0.85 && restart->alpha == 1.25 && restart->gamma == 1.4);
  assert_true(restart->cfl == 300 && restart->homotopy == 0.75 && restart->residualDrop == 1e-6);
  assert_memory_equal(restart->state, values, sizeof values);
  assert_memory_equal(restart->cflFactor, factors, sizeof factors);
  RdRestartDestroy(restart);
}

static void TestNewFileAndVersion1ReadExactly(void **state) {
  (void)state;
  RdRestart restart;
  RdError error;
  bool interpolated;
  assert_true(RdRestartWrite(MPI_COMM_SELF, "r.h5", &square, &sample));
  for (int i = 0; i < 2; i++) {
    assert_true(Read(i ? FIXTURE : "r.h5", &square, &restart, &interpolated, &error));
    assert_false(interpolated);
    AssertIsSample(&restart);
  }
}

static void TestOtherMeshIsInterpolated(void **state) {
  (void)state;
  double inner[] = {0.1, 0.2, 0.9, 0.3, 0.8, 0.7, 0.25, 1};
  const RdMeshData other = {.dim = 2, .numNodes = 4, .numCells = 2, .coords = inner, .cells = cells};
  RdRestart restart;
  RdError error;
  bool interpolated;
  assert_true(Read(FIXTURE, &other, &restart, &interpolated, &error));
  assert_true(interpolated);
  for (int i = 0; i < 4; i++) {
    const double x = inner[2 * i], y = inner[2 * i + 1];
    assert_true(fabs(restart.state[2 * i] - (1 + x + 2 * y)) < 1e-14 && fabs(restart.state[2 * i + 1] - x / 3) < 1e-14);
    assert_true(fabs(restart.cflFactor[i] - (1 - y / 2)) < 1e-14);
  }
  RdRestartDestroy(&restart);
  const RdMeshData line = {.dim = 1, .numNodes = 2, .numCells = 1, .coords = inner, .cells = cells};
  ASSERT_REFUSED(Read(FIXTURE, &line, &restart, &interpolated, &error), error, "2D solution and the mesh is 1D");
}

static void Save(const char *bytes, size_t length) {
  FILE *file = fopen("r.h5", "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, length, file), length);
  fclose(file);
}

static void AssertRefused(const char *path, const char *part) {
  RdRestart restart;
  RdError error;
  bool interpolated;
  ASSERT_REFUSED(Read(path, &square, &restart, &interpolated, &error), error, part);
}

static void TestOtherFilesAreRefused(void **state) {
  (void)state;
  AssertRefused("absent.h5", "No such file");
  AssertRefused(".", "not a file");
  Save("text", 4);
  AssertRefused("r.h5", "not an HDF5 file");
  H5Fclose(H5Fcreate("r.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT));
  AssertRefused("r.h5", "not a restart file");

  assert_true(RdRestartWrite(MPI_COMM_SELF, "r.h5", &square, &sample));
  const hid_t file = H5Fopen("r.h5", H5F_ACC_RDWR, H5P_DEFAULT), version = H5Aopen(file, "version", H5P_DEFAULT);
  H5Awrite(version, H5T_NATIVE_INT, &(int){RD_RESTART_VERSION + 1});
  H5Aclose(version);
  H5Fclose(file);
  AssertRefused("r.h5", "use a newer rdsnes");

  RdRestart diverged = sample;
  diverged.state = (double[8]){NAN};
  assert_true(RdRestartWrite(MPI_COMM_SELF, "r.h5", &square, &diverged));
  AssertRefused("r.h5", "its state cannot be used");
  assert_false(RdRestartWrite(MPI_COMM_SELF, "absent/r.h5", &square, &sample));
  assert_int_equal(errno, ENOENT);
}

/* A flipped bit is either in padding, or refused. */
static void TestDamageNeverPassesAsData(void **state) {
  (void)state;
  RdRestart restart;
  RdError error;
  char *bytes;
  size_t length;
  bool interpolated;
  int refused = 0;
  assert_true(RdFileLoad(FIXTURE, 1 << 20, &bytes, &length, &error));
  Save(bytes, length - 1);
  AssertRefused("r.h5", "cut short");
  for (size_t i = 0; i < length; i += 3) {
    bytes[i] ^= (char)(1 << i % 8);
    Save(bytes, length);
    bytes[i] ^= (char)(1 << i % 8);
    if (Read("r.h5", &square, &restart, &interpolated, &error))
      AssertIsSample(&restart);
    else
      refused++;
  }
  assert_true(refused > 0);
  free(bytes);
}

int main(void) {
  const struct CMUnitTest tests[] = {IN_SCRATCH(TestNewFileAndVersion1ReadExactly),
                                     cmocka_unit_test(TestOtherMeshIsInterpolated),
                                     IN_SCRATCH(TestOtherFilesAreRefused), IN_SCRATCH(TestDamageNeverPassesAsData)};
  return PetscInitializeNoArguments() || PetscPushErrorHandler(RdFailureHandle, &failure) ||
         cmocka_run_group_tests(tests, NULL, NULL) || PetscFinalize();
}
