cmake_minimum_required(VERSION 3.22)
project(l_shape CXX)

if(NOT TARGET deal.IETI::deal.IETI)
  find_package(deal.IETI 1.0 REQUIRED)
endif()
add_executable(l_shape l_shape.cc)
target_link_libraries(l_shape deal.IETI::deal.IETI)
