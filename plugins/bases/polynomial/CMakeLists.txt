add_builtin_plugin(polynomial hwy::hwy)
