/* Finds the records of an indexed file: in order, by key and by RFA. */
#pragma once

#include "rmslib/indexed/database.h"

/* For the Organization. */
VmsStatus search_start(RmsStream *stream, bool at_end, RecordPlace *place);
VmsStatus search_scan(RmsStream *stream, const RecordPlace *from, bool is_past, Found *found);
VmsStatus search_locate(RmsStream *stream, const RmsRequest *request, Found *found);
VmsStatus search_qualify(RmsStream *stream, const RmsRequest *request, const Found *found);

/* The record with that id, or RMS$_DEL. It lasts until the next search by id. */
VmsStatus search_record(Database *database, uint64_t id, Row *row);
