"""What CMake fills in."""
VERSION = "@PROJECT_VERSION@"
LIBRARY = "@package_to_library@"  # from this folder
