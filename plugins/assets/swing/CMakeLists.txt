add_builtin_plugin(swing)
