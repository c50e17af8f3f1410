target_sources(rdsnes_objects PRIVATE coarsen.c features.c)
target_sources(rdsnes_objects PRIVATE simplices.c collapse.c flip.c prolong.c)
target_sources(rdsnes_objects PRIVATE layers.c layer_cells.c layer_weights.c sheets.c)
target_sources(rdsnes_objects PRIVATE interface.c level.c loose.c)
