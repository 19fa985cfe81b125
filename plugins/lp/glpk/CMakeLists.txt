find_library(GLPK_LIBRARY glpk REQUIRED)
add_builtin_plugin(glpk ${GLPK_LIBRARY})
