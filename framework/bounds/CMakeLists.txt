find_path(PATHWISE_RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

add_layer(bounds USES base state LIBRARIES Boost::headers TBB::tbb)
target_include_directories(pathwise_bounds_objects SYSTEM PRIVATE ${PATHWISE_RANDOM123_INCLUDE_DIR})
