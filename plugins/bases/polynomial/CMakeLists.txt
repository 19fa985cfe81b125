add_builtin_plugin(polynomial pathwise_numerics hwy::hwy)
