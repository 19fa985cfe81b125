add_layer(state USES base LIBRARIES hwy::hwy)
