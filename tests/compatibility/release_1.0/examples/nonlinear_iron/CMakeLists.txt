cmake_minimum_required(VERSION 3.22)
project(nonlinear_iron CXX)

if(NOT TARGET deal.IETI::deal.IETI)
  find_package(deal.IETI 1.0 REQUIRED)
endif()
add_executable(nonlinear_iron nonlinear_iron.cc)
target_link_libraries(nonlinear_iron deal.IETI::deal.IETI)
