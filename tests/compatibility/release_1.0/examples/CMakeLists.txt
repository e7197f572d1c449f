foreach(example poisson l_shape heat_equation nonlinear_iron fe_q_subdomains)
  add_subdirectory(${example})
endforeach()
