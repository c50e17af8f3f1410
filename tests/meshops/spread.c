#include "spread.h"

#include "mesh/derived.h"

RdMeshShare ShareOf(const RdMeshData *whole) {
  RdMeshData rows = {0};
  RdMeshShare share;
  assert_true(Rank() || RdMeshDataCopy(whole, &rows));
  assert_ok(RdMeshShareCreate(PETSC_COMM_WORLD, &rows, &share));
  assert_ok(RdMeshShareSpread(&share, NumRanks()));
  return share;
}

void AssertGathers(RdMeshShare *share, const RdMeshData *whole) {
  const RdMeshData *rows = &share->rows;
  const size_t dim = whole->dim;
  assert_ok(RdMeshShareSpread(share, 1));
  assert_true(share->isWhole && rows->numNodes == (Rank() ? 0 : whole->numNodes));
  if (Rank()) return;
  assert_true(rows->numCells == whole->numCells && rows->numFaces == whole->numFaces);
  assert_true(rows->numComposites == whole->numComposites && rows->numPatches == whole->numPatches);
  assert_memory_equal(rows->coords, whole->coords, sizeof(double) * dim * whole->numNodes);
  assert_memory_equal(rows->cells, whole->cells, sizeof(int) * (dim + 1) * whole->numCells);
  assert_memory_equal(rows->faces, whole->faces, sizeof(int) * dim * whole->numFaces);
  assert_memory_equal(rows->faceCell, whole->faceCell, sizeof(int) * whole->numFaces);
  assert_memory_equal(rows->facePatch, whole->facePatch, sizeof(int) * whole->numFaces);
  for (int c = 0; c < whole->numComposites; c++) {
    const RdComposite *own = &rows->composites[c], *given = &whole->composites[c];
    assert_true(own->shape == given->shape && own->first == given->first && own->count == given->count);
    assert_memory_equal(own->nodes, given->nodes, sizeof(int) * rdShapes[given->shape].numCorners);
  }
  assert_int_equal(rows->numMarkers, whole->numMarkers);
  for (int m = 0; m < whole->numMarkers; m++) {
    assert_string_equal(rows->markers[m].name, whole->markers[m].name);
    assert_int_equal(rows->markers[m].number, whole->markers[m].number);
  }
}
