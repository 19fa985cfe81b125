add_layer(fitting USES base state)
