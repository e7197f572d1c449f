# Used by the build and by the installed package, so that both see deal.II in the same way.

# Sets `result` to the deal.II library that suits CMAKE_BUILD_TYPE: DEBUG or RELEASE.
function(deal_ieti_choose_build result)
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  if(type STREQUAL "DEBUG")
    set(${result} DEBUG PARENT_SCOPE)
  else()
    set(${result} RELEASE PARENT_SCOPE)
  endif()
endfunction()

# Defines deal.IETI::deal.II, which carries the headers, definitions and libraries of one build.
macro(deal_ieti_find_deal_ii build)
  if(NOT deal.II_FOUND)
    find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR} ${DEAL_IETI_DEAL_II_HINT})
  endif()
  if(NOT deal.II_FOUND)
    message(FATAL_ERROR "deal.IETI needs deal.II 9.4 or later. Set DEAL_II_DIR to its prefix.")
  endif()
  deal_ieti_check_deal_ii(${build})
  if(NOT TARGET deal.IETI::deal.II)
    deal_ieti_import_deal_ii(${build})
  endif()
endmacro()

function(deal_ieti_check_deal_ii build)
  set(missing)
  foreach(feature MPI P4EST TRILINOS LAPACK ZLIB)
    if(NOT DEAL_II_WITH_${feature})
      list(APPEND missing DEAL_II_WITH_${feature})
    endif()
  endforeach()
  if(missing)
    list(JOIN missing ", " missing)
    message(FATAL_ERROR "deal.IETI needs a deal.II with ${missing}, "
                        "but the one in ${DEAL_II_PATH} was configured without.")
  endif()
  string(TOUPPER "${DEAL_II_BUILD_TYPE}" available)
  if(NOT available MATCHES ${build})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} has no ${build} library. "
                        "Set CMAKE_BUILD_TYPE to ${DEAL_II_BUILD_TYPE}.")
  endif()
endfunction()

# Sets `result` to those of the compiler's `flags` that choose the processor's instructions.
function(deal_ieti_processor_flags result flags)
  separate_arguments(flags UNIX_COMMAND "${flags}")
  list(FILTER flags INCLUDE REGEX "^-(m.|a?x[A-Z])")
  list(REMOVE_ITEM flags -mllvm)
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

function(deal_ieti_import_deal_ii build)
  add_library(deal.IETI::deal.II INTERFACE IMPORTED GLOBAL)
  if(NOT TARGET ${DEAL_II_TARGET_${build}})
    include(${DEAL_II_TARGET_CONFIG})
  endif()
  # The two libraries lay out their classes differently. CMake refuses a target that links both.
  foreach(kind DEBUG RELEASE)
    if(TARGET "${DEAL_II_TARGET_${kind}}")
      set_property(TARGET ${DEAL_II_TARGET_${kind}}
        PROPERTY INTERFACE_DEAL_II_DEBUG_OR_RELEASE ${kind})
      set_property(TARGET ${DEAL_II_TARGET_${kind}}
        APPEND PROPERTY COMPATIBLE_INTERFACE_STRING DEAL_II_DEBUG_OR_RELEASE)
    endif()
  endforeach()
  if(DEAL_II_PACKAGE_VERSION VERSION_LESS 9.5)
    # The imported targets of this version carry only libraries.
    target_include_directories(deal.IETI::deal.II SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
    target_compile_definitions(deal.IETI::deal.II
      INTERFACE ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${build}})
  endif()
  target_link_libraries(deal.IETI::deal.II INTERFACE ${DEAL_II_TARGET_${build}})

  # deal.II's classes depend on the width of its vectors and on its C++ standard, but its targets
  # need not pass either on. Its other flags, such as warnings, are left to the user.
  set(flags "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${build}}")
  deal_ieti_processor_flags(processor_flags "${flags}")
  if(processor_flags)
    list(JOIN processor_flags " " processor_flags)
    target_compile_options(deal.IETI::deal.II
      INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:SHELL:${processor_flags}>")
  endif()
  set(standard 17)
  if(flags MATCHES "-std=[a-z]+\\+\\+2[0a]")
    set(standard 20)
  elseif(flags MATCHES "-std=[a-z]+\\+\\+2[3b]")
    set(standard 23)
  endif()
  target_compile_features(deal.IETI::deal.II INTERFACE cxx_std_${standard})
endfunction()
