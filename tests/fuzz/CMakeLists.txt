# The libFuzzer targets, a project of their own because they need Clang. See docs/contributing.md.
cmake_minimum_required(VERSION 3.22)
project(deal.IETI.fuzz LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 17)
get_filename_component(root ../.. ABSOLUTE)
include(${root}/source/cmake/find_deal_ii.cmake)
deal_ieti_find_deal_ii(RELEASE)
find_package(pugixml REQUIRED)

set(sources
  base/banded_rows base/blas_threads base/exceptions base/nearest_name base/text base/thread*
  base/vector_kernels
  splines/* grid/box_search grid/face_* grid/geometry* grid/overlap* grid/patch_shape
  grid/periodic_sides grid/rigid_motions grid/side_matching drawing/* physics/magnetostatics/bh_curve
  io/cell_* io/code_pages io/dxf_* io/femm_* io/gmsh_* io/line_reader io/patch_file io/read_*
  io/text_file io/to_geometry io/xml_file expression/*
  app/dependent_defaults app/diffusion_entries app/elasticity_entries app/entries* app/entry_table
  app/formulas app/geometry_path app/job_lists app/job_magnetic_* app/lists app/parameter_file
  app/parameter_tree app/sweep_entries)
list(TRANSFORM sources REPLACE ".+" "${root}/source/\\0.cc")
file(GLOB sources CONFIGURE_DEPENDS ${sources})

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_library(readers STATIC ${sources})
target_include_directories(readers PUBLIC ${root}/include ${root}/source)
set_target_properties(readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(readers PUBLIC -O1 -gline-tables-only ${sanitizers})
target_compile_definitions(readers PUBLIC _GLIBCXX_ASSERTIONS)
target_link_options(readers PUBLIC ${sanitizers})
target_link_libraries(readers PUBLIC deal.IETI::deal.II pugixml::pugixml ${CMAKE_DL_LIBS})

foreach(target geometry expression parameters dxf femm)
  add_executable(fuzz_${target} ${target}.cc)
  target_link_libraries(fuzz_${target} PRIVATE readers)
endforeach()
