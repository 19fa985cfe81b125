add_builtin_plugin(storage)
