/* Operators of every kernel on small meshes in each dimension, with a smooth state, on any number of ranks. */
#pragma once

#include "residual/operator.h"
#include "with_petsc.h"

/* `number` counts the schemes. */
typedef void OperatorCheck(const Instance *instance, RdOperator *op, Vec state, int number);

void CheckEveryOperator(OperatorCheck *check, int mostSchemes);
