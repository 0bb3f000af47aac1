tightknit_unit_test(client_test ${CMAKE_CURRENT_SOURCE_DIR} tightknit_cli)
