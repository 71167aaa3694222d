/* The items of $GETJPI and $GETSYI. */
#pragma once

#include "runtime/information/items.h"

extern const ItemTable process_items, system_items;
