if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW) # Use Boost's own package files.
endif()
find_package(Boost REQUIRED COMPONENTS program_options)

file(GLOB app_sources CONFIGURE_DEPENDS *.cc paper/*.cc)
list(FILTER app_sources EXCLUDE REGEX "/main\\.cc$")

# All of the program but main(), so that tests can link it.
add_library(ieti_app STATIC ${app_sources})
deal_ieti_set_options(ieti_app)
target_include_directories(ieti_app PUBLIC ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(ieti_app PUBLIC deal.IETI PRIVATE pugixml::pugixml
  INTERFACE $<LINK_ONLY:Boost::program_options>)

target_precompile_headers(ieti_app REUSE_FROM deal.IETI)

# The program looks for the parameter files relative to itself, which keeps a prefix relocatable.
set(parameters_directory ${CMAKE_INSTALL_DATADIR}/deal.IETI/parameters)
file(RELATIVE_PATH from_program
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/deal.IETI/parameters)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/parameters ${PROJECT_BINARY_DIR}/parameters SYMBOLIC)
set_source_files_properties(paper/tables.cc PROPERTIES
  COMPILE_DEFINITIONS DEAL_IETI_INSTALLED_PARAMETERS="${from_program}")
set_source_files_properties(command_line.cc PROPERTIES
  COMPILE_DEFINITIONS DEAL_IETI_VERSION_TEXT="${PROJECT_VERSION}")

add_executable(ieti main.cc)
deal_ieti_set_options(ieti)
# Only the program chooses an allocator. The library leaves that to its host.
find_library(JEMALLOC_LIBRARY jemalloc)
if(JEMALLOC_LIBRARY)
  target_link_libraries(ieti PRIVATE ${JEMALLOC_LIBRARY})
endif()
target_link_libraries(ieti PRIVATE ieti_app)
set_target_properties(ieti PROPERTIES POSITION_INDEPENDENT_CODE OFF
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS ieti)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/parameters/ DESTINATION ${parameters_directory})
