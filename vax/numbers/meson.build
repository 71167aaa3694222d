sources += files('decimal_digits.c', 'float.c', 'float_arithmetic.c', 'float_shortest.c',
                 'float_text.c', 'foreign_float.c')
