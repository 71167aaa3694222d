/* Reads and fills NAM and NAML blocks. A NAML begins with all the fields of a NAM. */
#include "runtime/rms/name_block.h"

#define LONG_FIELD_FOLLOWS UINT32_MAX

enum {
    MOST_RELATED_NAMES = 255
};

/* The fields of one of the four string buffers. */
typedef struct {
    unsigned address, capacity, length;
    bool is_long; /* the sizes are longwords, not bytes */
    VmsStatus bad_address, too_small;
} StringFields;

static const StringFields short_expanded = {NAM$L_ESA, NAM$B_ESS, NAM$B_ESL,
                                            false,     RMS$_ESA,  RMS$_ESS};
static const StringFields short_resultant = {NAM$L_RSA, NAM$B_RSS, NAM$B_RSL,
                                             false,     RMS$_RST,  RMS$_RSS};
static const StringFields long_expanded = {
    NAML$L_LONG_EXPAND, NAML$L_LONG_EXPAND_ALLOC, NAML$L_LONG_EXPAND_SIZE, true, RMS$_ESA,
    RMS$_NAMLESS};
static const StringFields long_resultant = {
    NAML$L_LONG_RESULT, NAML$L_LONG_RESULT_ALLOC, NAML$L_LONG_RESULT_SIZE, true, RMS$_RST,
    RMS$_NAMLRSS};
static const StringFields file_system_name = {NAML$L_FILESYS_NAME,      NAML$L_FILESYS_NAME_ALLOC,
                                              NAML$L_FILESYS_NAME_SIZE, true,
                                              RMS$_NAMLFSINV,           RMS$_NAMLFSSIZ};

/* The NAM's fields for each part of a name. A root directory counts as part of the directory. */
static const struct {
    NamePart first, last;
    unsigned address, length, long_address, long_length;
} part_fields[] = {
    {PART_NODE, PART_NODE, NAM$L_NODE, NAM$B_NODE, NAML$L_LONG_NODE, NAML$L_LONG_NODE_SIZE},
    {PART_DEVICE, PART_DEVICE, NAM$L_DEV, NAM$B_DEV, NAML$L_LONG_DEV, NAML$L_LONG_DEV_SIZE},
    {PART_ROOT, PART_DIRECTORY, NAM$L_DIR, NAM$B_DIR, NAML$L_LONG_DIR, NAML$L_LONG_DIR_SIZE},
    {PART_NAME, PART_NAME, NAM$L_NAME, NAM$B_NAME, NAML$L_LONG_NAME, NAML$L_LONG_NAME_SIZE},
    {PART_TYPE, PART_TYPE, NAM$L_TYPE, NAM$B_TYPE, NAML$L_LONG_TYPE, NAML$L_LONG_TYPE_SIZE},
    {PART_VERSION, PART_VERSION, NAM$L_VER, NAM$B_VER, NAML$L_LONG_VER, NAML$L_LONG_VER_SIZE},
};

static uint32_t size_field(const uint8_t *nam, unsigned offset, bool is_long)
{
    return is_long ? bytes_load32(nam + offset) : nam[offset];
}

static void set_size_field(uint8_t *nam, unsigned offset, bool is_long, size_t value)
{
    if (is_long)
        bytes_store32(nam + offset, (uint32_t)value);
    else
        nam[offset] = (uint8_t)value;
}

static bool is_valid_naml(const uint8_t *naml)
{
    static const unsigned must_be_zero[] = {
        NAML$L_RESERVED_MBZ_1, NAML$L_RESERVED_MBZ_2, NAML$L_RESERVED_MBZ_3,
        NAML$L_RESERVED_MBZ_4, NAML$L_RESERVED_MBZ_5, NAML$L_RESERVED_MBZ_6,
        NAML$L_RESERVED_MBZ_7, NAML$L_RESERVED_MBZ_8, NAML$L_RESERVED_MBZ_9,
    };
    for (size_t i = 0; i < COUNT_OF(must_be_zero); i++)
        if (bytes_load32(naml + must_be_zero[i]))
            return false;
    return bytes_load32(naml + NAML$L_LONG_EXPAND_ALLOC) <= NAML$C_MAXRSS &&
           bytes_load32(naml + NAML$L_LONG_RESULT_ALLOC) <= NAML$C_MAXRSS;
}

NameBlock name_block_of(Service *service, const uint8_t *fab)
{
    NameBlock block = {service, fab, bytes_load32(fab + FAB$L_NAM)};
    if (!block.address)
        return block;
    const uint8_t *head = service_readable(service, block.address, NAM$B_RSS, RMS$_NAM);
    block.is_long = head[NAM$B_BID] == NAML$C_BID;
    if (!block.is_long && (head[NAM$B_BID] != NAM$C_BID || head[NAM$B_BLN] < NAM$C_BLN))
        service_fail(service, RMS$_NAM);
    block.nam =
        service_writable(service, block.address, block.is_long ? NAML$C_BLN : NAM$C_BLN, RMS$_NAM);
    if (block.is_long && (head[NAM$B_BLN] != NAML$C_BLN || !is_valid_naml(block.nam)))
        service_fail(service, RMS$_NAML);
    return block;
}

/* Copies a name, since a program may give one buffer as both input and output. */
static Text copy_text(Service *service, Address address, uint32_t length, VmsStatus fault)
{
    if (length > NAML$C_MAXRSS)
        service_fail(service, fault);
    return service_copy(service, address, length, fault);
}

static Text stored_string(Service *service, const uint8_t *nam, const StringFields *fields,
                          VmsStatus fault)
{
    return copy_text(service, bytes_load32(nam + fields->address),
                     size_field(nam, fields->length, fields->is_long), fault);
}

static Text given_name(const NameBlock *block, bool is_default)
{
    Address address = bytes_load32(block->fab + (is_default ? FAB$L_DNA : FAB$L_FNA));
    uint32_t length = block->fab[is_default ? FAB$B_DNS : FAB$B_FNS];
    if (address == LONG_FIELD_FOLLOWS && block->is_long) {
        address =
            bytes_load32(block->nam + (is_default ? NAML$L_LONG_DEFNAME : NAML$L_LONG_FILENAME));
        length = bytes_load32(block->nam +
                              (is_default ? NAML$L_LONG_DEFNAME_SIZE : NAML$L_LONG_FILENAME_SIZE));
    }
    return copy_text(block->service, address, length, is_default ? RMS$_DNA : RMS$_FNA);
}

static void read_related_names(const NameBlock *block, NameRequest *request)
{
    Service *service = block->service;
    Address address = block->nam ? bytes_load32(block->nam + NAM$L_RLF) : 0;
    if (!address)
        return;
    Text *related = call_scratch(service->call, MOST_RELATED_NAMES * sizeof *related);
    request->related = related;
    while (address && request->related_count < MOST_RELATED_NAMES) {
        const uint8_t *nam = service_readable(service, address, NAM$C_BLN_V2, RMS$_RLF);
        bool is_long = nam[NAM$B_BID] == NAML$C_BID;
        if (is_long)
            nam = service_readable(service, address, NAML$C_BLN, RMS$_RLF);
        else if (nam[NAM$B_BID] != NAM$C_BID)
            service_fail(service, RMS$_RLF);
        if (!request->related_count)
            request->related_flags = bytes_load32(nam + NAM$L_FNB);
        is_long = is_long && bytes_load32(nam + NAML$L_LONG_RESULT_SIZE);
        related[request->related_count++] =
            stored_string(service, nam, is_long ? &long_resultant : &short_resultant, RMS$_RLF);
        address = bytes_load32(nam + NAM$L_RLF);
    }
}

NameRequest name_block_request(const NameBlock *block)
{
    NameRequest request = {
        .name = given_name(block, false),
        .is_output = bytes_load32(block->fab + FAB$L_FOP) & FAB$M_OFP,
        .reveal = name_block_has_option(block, NAM$M_NOCONCEAL),
    };
    request.defaults = given_name(block, true);
    read_related_names(block, &request);
    return request;
}

Text name_block_expanded(const NameBlock *block)
{
    if (!block->nam)
        service_fail(block->service, RMS$_NAM);
    bool is_long = block->is_long && bytes_load32(block->nam + NAML$L_LONG_EXPAND_SIZE);
    Text text = stored_string(block->service, block->nam,
                              is_long ? &long_expanded : &short_expanded, RMS$_ESA);
    if (!text.length)
        service_fail(block->service, bytes_load32(block->nam + NAM$L_ESA) ? RMS$_ESL : RMS$_ESA);
    return text;
}

void name_block_require_resultant(const NameBlock *block)
{
    const uint8_t *nam = block->nam;
    if (block->is_long && bytes_load32(nam + NAML$L_LONG_RESULT) &&
        bytes_load32(nam + NAML$L_LONG_RESULT_ALLOC))
        return;
    if (!bytes_load32(nam + NAM$L_RSA))
        service_fail(block->service, RMS$_RST);
    if (!nam[NAM$B_RSS])
        service_fail(block->service, RMS$_RSS);
}

bool name_block_id(const NameBlock *block, unsigned offset, FileId *id)
{
    *id = (FileId){0};
    if (block->nam)
        memcpy(id, block->nam + offset, sizeof *id);
    return id->words[0] || id->words[1] || id->words[2];
}

void name_block_set_id(const NameBlock *block, unsigned offset, FileId id)
{
    if (block->nam)
        memcpy(block->nam + offset, &id, sizeof id);
}

void name_block_device_field(const NamedDevice *device, char field[NAM$S_DVI])
{
    memset(field, 0, NAM$S_DVI);
    if (device)
        field[0] = (char)snprintf(field + 1, NAM$S_DVI - 1, "_%.13s", device->name);
}

void name_block_set_device(const NameBlock *block, const NamedDevice *device)
{
    if (block->nam)
        name_block_device_field(device, (char *)block->nam + NAM$T_DVI);
}

/* Stores the text, in upper case up to `upper_end`. Returns its address; 0 if it is not wanted. */
static Address store_string(const NameBlock *block, const StringFields *fields, Text text,
                            size_t upper_end)
{
    Address address = bytes_load32(block->nam + fields->address);
    uint32_t capacity = size_field(block->nam, fields->capacity, fields->is_long);
    set_size_field(block->nam, fields->length, fields->is_long, 0);
    if (!address || !capacity)
        return 0;
    if (text.length > capacity)
        service_fail(block->service, fields->too_small);

    char *buffer = service_writable(block->service, address, text.length, fields->bad_address);
    for (size_t i = 0; i < text.length; i++)
        buffer[i] = i < upper_end ? text_upper(text.start[i]) : text.start[i];
    set_size_field(block->nam, fields->length, fields->is_long, text.length);
    return address;
}

static void store_name(const NameBlock *block, const StringFields *fields, const FileName *name,
                       bool keeps_case)
{
    const Text *parts = name->syntax.parts;
    Text text = text_of(name->text);
    size_t device_end = parts[PART_NODE].length + parts[PART_DEVICE].length;
    Address address = store_string(block, fields, text, keeps_case ? device_end : text.length);
    for (size_t i = 0; address && i < COUNT_OF(part_fields); i++) {
        size_t length = 0;
        for (NamePart part = part_fields[i].first; part <= part_fields[i].last; part++)
            length += parts[part].length;
        bool is_long = fields->is_long;
        bytes_store32(block->nam + (is_long ? part_fields[i].long_address : part_fields[i].address),
                      address);
        set_size_field(block->nam, is_long ? part_fields[i].long_length : part_fields[i].length,
                       is_long, length);
        address += (Address)length;
    }
}

static void store_facts(const NameBlock *block, const FileName *name)
{
    uint8_t *nam = block->nam;
    bool has_escape = strchr(name->text, '^');
    FileNameDepth depth = file_name_depth(name);
    bytes_store32(nam + NAM$L_FNB, name->flags);
    bytes_store16(nam + NAM$W_FIRST_WILD_DIR, (uint16_t)depth.first_wild);
    bytes_store16(nam + NAM$W_LONG_DIR_LEVELS, (uint16_t)depth.subdirectories);
    nam[NAM$B_NMC] = has_escape ? NAM$M_RES_ESCAPE : 0;
    if (block->is_long)
        bytes_store32(nam + NAML$L_OUTPUT_FLAGS, has_escape ? NAML$M_LONG_RESULT_ESCAPE : 0);
}

static bool wants_short_output(const NameBlock *block)
{
    return !block->is_long ||
           !(bytes_load32(block->nam + NAML$L_INPUT_FLAGS) & NAML$M_NO_SHORT_OUTPUT);
}

static void store_long_name(const NameBlock *block, const StringFields *fields,
                            const FileName *name, bool keeps_case)
{
    store_name(block, fields, name, keeps_case);
    store_string(block, &file_system_name, text_of(name->syntax.parts[PART_NAME].start),
                 keeps_case ? 0 : SIZE_MAX);
}

void name_block_set_expanded(const NameBlock *block, const FileName *name)
{
    if (!block->nam)
        return;
    store_facts(block, name);
    if (wants_short_output(block)) {
        block->nam[NAM$B_RSL] = 0;
        store_name(block, &short_expanded, name,
                   name_block_has_option(block, NAM$M_NO_SHORT_UPCASE));
    }
    if (block->is_long) {
        bytes_store32(block->nam + NAML$L_LONG_RESULT_SIZE, 0);
        store_long_name(block, &long_expanded, name, true);
    }
}

void name_block_set_resultant(const NameBlock *block, const FileName *name)
{
    if (!block->nam)
        return;
    store_facts(block, name);
    if (wants_short_output(block))
        store_name(block, &short_resultant, name, false);
    if (block->is_long)
        store_long_name(block, &long_resultant, name, false);
}

void name_block_set_found(const NameBlock *block, const FoundFile *file)
{
    name_block_set_device(block, file->name.device);
    name_block_set_id(block, NAM$W_FID, file->id);
    name_block_set_id(block, NAM$W_DID, file->directory_id);
    name_block_set_resultant(block, &file->name);
}
