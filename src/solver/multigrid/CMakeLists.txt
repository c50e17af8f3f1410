target_sources(rdsnes_objects PRIVATE aggregate.c block_kernels.c compact.c fill.c level.c overlap.c pc.c)
target_sources(rdsnes_objects PRIVATE describe.c stable_factors.c sweep_order.c)

# A column of a block fills half an AVX2 register, or a whole one, so wider vectors gain nothing.
set(simd_names baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(flags_avx2 -mavx2 -mfma)
  list(APPEND simd_names avx2)
endif()
foreach(size RANGE 1 12)
  foreach(simd ${simd_names})
    set(source ${CMAKE_CURRENT_BINARY_DIR}/rd_blocks_${size}_${simd}.c)
    file(CONFIGURE OUTPUT ${source} CONTENT "#define RD_BLOCK ${size}
#define RD_BLOCK_SYMBOL rd_blocks_${size}_${simd}
#include \"solver/multigrid/block_template.c\"
")
    target_sources(rdsnes_objects PRIVATE ${source})
    set_property(SOURCE ${source} TARGET_DIRECTORY rdsnes_objects
                 PROPERTY COMPILE_OPTIONS -O3 -ffp-contract=fast ${flags_${simd}})
  endforeach()
endforeach()
