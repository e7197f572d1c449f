cmake_minimum_required(VERSION 3.22)
project(poisson CXX)

if(NOT TARGET deal.IETI::deal.IETI)
  find_package(deal.IETI 1.0 REQUIRED)
endif()
add_executable(poisson poisson.cc)
target_link_libraries(poisson deal.IETI::deal.IETI)
configure_file(ring.xml ring.xml COPYONLY)
