cmake_minimum_required(VERSION 3.22)
project(fe_q_subdomains CXX)

if(NOT TARGET deal.IETI::deal.IETI)
  find_package(deal.IETI 1.0 REQUIRED)
endif()
add_executable(fe_q_subdomains fe_q_subdomains.cc)
target_link_libraries(fe_q_subdomains deal.IETI::deal.IETI)
