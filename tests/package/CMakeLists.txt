# A user's project, which installed.sh builds against an installed deal.IETI.
cmake_minimum_required(VERSION 3.22)
project(user CXX)

find_package(deal.IETI 1.0 REQUIRED)
add_library(code OBJECT ${SOURCE})
target_link_libraries(code deal.IETI::deal.IETI)

add_executable(alone $<TARGET_OBJECTS:code>)
target_link_libraries(alone deal.IETI::deal.IETI)

add_executable(with_setup_target ${SOURCE})
deal_ii_setup_target(with_setup_target ${DEAL_II_LIBRARY})
target_link_libraries(with_setup_target deal.IETI::deal.IETI)
