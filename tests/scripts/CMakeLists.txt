add_shell_tests(Scripts scripts_test.sh)
