add_library(schemes_support OBJECT dense.c laws.c operators.c paper.c support.c)
target_link_libraries(schemes_support PRIVATE rdsnes_objects PkgConfig::CMOCKA)
target_compile_definitions(schemes_support PRIVATE RDSNES_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Eight lanes without the AVX-512 flags, so that their shuffles are checked on any processor. The Jacobian blocks of
# these two fill whole vectors, and leave a remainder.
foreach(equation euler shallow_water)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/eight_lanes_${equation}_2.c)
  file(CONFIGURE OUTPUT ${source} CONTENT "#define RD_EQUATION \"physics/${equation}.h\"
#define RD_DIM 2
#define RD_WIDTH 8
#define RD_KERNEL_SYMBOL eight_lanes_${equation}_2
#include \"residual/kernel_template.c\"
")
  target_sources(schemes_support PRIVATE ${source})
  set_property(SOURCE ${source} PROPERTY COMPILE_OPTIONS -Og -fno-math-errno -Wno-psabi -Wno-maybe-uninitialized)
endforeach()

foreach(name properties slow_and_viscous transcription relaxation jacobian parts multigrid continuation)
  rdsnes_unit_test(schemes_${name} test_${name}.c $<TARGET_OBJECTS:schemes_support>)
endforeach()

# Open MPI refuses root, and more ranks than cores, unless told otherwise.
foreach(name jacobian parts)
  add_test(NAME schemes_${name}_two_ranks COMMAND ${MPIEXEC_EXECUTABLE} -n 2 $<TARGET_FILE:schemes_${name}>)
  set_property(TEST schemes_${name}_two_ranks PROPERTY ENVIRONMENT OMPI_ALLOW_RUN_AS_ROOT=1
               OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
               OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_btl_vader_single_copy_mechanism=none
               PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)
  set_property(TEST schemes_${name}_two_ranks PROPERTY TIMEOUT 300)
endforeach()
