#include "servers/program.hpp"

int main(int argc, char** argv) { return kelpie::RunProgram(argc, argv); }
