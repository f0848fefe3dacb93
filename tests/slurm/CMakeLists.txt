add_test(NAME slurm WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
         COMMAND ${KINFLUX_PYTHON} -B cluster.py
                 ${KINFLUX_PYTHON} -B -m pytest -q -p no:cacheprovider test_jobs.py)
set_tests_properties(slurm PROPERTIES LABELS slurm SKIP_RETURN_CODE 77 TIMEOUT 400 COST 60 ENVIRONMENT
                     "KINFLUX_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/program")
