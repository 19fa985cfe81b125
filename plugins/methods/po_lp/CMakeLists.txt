add_builtin_plugin(po_lp)
