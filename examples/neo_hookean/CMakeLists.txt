cmake_minimum_required(VERSION 3.22)
project(neo_hookean CXX)

if(NOT TARGET deal.IETI::deal.IETI)
  find_package(deal.IETI 1.0 REQUIRED)
endif()
add_executable(neo_hookean neo_hookean.cc)
target_link_libraries(neo_hookean deal.IETI::deal.IETI)
