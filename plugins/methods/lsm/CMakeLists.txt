add_builtin_plugin(lsm)
