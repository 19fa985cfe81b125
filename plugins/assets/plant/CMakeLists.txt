add_builtin_plugin(plant)
