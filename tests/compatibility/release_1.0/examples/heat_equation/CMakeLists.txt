cmake_minimum_required(VERSION 3.22)
project(heat_equation CXX)

if(NOT TARGET deal.IETI::deal.IETI)
  find_package(deal.IETI 1.0 REQUIRED)
endif()
add_executable(heat_equation heat_equation.cc)
target_link_libraries(heat_equation deal.IETI::deal.IETI)
