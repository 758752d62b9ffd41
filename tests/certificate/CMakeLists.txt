add_unit_tests(certificate
  conditions_test.cpp
  elliptic_check_test.cpp
  files_test.cpp
  reading_test.cpp
  verify_test.cpp
  writing_test.cpp
)
