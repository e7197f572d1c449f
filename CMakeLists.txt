cmake_minimum_required(VERSION 3.22)

if(NOT DEFINED CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug or Release")
endif()
project(deal.IETI VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Adaptive multi-patch spline solver (IETI-DP) for deal.II")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

option(DEAL_IETI_BUILD_TESTS "Build the tests and examples" ${PROJECT_IS_TOP_LEVEL})
option(DEAL_IETI_BUILD_BENCHMARKS "Build the benchmarks beside other solvers" OFF)
option(DEAL_IETI_WARNINGS_AS_ERRORS "Stop at any warning in source/" OFF)

# The default linker takes most of a minute to go through deal.II's dependencies, and gold seconds.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_EXE_LINKER_FLAGS MATCHES "-fuse-ld")
  include(CheckLinkerFlag)
  check_linker_flag(CXX -fuse-ld=gold DEAL_IETI_HAVE_GOLD)
  add_link_options($<$<BOOL:${DEAL_IETI_HAVE_GOLD}>:-fuse-ld=gold>)
endif()

# Going through deal.II's headers takes longer than compiling most of our files, so these are
# joined in batches. Without precompiled headers the default is to build file by file.
if(NOT DEFINED CMAKE_UNITY_BUILD AND NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
  set(CMAKE_UNITY_BUILD ON)
endif()
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
endif()
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(-Wno-subobject-linkage) # GCC takes a joined file for a header.
endif()

include(GNUInstallDirs)
include(source/cmake/find_deal_ii.cmake)
deal_ieti_choose_build(DEAL_IETI_BUILD)
deal_ieti_find_deal_ii(${DEAL_IETI_BUILD})

add_subdirectory(source)
include(source/cmake/install.cmake)

if(DEAL_IETI_BUILD_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
if(DEAL_IETI_BUILD_BENCHMARKS)
  add_subdirectory(tests/performance)
endif()
