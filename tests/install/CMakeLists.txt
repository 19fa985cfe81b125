add_shell_tests(Install install_test.sh PATHWISE_WERROR=${PATHWISE_WERROR})
