C     Calls the routines of calc.mar.
C
C         macro32 link --host calc.def calc.mar
C         gfortran main.f calc.o $(pkg-config --cflags --libs macro32)
C
      PROGRAM MAIN
      INTEGER TWICE, COUNTS(3), CALLS
      INTEGER*8 SUM
      REAL PRICES(4), LARGEST
      CHARACTER*5 WORD
      EXTERNAL REPORT
      COMMON /STATS/ CALLS, LARGEST
      DATA COUNTS /2000000000, 2000000000, -7/
      DATA PRICES /1.5, 8.0, 2.25, 4.0/

      CALL TOTAL(3, COUNTS, SUM)
      PRINT '(A, I0)', 'total: ', SUM
      PRINT '(A, I0)', 'twice 21: ', TWICE(%VAL(21))
      WORD = 'macro'
      CALL UPPER(WORD)
      PRINT '(2A)', 'upper: ', WORD
      CALL SCALE(4, 2.0, PRICES)
      CALL ABOVE(4, PRICES, 5.0, REPORT)
      PRINT '(I0, A, F0.2)', CALLS, ' calls; largest ', LARGEST
      END

      SUBROUTINE REPORT(POSITION, VALUE)
      INTEGER POSITION
      REAL VALUE
      PRINT '(A, I0, A, F0.2)', 'price ', POSITION, ' is ', VALUE
      END
