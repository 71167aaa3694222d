/* The items of $GETDVI. */
#pragma once

#include "runtime/information/items.h"

extern const ItemTable device_items;
