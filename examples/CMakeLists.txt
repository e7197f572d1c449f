foreach(example poisson l_shape heat_equation nonlinear_iron neo_hookean fe_q_subdomains
    fe_q_elasticity)
  add_subdirectory(${example})
endforeach()
