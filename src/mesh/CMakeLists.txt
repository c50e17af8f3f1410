target_sources(rdsnes_objects PRIVATE composite.c cuts.c derived.c description.c face_table.c graph.c lines.c local.c
                                      node_map.c ordering.c pieces.c seams.c stars.c transfer.c transfer_walls.c
                                      tree.c twins.c unroll.c wall_cut.c wall_distance.c wall_order.c)
target_sources(rdsnes_objects PRIVATE anchors.c bisect.c distribute.c graph_partition.c interpolation.c partition.c
                                      portion.c sample.c share.c sketch.c spread_graph.c subset.c)
add_subdirectory(raw)
add_subdirectory(read)
add_subdirectory(refine)
add_subdirectory(remesh)
add_subdirectory(coarsen)
add_subdirectory(fit)
add_subdirectory(store)
