/* Compiles the language of DEC's Message utility to an object with DEC's symbols and sections. */
#pragma once

#include "project/module.h"

ModuleCompiler messages_compile;
