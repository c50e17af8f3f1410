/* -rd_convert: writes the mesh in the format of which each rank reads only its share, in place of a solve. */
#pragma once

#include "tasks/job.h"

extern const RdTask rdConvertTask;
