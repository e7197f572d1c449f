find_package(GTest REQUIRED)
find_package(PNG REQUIRED)
find_package(pugixml REQUIRED)

# Open MPI wants leave to run as root and on more ranks than cores. Other MPIs ignore these.
set(mpi_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_mpi_yield_when_idle=1)

add_library(test_support STATIC support/main.cc)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(test_support PUBLIC deal.IETI::deal.IETI GTest::gmock)
target_compile_definitions(test_support PUBLIC DEAL_IETI_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The library does the work, so optimising the tests would only slow the build.
target_compile_options(test_support PUBLIC -O0)
target_precompile_headers(test_support PRIVATE <gmock/gmock.h> <deal.II/fe/fe_values.h> <filesystem>)

# Each folder is one GoogleTest program.
foreach(folder core solver input output app)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_support)
  target_precompile_headers(test_${folder} REUSE_FROM test_support)
endforeach()

# A ctest test that runs the cases of a folder that match a filter, on a number of ranks.
function(add_cases name folder n_ranks filter)
  if(n_ranks GREATER 1)
    set(launcher ${DEAL_II_MPIEXEC} ${DEAL_II_MPIEXEC_NUMPROC_FLAG} ${n_ranks})
  endif()
  add_test(NAME ${name} COMMAND ${launcher} $<TARGET_FILE:test_${folder}> --gtest_filter=${filter})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${mpi_environment}" TIMEOUT 1200
    PROCESSORS ${n_ranks} FAIL_REGULAR_EXPRESSION "Running 0 tests")
endfunction()

add_cases(core core 1 *)
add_cases(solver solver 1 -Long/*)
add_cases(solver.long solver 1 Long/*)
foreach(n_ranks 2 3 5)
  add_cases(solver.${n_ranks}_ranks solver ${n_ranks} Parallel*)
endforeach()
add_cases(input input 1 *)
add_cases(output output 1 *)
add_cases(output.3_ranks output 3 Parallel*)
add_cases(app app 1 -Example.*:Long*)
add_cases(app.long app 1 Long*)

add_test(NAME vector_flags
  COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/package/vector_flags.cmake)

# The library looks its stand-ins for MKL and BLIS up by name.
target_link_options(test_core PRIVATE -rdynamic)
add_dependencies(test_app ieti)
target_link_libraries(test_app PRIVATE ieti_app)
target_link_libraries(test_output PRIVATE PNG::PNG pugixml::pugixml)
target_compile_definitions(test_app PRIVATE
  DEAL_IETI_PROGRAM="$<TARGET_FILE:ieti>" DEAL_IETI_MPIEXEC="${DEAL_II_MPIEXEC}"
  DEAL_IETI_EXAMPLES="${PROJECT_BINARY_DIR}/examples")
foreach(example poisson l_shape heat_equation nonlinear_iron neo_hookean fe_q_subdomains
    fe_q_elasticity)
  add_dependencies(test_app ${example})
  add_cases(example.${example} app 1 Example.${example})
endforeach()
