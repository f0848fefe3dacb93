#include <stddef.h>

#include <kinflux/kinflux.h>

int main(int argc, char **argv) { return kinflux_main(argc, argv, NULL); }
