# cmake -P vector_flags.cmake
# Of deal.II's compiler flags, exactly those that choose the processor reach our users.
cmake_minimum_required(VERSION 3.22)
include(${CMAKE_CURRENT_LIST_DIR}/../../source/cmake/find_deal_ii.cmake)

function(expect flags expected)
  deal_ieti_processor_flags(found "${flags}")
  if(NOT "${found}" STREQUAL "${expected}")
    message(SEND_ERROR "From \"${flags}\" came \"${found}\", not \"${expected}\".")
  endif()
endfunction()

expect("-O2 -Wall -fopenmp-simd -ffile-prefix-map=/a-march=b" "")
expect("-fPIC -march=native -O2  -mno-avx512f -mfma" "-march=native;-mno-avx512f;-mfma")
expect("-mcpu=neoverse-v1 -msve-vector-bits=256" "-mcpu=neoverse-v1;-msve-vector-bits=256")
expect("-xHost -axCORE-AVX2 -x c++" "-xHost;-axCORE-AVX2")
expect("-mllvm -inline-threshold=9 -mavx2" "-mavx2")
