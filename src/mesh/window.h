/* The part of a plane that a picture shows. */
#pragma once

typedef struct {
  double low[2], high[2];
  double spot; /* the side of the smallest square that can be told from the next */
} RdWindow;
