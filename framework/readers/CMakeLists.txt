pathwise_add_library(readers)
target_link_libraries(pathwise_readers PRIVATE Boost::headers)
