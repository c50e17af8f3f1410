target_sources(rdsnes_objects PRIVATE block_rows.c constraints.c jacobian.c kernel_registry.c law_registry.c operator.c)
target_sources(rdsnes_objects PRIVATE excerpt.c mass_flux.c rings.c turned_columns.c)

set(RDSNES_KERNELS "." CACHE STRING "Build only the kernels that match, such as euler_2_avx2, while working on a scheme")

# Each instruction set: the doubles in a vector, then its flags.
set(simd_scalar 1 -fno-tree-vectorize)
set(simd_baseline 2)
set(simd_names scalar baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(simd_avx2 4 -mavx2 -mfma)
  set(simd_avx512 8 -mavx512f -mavx512dq -mavx512vl -mfma)
  list(APPEND simd_names avx2 avx512)
endif()

# Compiles the descriptor in physics/LAW.h, whose function is Describe and the law's name in camel case.
function(rdsnes_descriptor law)
  set(describe Describe)
  string(REPLACE "_" ";" words ${law})
  foreach(word ${words})
    string(SUBSTRING ${word} 0 1 initial)
    string(SUBSTRING ${word} 1 -1 rest)
    string(TOUPPER ${initial} initial)
    string(APPEND describe ${initial}${rest})
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/rd_law_${law}.c)
  file(CONFIGURE OUTPUT ${source} CONTENT "#include \"physics/${law}.h\"
void (*const rd_law_${law})(RdLaw *law) = ${describe};
")
  target_sources(rdsnes_objects PRIVATE ${source})
endfunction()

function(rdsnes_kernel symbol law dim size simd)
  set(flags ${simd_${simd}})
  list(POP_FRONT flags width)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
  file(CONFIGURE OUTPUT ${source} CONTENT "#define RD_EQUATION \"physics/${law}.h\"
#define RD_DIM ${dim}
#define RD_SIZE ${size}
#define RD_WIDTH ${width}
#define RD_KERNEL_SYMBOL ${symbol}
#include \"residual/kernel_template.c\"
")
  target_sources(rdsnes_objects PRIVATE ${source})
  set_property(SOURCE ${source} TARGET_DIRECTORY rdsnes_objects
               PROPERTY COMPILE_OPTIONS -fno-math-errno -ffp-contract=fast ${flags})
endfunction()

# rdsnes_law(LAW DIMS d... [SIZES n...] [SIMD name...]) registers physics/LAW.h, and compiles its kernels for those
# dimensions. SIZES is for a law whose number of variables is known only at run time, and SIMD for one that gains
# nothing from the other instruction sets.
function(rdsnes_law law)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "DIMS;SIZES;SIMD")
  if(NOT given_SIZES)
    set(given_SIZES 0)
  endif()
  if(NOT given_SIMD)
    set(given_SIMD ${simd_names})
  endif()
  rdsnes_descriptor(${law})
  foreach(size ${given_SIZES})
    foreach(dim ${given_DIMS})
      foreach(simd ${given_SIMD})
        set(symbol rd_kernel_${law}_${dim}_${simd})
        if(size)
          string(APPEND symbol _${size})
        endif()
        if(symbol MATCHES "${RDSNES_KERNELS}")
          rdsnes_kernel(${symbol} ${law} ${dim} ${size} ${simd})
          string(APPEND kernel_list "RD_KERNEL(${law}, ${dim}, ${simd}, ${symbol})\n")
        endif()
      endforeach()
    endforeach()
  endforeach()
  set(kernel_list "${kernel_list}" PARENT_SCOPE)
  set(law_list "${law_list}RD_LAW(rd_law_${law})\n" PARENT_SCOPE)
endfunction()

# The registry. The first law is the default.
rdsnes_law(euler DIMS 1 2 3)
rdsnes_law(navier_stokes DIMS 2 3)
rdsnes_law(spalart_allmaras DIMS 2 3)
rdsnes_law(advection DIMS 1 2 3)
rdsnes_law(burgers DIMS 1 2 3)
rdsnes_law(shallow_water DIMS 1 2)
rdsnes_law(mhd DIMS 1 2 3)
rdsnes_law(relativistic DIMS 1 2 3)
rdsnes_law(given_flux DIMS 1 2 3 SIZES 1 2 3 4 5 6 7 8 9 10 11 12 SIMD scalar)

file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/kernel_list.h CONTENT "${kernel_list}")
file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/law_list.h CONTENT "${law_list}")
target_include_directories(rdsnes_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
