add_layer(markets USES base data LIBRARIES Boost::headers)
