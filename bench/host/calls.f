C     usage: calls KIND COUNT. As calls.c, for two of its kinds.
      PROGRAM CALLS
      IMPLICIT INTEGER (A-Z)
      CHARACTER*12 KIND, DIGITS
      CALL GET_COMMAND_ARGUMENT(1, KIND)
      CALL GET_COMMAND_ARGUMENT(2, DIGITS)
      READ (DIGITS, *) COUNT
      SUM = 0
      IF (KIND .EQ. 'references') THEN
        DO I = 1, COUNT
          CALL ADD(SUM, 2, SUM)
        END DO
      ELSE
        DO I = 1, COUNT
          SUM = SUM + LENGTH('ab')
        END DO
      END IF
      PRINT '(I0)', SUM
      END
