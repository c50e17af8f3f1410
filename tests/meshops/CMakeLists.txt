add_library(meshops_support OBJECT support.c ring.c spread.c)
target_link_libraries(meshops_support PRIVATE rdsnes_objects PkgConfig::CMOCKA)
target_compile_definitions(meshops_support PRIVATE RDSNES_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

foreach(name geometries transfer coarsen layers refine remesh extrapolation pieces slab_arrays wall_distance wall_order report
             shares store)
  rdsnes_unit_test(test_meshops_${name} test_${name}.c $<TARGET_OBJECTS:meshops_support>)
endforeach()

# Open MPI refuses root, and more ranks than cores, unless told otherwise.
foreach(name wall_distance shares store)
  set(test test_meshops_${name}_three_ranks)
  add_test(NAME ${test} COMMAND ${MPIEXEC_EXECUTABLE} -n 3 $<TARGET_FILE:test_meshops_${name}>)
  set_property(TEST ${test} PROPERTY ENVIRONMENT OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
               OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
               OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
               OMPI_MCA_btl_vader_single_copy_mechanism=none)
  set_property(TEST ${test} PROPERTY TIMEOUT 300)
endforeach()

target_compile_definitions(test_meshops_refine PRIVATE RDSNES_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
