        .TITLE      TALLY_MESSAGES
        .FACILITY   TALLY, 1

        .SEVERITY   INFORMATIONAL
        TOTAL       <!AS has !UL record!%S> /FAO_COUNT=2

        .SEVERITY   ERROR
        OPENIN      <cannot read !AS> /FAO_COUNT=1
        .END
