add_shell_tests(Install install_test.sh)
