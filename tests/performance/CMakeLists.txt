# CHOLMOD, and MUMPS and BoomerAMG through deal.II's PETSc, are needed here and nowhere else.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)

foreach(benchmark peers elasticity adaptive_fe_q fe_q_beside_ml condensation ranks)
  add_executable(benchmark_${benchmark} ${benchmark}.cc)
  target_include_directories(benchmark_${benchmark} PRIVATE
    ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/source)
  target_include_directories(benchmark_${benchmark} SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
  target_link_libraries(benchmark_${benchmark} PRIVATE deal.IETI::deal.IETI ${CHOLMOD_LIBRARY})
  set_target_properties(benchmark_${benchmark} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
