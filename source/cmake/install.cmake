include(CMakePackageConfigHelpers)

# Debug and Release have their own library and list of targets, and so can share a prefix.
set(config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/deal.IETI)
set_target_properties(deal.IETI PROPERTIES DEBUG_POSTFIX .g)
install(TARGETS deal.IETI EXPORT deal.IETI)
install(EXPORT deal.IETI NAMESPACE deal.IETI:: FILE targets_${DEAL_IETI_BUILD}.cmake
  DESTINATION ${config_directory})
install(DIRECTORY include/deal.IETI TYPE INCLUDE)
install(FILES LICENSE README.md CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

configure_file(source/cmake/deal.IETIConfig.cmake.in package/deal.IETIConfig.cmake @ONLY)
write_basic_package_version_file(package/deal.IETIConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES source/cmake/find_deal_ii.cmake ${PROJECT_BINARY_DIR}/package/deal.IETIConfig.cmake
  ${PROJECT_BINARY_DIR}/package/deal.IETIConfigVersion.cmake DESTINATION ${config_directory})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The deal.IETI authors")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # Beside the program's shared libraries: what a program that links the static library needs.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libdeal.ii-dev (>= ${DEAL_II_PACKAGE_VERSION}), libopenblas-dev, zlib1g-dev, libpugixml-dev")
  include(CPack)
endif()
