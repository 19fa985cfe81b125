# --verify tests a price model with the ridge functions of fitting/.
add_layer(studies USES bounds markets fitting)
target_compile_options(pathwise_studies_objects PRIVATE $<$<NOT:$<CONFIG:Sanitize>>:-fopenmp-simd>)
