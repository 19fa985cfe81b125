add_test_program(lp quick pathwise_test_model)
