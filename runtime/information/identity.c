#include "runtime/information/identity.h"

#include <sys/utsname.h>
#include <unistd.h>

#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "vax/vms.h"

enum {
    LARGEST_GROUP = 037776,
    LARGEST_MEMBER = 0177776,
    LONGEST_NODE_NAME = 6,
};

static const RuntimePart identity_part = {sizeof(Identity)};

Identity *identity_of_process(Runtime *runtime)
{
    Identity *identity = runtime_part(runtime, &identity_part);
    if (identity->pid)
        return identity;
    *identity = (Identity){
        .pid = getpid(),
        .uic = (getgid() % LARGEST_GROUP) << 16 | getuid() % LARGEST_MEMBER,
        .priority = IDENTITY_BASE_PRIORITY,
        .privileges = IDENTITY_PRIVILEGES,
    };
    /* The name comes from the environment: a look-up in the user database may use the network. */
    const char *user = getenv("USER");
    user = user && *user ? user : "USER";
    for (size_t i = 0; user[i] && i < IDENTITY_LONGEST_NAME; i++)
        identity->user[i] = identity->name[i] = text_upper(user[i]);
    return identity;
}

uint64_t identity_node_name(Call *call, const ItemQuery *query)
{
    (void)call;
    struct utsname host = {0};
    uname(&host);
    for (size_t i = 0; i < LONGEST_NODE_NAME && host.nodename[i] && host.nodename[i] != '.'; i++)
        buffer_append_byte(query->text, text_upper(host.nodename[i]));
    return 0;
}

void identity_require_self(Call *call, unsigned position)
{
    const Identity *self = identity_of_process(call->runtime);
    Address pid_address = call_argument(call, position), name = call_argument(call, position + 1);
    uint32_t pid = guest_long_or(call, pid_address, 0);
    if (pid ? pid != self->pid
            : name &&
                  !text_equal(guest_name(call, name, IDENTITY_LONGEST_NAME), text_of(self->name)))
        call_return(call, SS$_NONEXPR);
    if (!pid)
        guest_set_optional_long(call, pid_address, self->pid);
}
