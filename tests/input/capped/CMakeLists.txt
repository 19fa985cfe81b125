# Not quick, since AddressSanitizer cannot run under a limit on the address space.
add_test_program(capped slow pathwise_test_support)
