# The programs of release 1.0, as a user's project. See README.md.
cmake_minimum_required(VERSION 3.22)
project(compatibility CXX)

if(NOT TARGET deal.IETI::deal.IETI)
  find_package(deal.IETI 1.0 REQUIRED)
endif()
add_executable(public_names release_1.0/public_names.cc)
target_link_libraries(public_names deal.IETI::deal.IETI)
target_compile_options(public_names PRIVATE -O0)

add_subdirectory(release_1.0/examples examples)
