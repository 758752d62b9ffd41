add_unit_tests(prover checkpoint_test.cpp prove_test.cpp task_graph_test.cpp)
