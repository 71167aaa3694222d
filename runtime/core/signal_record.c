#include "runtime/core/signal_record.h"

#include "vm/memory.h"

Address signal_record_array(Address record)
{
    return record + sizeof(SignalRecord);
}

bool signal_record_read(const Vm *vm, Address address, SignalRecord *record)
{
    const uint8_t *bytes = vm_readable(vm, address, sizeof *record);
    if (bytes)
        memcpy(record, bytes, sizeof *record);
    return bytes && record->count - 3 < SIGNAL_MOST_ARGUMENTS;
}

bool signal_record_is_after_instruction(const Vm *vm, Address record)
{
    SignalRecord fields;
    return signal_record_read(vm, record, &fields) && !(fields.flags & SIGNAL_IS_FAULT);
}
