#include "app/program.h"

int main(int argc, char** argv) { return ttlscope::runProgram(argc, argv, nullptr); }
