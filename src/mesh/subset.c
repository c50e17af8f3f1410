#include "mesh/subset.h"

enum { WORD_BITS = 64 };

static inline uint64_t BitOf(int node) { return UINT64_C(1) << node % WORD_BITS; }

PetscErrorCode RdSubsetBegin(int total, RdSubset *subset) {
  *subset = (RdSubset){.numWords = total / WORD_BITS + 1};
  return PetscCalloc2(subset->numWords, &subset->bits, subset->numWords, &subset->before);
}

void RdSubsetAdd(const RdSubset *subset, size_t count, const int *nodes) {
  for (size_t e = 0; e < count; e++) subset->bits[nodes[e] / WORD_BITS] |= BitOf(nodes[e]);
}

PetscErrorCode RdSubsetEnd(RdSubset *subset, int **members) {
  PetscFunctionBeginUser;
  for (int word = 0; word < subset->numWords; word++) {
    subset->before[word] = subset->count;
    subset->count += __builtin_popcountll(subset->bits[word]);
  }
  PetscCall(PetscMalloc1(subset->count, members));
  for (int word = 0, place = 0; word < subset->numWords; word++)
    for (uint64_t bits = subset->bits[word]; bits; bits &= bits - 1)
      (*members)[place++] = word * WORD_BITS + __builtin_ctzll(bits);
  PetscFunctionReturn(0);
}

void RdSubsetRenumber(const RdSubset *subset, size_t count, int *nodes) {
  for (size_t e = 0; e < count; e++) {
    const int word = nodes[e] / WORD_BITS;
    nodes[e] = subset->before[word] + __builtin_popcountll(subset->bits[word] & (BitOf(nodes[e]) - 1));
  }
}

PetscErrorCode RdSubsetDestroy(RdSubset *subset) { return PetscFree2(subset->bits, subset->before); }

PetscErrorCode RdRenumberNodes(int total, size_t count, int *nodes, int *numMembers, int **members) {
  RdSubset subset;
  PetscFunctionBeginUser;
  PetscCall(RdSubsetBegin(total, &subset));
  RdSubsetAdd(&subset, count, nodes);
  PetscCall(RdSubsetEnd(&subset, members));
  RdSubsetRenumber(&subset, count, nodes);
  *numMembers = subset.count;
  PetscCall(RdSubsetDestroy(&subset));
  PetscFunctionReturn(0);
}
