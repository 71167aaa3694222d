/* Item lists, by which many services take their requests and return their answers. */
#pragma once

#include "runtime/core/call.h"

/* An entry: length and code words, buffer address, address of returned length. */
typedef struct {
    uint16_t size, code;
    Address buffer, length;
} Item;

/* Reads the entry at *list and moves past it. False at the end of the list. */
bool guest_next_item(Call *call, Address *list, Item *item);

/* Stores as much of the value as fits, and its length. False if it was cut short. */
bool guest_set_item(Call *call, const Item *item, Text value);
bool guest_set_item_long(Call *call, const Item *item, uint32_t value);
