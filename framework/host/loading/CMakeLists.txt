pathwise_add_library(loading)
target_compile_definitions(pathwise_loading PRIVATE BOOST_DLL_USE_STD_FS)
target_link_libraries(pathwise_loading
  PRIVATE pathwise_evaluation pathwise_readers Boost::headers ${CMAKE_DL_LIBS})
