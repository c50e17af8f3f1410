/* vtu_driver DIM CELLS PATH: writes a row of separate unit simplices as VTU, with fields that follow from the
 * coordinates.
 */
#include <stdlib.h>

#include "output/vtu.h"

int main(int argc, char **argv) {
  if (argc != 4 || MPI_Init(&argc, &argv) != MPI_SUCCESS) return EXIT_FAILURE;
  const int dim = (int)strtol(argv[1], NULL, 10), numCells = (int)strtol(argv[2], NULL, 10);
  RdMeshData mesh = {.dim = dim, .numCells = numCells, .numNodes = numCells * (dim + 1)};
  mesh.coords = calloc((size_t)mesh.numNodes * (size_t)dim, sizeof(double));
  mesh.cells = calloc((size_t)mesh.numNodes, sizeof(int));
  double *thirds = calloc((size_t)mesh.numNodes, sizeof(double));
  bool ok = mesh.coords && mesh.cells && thirds;
  for (int node = 0; ok && node < mesh.numNodes; node++) {
    const int cell = node / (dim + 1), corner = node % (dim + 1);
    for (int k = 0; k < dim; k++) mesh.coords[node * dim + k] = (k == 0 ? 2 * cell : 0) + (corner == k + 1);
    mesh.cells[node] = node;
    thirds[node] = mesh.coords[node * dim] / 3;
  }
  const RdField fields[] = {{"<x & \"y\">/3", 1, thirds}, {"position", dim, mesh.coords}};
  ok = ok && RdWriteVtu(MPI_COMM_SELF, argv[3], &mesh, 2, fields);
  free(thirds);
  free(mesh.cells);
  free(mesh.coords);
  MPI_Finalize();
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
