find_package(ZLIB 1.2.9 REQUIRED)
find_package(pugixml REQUIRED)

function(deal_ieti_set_options target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Woverloaded-virtual -fopenmp-simd -fno-math-errno -ffp-contract=fast
    $<$<CONFIG:>:-O3> # A host project without a build type should not get a slow solver.
    $<$<BOOL:${DEAL_IETI_WARNINGS_AS_ERRORS}>:-Werror>)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
endfunction()

set(layers base expression splines grid drawing fe lac solver numerics physics/* io report)
list(TRANSFORM layers APPEND /*.cc OUTPUT_VARIABLE patterns)
file(GLOB library_sources CONFIGURE_DEPENDS ${patterns})

add_library(deal.IETI STATIC ${library_sources})
add_library(deal.IETI::deal.IETI ALIAS deal.IETI)
deal_ieti_set_options(deal.IETI)
target_include_directories(deal.IETI PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(deal.IETI PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(deal.IETI PUBLIC deal.IETI::deal.II PRIVATE ZLIB::ZLIB pugixml::pugixml ${CMAKE_DL_LIBS})

include(cmake/trilinos_stack.cmake)
deal_ieti_add_trilinos_stack(deal.IETI)

# The program shares this header, and so must keep to the library's compiler options.
target_precompile_headers(deal.IETI PRIVATE
  <deal.II/base/function.h> <deal.II/base/mpi.h> <deal.II/base/multithread_info.h>
  <deal.II/lac/solver_control.h> <deal.II/lac/vector.h> <filesystem>)

if(PROJECT_IS_TOP_LEVEL OR DEAL_IETI_BUILD_TESTS)
  add_subdirectory(app)
endif()
