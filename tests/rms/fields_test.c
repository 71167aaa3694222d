/* The table of control block fields. */
#include <string.h>

#include "runtime/rms/fields.h"
#include "tests/harness/unit.h"
#include "vax/vms.h"

/* The letter after the dollar sign gives a plain field's size. */
static void check_size(const BlockField *field)
{
    static const uint8_t sizes[] = {['B'] = 1, ['W'] = 2, ['L'] = 4, ['Q'] = 8, ['P'] = 8};
    if (field->kind != FIELD_BYTES && field->kind != FIELD_WORDS && field->kind != FIELD_COUNTED)
        assert_int_equal(field->size, sizes[(uint8_t)strchr(field->name, '$')[1]]);
}

TEST(fields_have_their_sizes_and_do_not_overlap)
{
    unsigned count = 0;
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        const BlockLayout *layout = block_layout((uint8_t)code);
        uint8_t uses[UINT8_MAX] = {0};
        for (size_t i = 0; layout && i < 2; i++) {
            for (const BlockField *field = layout->fields[i]; field && field->name; field++) {
                check_size(field);
                assert_true(!field->values ==
                            (field->kind != FIELD_OPTIONS && field->kind != FIELD_CHOICE));
                for (unsigned at = field->offset; at < field->offset + field->size; at++)
                    assert_int_equal(uses[at]++, 0);
            }
        }
        count += layout != NULL;
    }
    assert_int_equal(count, 17);
    assert_string_equal(block_layout(XAB$C_KEY)->name, "XABKEY");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_have_their_sizes_and_do_not_overlap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
