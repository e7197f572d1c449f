find_package(GTest REQUIRED)

# Open MPI wants leave to run as root and on more ranks than cores. Other MPIs ignore these.
set(mpi_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_mpi_yield_when_idle=1)

add_library(test_support STATIC support/main.cc)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC deal.IETI::deal.IETI GTest::gmock)
target_compile_definitions(test_support PUBLIC
  DEAL_IETI_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Each folder is one GoogleTest program, and one ctest test for each number of ranks given.
function(add_test_folder folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_support)
  add_test(NAME ${folder} COMMAND test_${folder})
  set_tests_properties(${folder} PROPERTIES ENVIRONMENT "${mpi_environment}" TIMEOUT 1200)
  foreach(n_ranks ${ARGN})
    add_test(NAME ${folder}.${n_ranks}_ranks
      COMMAND ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG} ${n_ranks}
              $<TARGET_FILE:test_${folder}> --gtest_filter=Parallel*)
    set_tests_properties(${folder}.${n_ranks}_ranks PROPERTIES
      ENVIRONMENT "${mpi_environment}" TIMEOUT 1200 PROCESSORS ${n_ranks})
  endforeach()
endfunction()

add_test_folder(core)
add_test_folder(solver 2 3 5)
add_test_folder(input)
add_test_folder(output 3)
add_test_folder(app)
add_dependencies(test_app ieti)
target_link_libraries(test_app PRIVATE ieti_app)
target_compile_definitions(test_app PRIVATE
  DEAL_IETI_PROGRAM="$<TARGET_FILE:ieti>" DEAL_IETI_MPIEXEC="${DEAL_II_MPIEXEC}")
