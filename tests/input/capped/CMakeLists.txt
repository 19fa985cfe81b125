# Not quick: AddressSanitizer changes the memory in use, and cannot run under a limit on it.
add_test_program(capped slow pathwise_test_support)
