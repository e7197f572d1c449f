cmake_minimum_required(VERSION 3.22)
project(fe_q_elasticity CXX)

if(NOT TARGET deal.IETI::deal.IETI)
  find_package(deal.IETI 1.0 REQUIRED)
endif()
add_executable(fe_q_elasticity fe_q_elasticity.cc)
target_link_libraries(fe_q_elasticity deal.IETI::deal.IETI)
