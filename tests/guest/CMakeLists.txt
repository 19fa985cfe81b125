find_library(GLPK_LIBRARY glpk REQUIRED)
add_test_program(guest slow pathwise_run pathwise_test_support PkgConfig::OpenBLAS ${GLPK_LIBRARY}
  TBB::tbb)

# Again on each of Debian's other variants of OpenBLAS that is installed.
foreach(variant openmp serial)
  set(folder /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-${variant})
  if(IS_DIRECTORY ${folder})
    add_test(NAME Guest.OpenBlas.${variant} COMMAND guest_tests --gtest_filter=*Blas*)
    set_tests_properties(Guest.OpenBlas.${variant} PROPERTIES
      LABELS slow ENVIRONMENT "LD_LIBRARY_PATH=${folder};EXPECTED_OPENBLAS=${variant}")
  endif()
endforeach()
