add_builtin_plugin(option)
