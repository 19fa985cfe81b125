add_builtin_plugin(static)
