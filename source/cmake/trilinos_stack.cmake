# Gives `target` the DistributedMatrix of one of Trilinos' two stacks. Both come from the Trilinos
# that deal.II was built with.

set(DEAL_IETI_TRILINOS_STACK auto CACHE STRING "Epetra, Tpetra, or auto for Epetra where it exists")
set_property(CACHE DEAL_IETI_TRILINOS_STACK PROPERTY STRINGS auto Epetra Tpetra)

function(deal_ieti_add_trilinos_stack target)
  set(prefixes ${DEAL_II_TRILINOS_DIR} ${TRILINOS_DIR} $ENV{TRILINOS_DIR} ${DEAL_II_PATH})
  set(stack ${DEAL_IETI_TRILINOS_STACK})
  if(stack STREQUAL auto)
    find_file(DEAL_IETI_ML_HEADER ml_MultiLevelPreconditioner.h
      HINTS ${DEAL_II_INCLUDE_DIRS} ${prefixes} PATH_SUFFIXES trilinos include include/trilinos)
    mark_as_advanced(DEAL_IETI_ML_HEADER)
    set(stack Tpetra)
    if(DEAL_IETI_ML_HEADER)
      set(stack Epetra)
    endif()
  endif()
  if(NOT stack MATCHES "^(Epetra|Tpetra)$")
    message(FATAL_ERROR "DEAL_IETI_TRILINOS_STACK is \"${stack}\", but must be auto, Epetra or Tpetra.")
  endif()
  message(STATUS "deal.IETI uses Trilinos' ${stack} stack")

  string(TOLOWER ${stack} folder)
  set(source ${PROJECT_SOURCE_DIR}/source/solver/${folder}/distributed_matrix.cc)
  target_sources(${target} PRIVATE ${source})
  if(stack STREQUAL Epetra)
    return()
  endif()

  # The work is done in Trilinos' libraries, and optimising its headers would take minutes.
  set_source_files_properties(${source} PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -O0)
  foreach(name muelu-adapters muelu amesos2 tpetra)
    find_library(DEAL_IETI_${name}_LIBRARY NAMES ${name} trilinos_${name}
      HINTS ${prefixes} PATH_SUFFIXES lib lib64)
    mark_as_advanced(DEAL_IETI_${name}_LIBRARY)
    if(NOT DEAL_IETI_${name}_LIBRARY)
      message(FATAL_ERROR "deal.IETI needs a Trilinos with Epetra, Amesos and ML, or with Tpetra, "
                          "Amesos2 and MueLu, but found no library ${name}. Set TRILINOS_DIR to its prefix.")
    endif()
    target_link_libraries(${target} PRIVATE ${DEAL_IETI_${name}_LIBRARY})
  endforeach()
endfunction()
