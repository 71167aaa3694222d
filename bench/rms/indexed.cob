*> The peer of indexed.mar. The arguments: the operation, then RECORDS, STEP and GROUPS.
IDENTIFICATION DIVISION.
PROGRAM-ID. peer.
ENVIRONMENT DIVISION.
INPUT-OUTPUT SECTION.
FILE-CONTROL.
    SELECT bench ASSIGN TO "peer.idx" ORGANIZATION INDEXED ACCESS DYNAMIC
        RECORD KEY key-0 ALTERNATE RECORD KEY key-1 WITH DUPLICATES.
DATA DIVISION.
FILE SECTION.
FD bench.
01 bench-record.
    05 key-0 PIC 9(10).
    05 key-1 PIC 9(10).
    05 record-number BINARY-LONG.
    05 update-count BINARY-LONG.
    05 padding-bytes PIC X(72).
WORKING-STORAGE SECTION.
01 operation PIC X(6).
01 argument PIC X(12).
01 record-count BINARY-LONG.
01 step-size BINARY-LONG.
01 group-count BINARY-LONG.
01 present-number BINARY-LONG VALUE 0.
01 key-offset BINARY-LONG VALUE 0.
01 key-value BINARY-LONG.
01 total BINARY-DOUBLE VALUE 0.
PROCEDURE DIVISION.
    ACCEPT operation FROM ARGUMENT-VALUE
    ACCEPT argument FROM ARGUMENT-VALUE
    MOVE FUNCTION NUMVAL(argument) TO record-count
    ACCEPT argument FROM ARGUMENT-VALUE
    MOVE FUNCTION NUMVAL(argument) TO step-size
    ACCEPT argument FROM ARGUMENT-VALUE
    MOVE FUNCTION NUMVAL(argument) TO group-count
    EVALUATE operation
        WHEN "LOAD"
            OPEN OUTPUT bench
            MOVE ALL "x" TO padding-bytes
            PERFORM put-record record-count TIMES
        WHEN "ADD"
            OPEN I-O bench
            MOVE ALL "x" TO padding-bytes
            MOVE 1 TO key-offset
            PERFORM put-record record-count TIMES
        WHEN "UPDATE"
            OPEN I-O bench
            PERFORM update-record record-count TIMES
        WHEN "GET"
            OPEN INPUT bench
            PERFORM get-record record-count TIMES
        WHEN OTHER
            OPEN INPUT bench
            PERFORM scan-record record-count TIMES
    END-EVALUATE
    CLOSE bench
    MOVE FUNCTION MOD(total, 1000000000) TO key-0
    DISPLAY key-0
    STOP RUN.

advance.
    ADD step-size TO present-number
    IF present-number >= record-count
        SUBTRACT record-count FROM present-number
    END-IF
    MOVE key-offset TO key-value
    ADD present-number TO key-value
    ADD present-number TO key-value
    MOVE key-value TO key-0.

put-record.
    PERFORM advance
    MOVE FUNCTION MOD(present-number, group-count) TO key-1
    MOVE present-number TO record-number
    WRITE bench-record
    ADD record-number TO total.

get-record.
    PERFORM advance
    READ bench KEY IS key-0
    ADD record-number TO total.

update-record.
    PERFORM get-record
    ADD 1 TO update-count
    REWRITE bench-record.

scan-record.
    READ bench NEXT
    ADD record-number TO total.
