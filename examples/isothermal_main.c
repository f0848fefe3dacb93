// The whole command line, with one more equation:
//
//     mpirun -n 2 isothermal run isothermal.yaml
//     isothermal eoc isothermal.yaml -sizes 16,32 -reference 128
#include <kinflux/kinflux.h>

extern const KinfluxEquation isothermal;

int main(int argc, char **argv) { return kinflux_main(argc, argv, &isothermal); }
